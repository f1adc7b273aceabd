"""The four starters give the right numbers."""

import erfa
import numpy as np
import pytest
from support import random_model, relative

import conformance
import tideformats
from synthesis import Synthesizer

GM, RADIUS = 3.986004415e14, 6378136.3


def track(epochs, positions):
    rows = zip(epochs, np.asarray(positions).tolist(), strict=True)
    return ["epoch,x,y,z", *(f"{epoch},{x!r},{y!r},{z!r}" for epoch, (x, y, z) in rows)]


def write_set(folder, waves):
    """A set written without our writer. ``waves`` maps six multipliers to the rows of a cos and a sin file."""
    folder.mkdir()
    head = f"earth_gravity_constant {GM}\nradius {RADIUS}\nmax_degree 2\nend_of_head\n"
    for number, files in enumerate(waves.values()):
        for phase, rows in zip(("cos", "sin"), files, strict=True):
            (folder / f"{number}_{phase}.gfc").write_text(head + "".join(f"gfc {row}\n" for row in rows))
    (folder / "fileList.txt").write_text("".join(f"{i}_cos.gfc {i}_sin.gfc\n" for i in range(len(waves))))
    np.savetxt(folder / "doodson.txt", list(waves), "%d")
    np.savetxt(folder / "admittance.txt", np.eye(len(waves)))
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("quantity", ["stokes", "acceleration"])
def test_it_passes_the_kit(starter, quantity):
    report = conformance.run(starter.command, "icgem-matrix", quantity=quantity, max_degree=20, timeout=300)
    assert {finding.id for finding in report.findings} <= {"sidereal-from-utc"}, str(report)


def test_it_agrees_with_groops(starter, data, tmp_path):
    expected = np.loadtxt(data / "expected/groops-fes2004-degree20-acceleration-linear.csv", str, delimiter=",")[1:]
    orbit = np.loadtxt(data / "expected/track-gps.csv", str, delimiter=",")[1::10]
    assert list(orbit[:, 0]) == list(expected[:, 0])
    utc = orbit[:, 0].astype("M8[s]") - np.timedelta64(14, "s")
    found = starter.table(data / "icgem-matrix/FES2004_degree20", tmp_path, track(utc, orbit[:, 1:].astype(float)))
    assert np.abs(found - expected[:, 1:].astype(float)).max() < 1e-13


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
def test_the_arguments_are_those_of_erfa_around_every_leap_second_and_leap_day(starter, tmp_path):
    dates = [(year, 2, day, 12, 0, 0.25) for year in (1972, 2000, 2024) for day in (28, 29)]
    dates += [(2100, 2, 28, 23, 59, 59.0), (2100, 3, 1, 0, 0, 0.0), (1972, 1, 1, 0, 0, 0.0)]
    for year, month, _ in erfa.leap_seconds.get().tolist():
        if (year, month) > (1972, 1):
            eve = (year, 6, 30) if month == 7 else (year - 1, 12, 31)
            dates += [(*eve, 23, 59, 60.5), (year, month, 1, 0, 0, 0.0)]
    year, month, day, hour, minute = np.array(dates, int).T[:5]
    second = np.array(dates)[:, 5]
    tt = erfa.taitt(*erfa.utctai(*erfa.dtf2d("UTC", year, month, day, hour, minute, second)))
    t = (tt[0] - erfa.DJ00 + tt[1]) / erfa.DJC
    gmst = erfa.gmst06(sum(erfa.cal2jd(year, month, day)), (3600 * hour + 60 * minute + second) / 86400, *tt)
    s = erfa.faf03(t) + erfa.faom03(t)
    h = s - erfa.fad03(t)
    expected = np.array([gmst + np.pi - s, s, h, s - erfa.fal03(t), -erfa.faom03(t), h - erfa.falp03(t)]).T

    # Each argument turns one number of the six: C(2,1) + i S(2,1) is the sum of these weights times exp(i argument).
    weights = np.array([1.0, 0.9, 0.8, 0.7, 0.6, 0.5]) * 1e-10
    lines = map(tuple, np.eye(6, dtype=int).tolist())
    waves = {line: ([f"2 1 {w} 0"], [f"2 1 0 {w}"]) for line, w in zip(lines, weights, strict=True)}
    epochs = ["{}-{:02}-{:02}T{:02}:{:02}:{:05.2f}".format(*date) for date in dates]
    found = starter.table(write_set(tmp_path / "set", waves), tmp_path, ["epoch", *epochs])[1::3]
    # One second of TT would turn s by 3e-6.
    assert np.abs(found[:, 2] + 1j * found[:, 3] - np.exp(1j * expected) @ weights).max() < 2e-9 * weights[0]


def test_the_acceleration_over_the_poles_has_its_closed_form(starter, tmp_path):
    c20, c21, s21, r = 3e-10, 2e-10, -1e-10, 7e6
    model = write_set(
        tmp_path / "set", {(0,) * 6: ([f"2 0 {c20} 0", f"2 1 {c21} {s21}", "2 2 5e-10 4e-10"], ["2 0 0 0"])}
    )
    found = starter.table(model, tmp_path, track(["2020-01-01T00:00:00"] * 2, [[0, 0, r], [0, 0, -r]]))
    north = GM * RADIUS**2 / r**4 * np.array([15**0.5 * c21, 15**0.5 * s21, -3 * 5**0.5 * c20])
    assert relative(found, np.array([north, -north])) < 1e-14


def test_a_high_degree_agrees_with_the_synthesizer_everywhere(starter, tmp_path):
    model = random_model(["255.555"], 90)
    tideformats.write(model, tmp_path / "set", "icgem-matrix")
    positions = 6.4e6 * np.array([[0, 0, 1], [1e-9, 0, -1], [0.02, 0.01, 1], [-1, 0, 0], [0.6, -0.6, 0.6], [0, 7, 0]])
    times = np.datetime64("2031-05-06T07:08:09") + np.arange(6)
    found = starter.table(tmp_path / "set", tmp_path, track(times, positions))
    expected = Synthesizer(model).acceleration(times, positions, ut1="utc")
    assert (np.linalg.norm(found - expected, axis=1) < 1e-8 * np.linalg.norm(expected, axis=1)).all()


def test_a_published_set_that_holds_less_than_it_declares_is_read_with_a_warning(starter, data, tmp_path):
    path, times = data / "icgem-matrix/TiME22_ATM", np.array(["2008-07-03T01:02:03"], "M8[s]")
    found = starter.table(path, tmp_path, ["epoch", *map(str, times)])
    expected = Synthesizer(tideformats.read(path)).stokes(times, ut1="utc")
    assert relative(found[:, 2:].T, np.array([expected["C"][0], expected["S"][0]])) < 1e-8
    assert "max_degree 360 are missing" in starter.start(path, tmp_path / "epochs.csv", tmp_path / "again.csv").stderr

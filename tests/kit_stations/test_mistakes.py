"""Each mistake is made in a textbook program that shares no code with the kit, and is then named."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT

from conformance import stations
from synthesis import read_loading
from synthesis.loading.minor_lines import admittance_in_use

TEXTBOOK = runpy.run_path(str(ROOT / "examples/blq_program.py"))
BIASES = TEXTBOOK["ARGUMENTS"][:, 4]
M2, S2, N2, K2, K1, O1, P1, Q1, MF, MM, SSA = np.eye(11)


def same(value):
    return value


def textbook(rows=same, days=same, argument=lambda days: 0, factor=same, result=same):
    """A right program, but for what is done to a site's six rows, the time, the waves or up, north and east."""

    def program(model, times):
        tables = np.array([rows(table) for table in TEXTBOOK["read_blq"](model).values()])
        values = []
        for day in days((times - np.datetime64("2000-01-01")) / np.timedelta64(1, "D")):
            f, angles = TEXTBOOK["waves"](day)
            phases = np.radians(angles + argument(day) - tables[:, 3:])
            up, west, south = (factor(f) * tables[:, :3] * np.cos(phases)).sum(axis=2).T
            values.append(np.stack([up, -south, -west], axis=1))
        return result(np.array(values))

    return program


def turned(degrees):
    return lambda days: degrees


def times_rows(*factors):
    return lambda rows: rows * np.array(factors)[:, None]


def leap_day_forgotten(days):
    return days + ((days > 8766) & (days < 8826))  # January and February of 2024


def without_nodal_angles(days):
    node = np.radians(125.04456 - 1934.13626 * days / 36525)
    return -TEXTBOOK["NODAL"][:, 3:] @ [np.sin(node), np.sin(2 * node)]


SOLAR, H, S, P = TEXTBOOK["ARGUMENTS"][:, :4].T
LEAD, WEST_AND_SOUTH = times_rows(1, 1, 1, -1, -1, -1), lambda values: values * [1, -1, -1]
NO_NODE = {"argument": without_nodal_angles, "factor": np.ones_like}
NAMED = [
    ("component-sign", "south for north and west for east", {"result": WEST_AND_SOUTH}),
    ("component-sign", "gives west for east.", {"result": lambda values: values * [1, 1, -1]}),
    ("component-sign", "down for up", {"result": np.negative}),
    ("rows-exchanged", "its north is east, and its east is north", {"rows": lambda rows: rows[[0, 2, 1, 3, 5, 4]]}),
    ("rows-exchanged", "its north is west", {"result": lambda values: values[..., [0, 2, 1]] * [1, -1, -1]}),
    ("rows-exchanged", "its up is east", {"result": lambda values: values[..., ::-1]}),
    ("component-missing", "north and east", {"result": lambda values: values * [1, 0, 0]}),
    ("phase-lead", "adds them", {"rows": LEAD}),
    ("angle-unit", "radians", {"rows": times_rows(1, 1, 1, *[180 / np.pi] * 3)}),
    ("unit-scale", "millimetres", {"result": lambda values: 1000 * values}),
    ("unit-scale", "0.5 times", {"factor": lambda f: f / 2}),
    ("bias-omitted", "left out", {"argument": turned(-BIASES)}),
    ("bias-omitted", "lack their 90", {"argument": turned(-90 * (SOLAR == 1) - 180 * (SOLAR == 0))}),
    ("bias-reversed", "lacks its pi", {"argument": turned(-2 * BIASES)}),
    ("bias-applied-twice", "twice", {"argument": turned(BIASES)}),
    ("bias-ignores-sign", "positive", {"argument": turned(180 * (O1 + P1 + Q1 + MF + MM + SSA))}),
    ("bias-convention", "P1 by +180", {"argument": turned(180 * P1)}),
    ("admittance-missing", "no nodal factors", NO_NODE),
    ("argument", "N' has the wrong sign", {"argument": lambda days: 2 * without_nodal_angles(days)}),
    ("argument", "p is off by +10 degrees", {"argument": turned(10 * P)}),
    ("argument", "s is off by -2", {"argument": turned(-2 * S)}),
    ("sidereal-angle", "by a further -0.01", {"argument": lambda days: -SOLAR * 1.2812 * days / 36525}),
    ("wave-missing", "Mf, Mm, Ssa", {"factor": lambda f: f * (SOLAR > 0)}),
    ("wave-missing", "Ssa", {"factor": lambda f: f * (1 - SSA)}),
    ("numbers-misread", "N2 and K2", {"rows": lambda rows: rows[:, [0, 1, 3, 2, 4, 5, 6, 7, 8, 9, 10]]}),
    ("time-scale", "ahead", {"days": lambda days: days + 67 / 86400}),
    ("time-scale", "12 h behind", {"days": lambda days: days - 0.5}),
    ("time-scale", "6 h ahead", {"days": lambda days: days + 0.25}),
    ("calendar", "24 h later", {"days": leap_day_forgotten}),
]
QUICK = {0, 3, 7, 11, 17}


def message_of(report, id):
    return next(finding.message for finding in report.findings if finding.id == id)


def wrong_stages(report):
    return {stage.name for stage in report.stages if stage.state == "wrong"}


def test_the_sound_program_passes_with_every_stage_right():
    report = stations.run(textbook())
    assert (report.ids(), report.ids("note")) == (set(), {"nodal-factors"})
    assert {stage.state for stage in report.stages} == {"right"}
    assert all(abs(wave.gain - 1) < 0.005 and abs(wave.phase) < 0.1 for wave in report.gains)
    assert len(report.gains) == 11


@pytest.mark.parametrize(
    ("id", "words", "mistake"),
    [
        pytest.param(*row, id=f"{i}-{row[0]}", marks=[pytest.mark.slow] * (i not in QUICK))
        for i, row in enumerate(NAMED)
    ],
)
def test_a_mistake_is_named_and_no_other(id, words, mistake):
    report = stations.run(textbook(**mistake))
    assert report.ids() == {id}, str(report)
    assert words in message_of(report, id)
    assert wrong_stages(report) == set(report.findings[0].stages)


@pytest.mark.slow
def test_four_mistakes_at_once():
    program = textbook(LEAD, argument=lambda days: without_nodal_angles(days) - BIASES, factor=np.ones_like,
                       result=WEST_AND_SOUTH)  # fmt: skip
    assert stations.run(program).ids() == {"phase-lead", "bias-omitted", "admittance-missing", "component-sign"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stage", "words", "mistake"),
    [
        ("reading", "no sum over the file's rows", {"rows": np.abs}),
        ("reading", "no sum over the file's rows", {"rows": lambda rows: rows[[0, 1, 2, 3, 5, 4]]}),
        ("arguments", "Q1 is not at its frequency", {"argument": lambda days: 0.2228 * days * Q1}),
        ("arguments", "leads by 30.", {"argument": turned(30 * K2)}),
        ("scale", "O1 is 1.2", {"factor": lambda f: f * (1 + 0.2 * O1)}),
        ("time", "at no tidal line", {"days": lambda days: (days + 51544).astype(np.float32) - 51544.0}),
        ("time", "not at its frequency", {"days": lambda days: days * 365.25 / 365}),
    ],
)
def test_a_mistake_without_a_name_is_located_and_not_misnamed(stage, words, mistake):
    report = stations.run(textbook(**mistake))
    assert report.ids() == {"unexplained"}, str(report)
    assert words in message_of(report, "unexplained")
    assert stage in wrong_stages(report)
    assert report.findings[0].reproducer


def test_what_the_program_is_meant_to_infer_decides_what_is_an_error():
    assert not stations.run(textbook(**NO_NODE), admittance="none").findings
    assert stations.run(textbook(), admittance="spline").ids() == {"admittance-missing"}


def test_the_reproducer_shows_the_mistake(tmp_path):
    for name, text in stations.run(textbook(LEAD)).findings[0].reproducer.items():
        (tmp_path / name).write_text(text)
    times = np.loadtxt(tmp_path / "epochs.csv", "M8[s]", delimiter=",", skiprows=1, usecols=0)
    for file, program in (("expected.csv", textbook()), ("with-this-mistake.csv", textbook(LEAD))):
        values = np.loadtxt(tmp_path / file, delimiter=",", skiprows=1, usecols=(2, 3, 4))
        # The textbook lacks the minor lines.
        assert np.linalg.norm(program(tmp_path / "model.blq", times)[:, 0] - values) < 0.25 * np.linalg.norm(values)


@pytest.mark.slow
def test_mistakes_of_a_program_with_a_spline():
    """Our own evaluator stands for one; other tests hold it against HARDISP."""

    def without_nodal_lines(model, times):
        tides = read_loading(model)
        spline = admittance_in_use(tides)
        kept = spline.matrix * [not line.node for line in spline.lines]
        return replace(tides, admittance=replace(spline, matrix=kept)).displacement(times, ut1="utc")

    def earth_fixed(model, times):
        tides = read_loading(model)
        up, north, east = tides.displacement(times, ut1="utc").transpose(2, 0, 1)
        lon, lat = np.radians([[site.lon, site.lat] for site in tides.sites]).T
        level = (up * np.cos(lat) - north * np.sin(lat) + 1j * east) * np.exp(1j * lon)
        return np.stack([level.real, level.imag, up * np.sin(lat) + north * np.cos(lat)], axis=2)

    def nodal_twice(model, times):
        tides = read_loading(model)
        waves = [replace(tides, coefficients=tides.coefficients * one[:, None, None]) for one in np.eye(11)]
        days = (times - np.datetime64("2000-01-01")) / np.timedelta64(1, "D")
        f = np.array([TEXTBOOK["waves"](day)[0] for day in days])
        again = f * np.exp(-1j * np.radians([without_nodal_angles(day) for day in days]))
        total = 0
        for wave, factor in zip(waves, again.T[:, :, None, None], strict=True):
            ahead = replace(wave, coefficients=wave.coefficients[:, :, ::-1] * [[1], [-1]])  # by a quarter turn
            total += factor.real * wave.displacement(times, ut1="utc") + factor.imag * ahead.displacement(
                times, ut1="utc"
            )
        return total

    def gps_for_utc(model, times):
        return read_loading(model).displacement(times, "gps", ut1="utc")

    assert stations.run(without_nodal_lines).ids() == {"nodal-missing"}
    assert stations.run(earth_fixed).ids() == {"frame"}
    assert stations.run(nodal_twice).ids() == {"nodal-twice"}
    assert "as if the epochs were GPS time" in message_of(stations.run(gps_for_utc), "time-scale")

"""Solid Earth and pole tides and the potential, against COST-G and the numbers of IERS chapter 6."""

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES, hours

import synthesis
import tideformats
from synthesis import Epochs, OceanPoleTide, SolidEarthTide, Synthesizer
from synthesis.time.orientation import ARCSECOND, mean_pole
from tideformats import Doodson
from tideformats.tables import DATA as TABLES

TABLE_6_5 = pd.read_csv(TABLES / "iers-table-6.5.csv", dtype={"doodson": str}).set_index("doodson")


@pytest.fixture(scope="module")
def samples(data):
    rows = np.loadtxt(data / "cost-g/samples.txt")
    fixed = {
        c: np.einsum("tij,tj->ti", rows[:, 4:13].reshape(-1, 3, 3), rows[:, c : c + 3]) for c in (13, 24, 27, 30, 33)
    }
    own = Epochs(rows[:, 1], "gps", arguments=rows[:, 16:22], pole=rows[:, 22:24], sun=fixed[24], moon=fixed[27])
    return own, fixed[13], {"solid-earth": fixed[30], "solid-pole": fixed[33]}


@pytest.mark.parametrize("tide", ["solid-earth", "solid-pole"])
def test_cost_g(samples, tide):
    own, positions, expected = samples
    assert np.abs(Synthesizer(tide).acceleration(own, positions) - expected[tide]).max() < 1e-14
    assert np.abs(Synthesizer(tide).acceleration(own.times, positions, "gps") - expected[tide]).max() < 1e-11


@pytest.mark.parametrize(("tide", "column"), [("solid-earth", 30), ("solid-pole", 33)])
def test_cost_g_in_its_own_celestial_frame(data, tide, column):
    rows = np.loadtxt(data / "cost-g/samples.txt")
    found = Synthesizer(tide).acceleration(rows[:, 1], rows[:, 13:16], "gps", frame="gcrs")
    assert np.abs(found - rows[:, column : column + 3]).max() < 1e-11


def test_the_k1_example():
    """With the other arguments spread evenly, what is left of step 2 at theta_g + pi is K1's."""
    arguments = np.random.default_rng(0).uniform(0, 2 * np.pi, (4000, 6))
    bodies = np.tile([4e8, 0, 0], (4000, 1))
    epochs = Epochs(hours("2010-01-01", 4000), arguments=arguments, sun=1e3 * bodies, moon=bodies)
    with_it, without = (Synthesizer(SolidEarthTide(step_2=flag)).coefficients(epochs) for flag in (True, False))
    theta = arguments @ np.transpose([Doodson.parse(n) for n in TABLE_6_5.index if n[0] == "1"])
    fit = np.linalg.lstsq(np.hstack([np.sin(theta), np.cos(theta)]), (with_it - without)[:, :, 1].T * 1e12)[0]
    k1 = [n for n in TABLE_6_5.index if n[0] == "1"].index("165.555")
    assert pytest.approx(np.array([[470.9, -30.2], [30.2, 470.9]]), abs=1e-6) == fit[[k1, k1 + theta.shape[1]]].T


def test_the_permanent_tide_of_eq_6_14():
    times = hours("2000-01-01", 6798 * 4, 6.0001)  # a nodal cycle
    free, zero = (Synthesizer(SolidEarthTide(system)).coefficients(times)[0, :, 0] for system in (None, "zero_tide"))
    assert free - zero == pytest.approx(4.4228e-8 * -0.31460 * 0.30190, rel=1e-9)
    assert abs(zero.mean()) < 1e-3 * abs(free.mean())
    assert tideformats.convert_c20(-0.48416948e-3, "zero_tide", "tide_free", 0.3) == pytest.approx(
        -0.48416531e-3, abs=1e-11
    )


def test_table_6_5b_follows_from_eq_6_12():
    zonal = TABLE_6_5[TABLE_6_5.index < "100"]
    found = (
        np.array([tideformats.zonal_love_number(Doodson.parse(number).frequency) for number in zonal.index]) - 0.30190
    )
    assert len(zonal) == 21
    errors = np.abs(np.array([found.real, found.imag]) - [zonal.dk_real, zonal.dk_imag])
    # The table and the constants of the equation are both printed to 1e-5. Two entries are off by 1.02e-5.
    assert np.count_nonzero(errors > 1e-5) == 2
    assert errors.max() < 1.02e-5


def test_the_k1_example_follows_from_eq_6_9_and_6_11():
    """With the chapter's admittance of the ocean, and h = 0.5236 of K1 from IERS chapter 7."""
    frequency = Doodson.parse("165.555").frequency
    k, load_k, load_h = (tideformats.diurnal_love_number(name, frequency) for name in ("k", "k'", "h'"))
    equilibrium = (1 + k.real - 0.5236) / (1 - 3 * 1025 / 5513 / 5 * (1 + load_k - load_h).real)
    admittance = (0.1732 + 0.9687 * equilibrium) * ((1.3101 - 0.8098j) - (1.1212 - 0.6030j))
    k += tideformats.ocean_load_correction(frequency, admittance)
    assert k == pytest.approx(0.25746 + 0.00118j, abs=5e-5)  # The chapter calls eq. 6.9 approximate.
    assert -3.1274e4 * 0.36870 * (k - (0.29830 - 0.00144j)) == pytest.approx(470.9 - 30.2j, abs=0.5)


def wobbling(m1, m2):
    epochs = Epochs(["2004-01-01"] * len(m1))
    return Epochs(epochs.times, pole=mean_pole(epochs.tai) + np.transpose([m1, -np.array(m2)]) * ARCSECOND)


def test_eq_6_24_follows_from_desais_coefficients(data):
    printed = np.array([[-2.1778e-10, 2.1778e-10 * 0.01724], [1.7232e-10 * 0.03365, -1.7232e-10]])
    for tide in (OceanPoleTide(), OceanPoleTide(data / "pole/desaiscopolecoef.degree3.txt")):
        assert Synthesizer(tide).coefficients(wobbling([1, 0], [0, 1]))[:, :, 1] == pytest.approx(
            printed, rel=3e-4, abs=0
        )


def test_desais_test_rows(data):
    rows = pd.read_csv(data / "pole/desai-test-rows.csv")
    tide = OceanPoleTide(data / "pole/desaiscopolecoef.degree3.txt", gravitational_constant=6.673e-11)
    found = Synthesizer(tide).coefficients(wobbling(rows.m1_arcsec, rows.m2_arcsec))[:, :, 1]
    assert found == pytest.approx(np.array([rows.C21, rows.S21]), rel=1e-5, abs=0)


def test_the_mean_pole_of_2010():
    """IERS Table 7.7 at 2000.0, and its two branches at 2010.0."""
    tai = Epochs(["2000-01-01T12:00", "2009-12-31", "2010-01-02"]).tai
    expected = [[55.974, 346.346], [99.654, 352.604], [99.654, 352.604]]
    assert mean_pole(tai, "2010") / ARCSECOND * 1000 == pytest.approx(np.array(expected), abs=0.03)


def test_the_ephemeris_and_the_catalogue_give_one_potential():
    epochs = Epochs(hours("2000-01-01", 9000, 18.5055))
    potential, catalogue = synthesis.tide_generating_potential(epochs), tideformats.read_catalogue()
    for (n, m), found in potential.items():
        lines = catalogue.band(n, m)
        expected = np.exp(-1j * (epochs.arguments @ np.transpose(list(lines)) - (n + m) % 2 * np.pi / 2)) @ list(
            lines.values()
        )
        expected = expected if m else expected.real
        assert np.linalg.norm(found - expected) < (1e-3 if n == 2 else 5e-3) * np.linalg.norm(expected)


def test_dense_epochs_are_interpolated_without_loss():
    times = hours("2015-06-30", 500, 0.1)
    dense, sparse = (synthesis.tide_generating_potential(each)[2, 2] for each in (times, times[::100]))
    assert np.abs(dense[::100] - sparse).max() < 1e-11


@pytest.mark.parametrize("name", ["cte1973_tab.txt", "cted73hw.dat", "hw95s.dat", "iers-table-6.7.txt", "tamurahw.dat"])
def test_every_catalogue_gives_table_6_7(data, name):
    catalogue = tideformats.read_catalogue(data / "potential" / name)
    printed = pd.read_csv(TABLES / "iers-table-6.7-as-printed.csv", dtype={"doodson": str}).dropna(subset="amplitude_m")
    found = [catalogue.leading(Doodson.parse(number))[1] for number in printed.doodson]
    np.testing.assert_allclose(found, printed.amplitude_m, 0, 3.1e-4)


@pytest.mark.parametrize(
    ("options", "m2"), [("--to doodson", 0.9085), ("--to hartmann-wenzel --layout hartmann-wenzel", 1.2356)]
)
def test_a_catalogue_is_converted(cli, tmp_path, options, m2):
    cli("catalogue", FIXTURES / "catalogue.txt", "-o out.txt", options)
    catalogue = tideformats.read_catalogue(tmp_path / "out.txt")
    assert catalogue.amplitudes == pytest.approx(tideformats.read_catalogue(FIXTURES / "catalogue-hw.dat").amplitudes)
    assert catalogue.in_convention(options.split()[1])[2, Doodson.parse("255.555")] == pytest.approx(m2, abs=1e-3)


def test_wave_k1_is_its_row_of_table_6_5a(cli):
    (k1,) = cli("wave K1 --json --ut1 utc").json["waves"]
    assert (k1["doodson"], k1["delaunay"], k1["bias"]) == ("165.555", [0] * 5, 90)
    assert k1["degrees_per_hour"] == pytest.approx(15.04107, abs=1e-5)
    assert k1["amplitude"]["cartwright-tayler"] == pytest.approx(0.36870, abs=1e-4)
    assert k1["argument"] == pytest.approx(280.46062 - 180, abs=1e-4)  # GMST at J2000, plus pi
    assert cli("wave S1").out.count("Doodson       ") == 2


def test_an_epoch_outside_the_ephemeris_is_an_error(cli):
    message = cli("synth --add solid-earth --start 2060-01-01 --end 2060-01-01", status=2).err
    assert "2060-01-01 is outside the ephemeris de421.bsp" in message


def test_tides_are_added_with_one_flag_or_several(cli):
    span = "--start 2010-01-01 --end 2010-01-01"
    assert (
        cli("synth --add solid-earth solid-pole", span).out == cli("synth --add solid-earth --add solid-pole", span).out
    )

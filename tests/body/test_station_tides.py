"""The body tide and the pole tides of stations, against the IERS's figures, closed forms and Orekit."""

import subprocess
import sys
from pathlib import Path

import erfa
import numpy as np
import pytest
from support import hours, relative

from synthesis import Epochs, OceanPoleTide, Site, Synthesizer
from synthesis.body.tides import station_tide
from synthesis.time.orientation import ARCSECOND, mean_pole
from tideformats import TideError
from tideformats.arrays import degrees_orders
from tideformats.grids.at_points import at_points
from tideformats.grids.ocean_pole import ocean_pole_coefficients

HERE = Path(__file__).parent
CASES = np.loadtxt(HERE / "iers-solid-tide-test-cases.csv", str, delimiter=",", skiprows=3)
SITES = [Site("a", 12.9, 49.1), Site("b", -70.7, -33.2), Site("c", 180, 0), Site("n", 30, 90), Site("s", 200, -90)]


def geocentric_latitude(site):
    x, y, z = erfa.gd2gc(2, *np.radians([site.lon, site.lat]), 0)
    return np.arctan2(z, np.hypot(x, y))


def wobbling(m1, m2):
    """An epoch at which the pole is this many arcseconds from the mean pole (eq. 7.25)."""
    mean = mean_pole(Epochs("2010-01-01").tai)
    return Epochs("2010-01-01", pole=mean + np.array([m1, -m2]) * ARCSECOND)


@pytest.mark.parametrize("case", CASES, ids=CASES[:, 0])
def test_the_published_cases_from_their_own_sun_and_moon(case):
    station, sun, moon, expected = case[1:].astype(float).reshape(4, 3)
    tide = station_tide("solid-earth")
    assert np.abs(tide.displacement_xyz(station, Epochs(case[0], sun=sun, moon=moon)) - expected).max() < 0.05e-3
    # Most of the rest is the general precession, which the IERS's routine adds to the Moon's longitude s.
    arguments = Epochs(case[0], ut1="utc").arguments.copy()
    arguments[:, 1] += np.radians(1.396971) * (np.datetime64(case[0]) - np.datetime64("2000")).astype(int) / 36525
    found = tide.displacement_xyz(station, Epochs(case[0], sun=sun, moon=moon, arguments=arguments))
    assert np.abs(found - expected).max() < 0.012e-3


def test_a_month_against_pytmd():
    rows = np.loadtxt(HERE / "pytmd-body-tide.csv", str, delimiter=",", skiprows=2)
    for lon, lat in np.unique(rows[:, 1:3], axis=0):
        own = rows[(rows[:, 1] == lon) & (rows[:, 2] == lat)]
        found = station_tide("solid-earth").displacement_xyz(Site("", float(lon), float(lat)), own[:, 0])[:, 0]
        assert np.abs(found - own[:, 3:].astype(float)).max() < 0.2e-3


def test_up_is_the_normal_of_the_ellipsoid():
    tide, times = station_tide("solid-earth"), hours("2020-03-01", 9, 3)
    where = np.array([*np.radians([12.9, 49.1]), 0])
    position = erfa.gd2gc(2, *where)
    for component, step in enumerate(([0, 0, 1], [0, 1e-7, 0], [1e-7, 0, 0])):
        axis = erfa.gd2gc(2, *(where + step)) - position
        along = tide.displacement_xyz(position, times)[:, 0] @ axis / np.linalg.norm(axis)
        assert tide.displacement(SITES[0], times)[:, 0, component] == pytest.approx(along, abs=1e-7)


@pytest.mark.parametrize("system", ["mean-tide", "zero_tide"])
def test_the_permanent_part_is_that_of_eq_7_14(system):
    free, mean = (station_tide("solid-earth", tide_system=name) for name in (None, system))
    assert "tide-free" in free.description
    assert "without its permanent part" in mean.description
    difference = free.displacement_xyz(SITES, "2015-05-05") - mean.displacement_xyz(SITES, "2015-05-05")
    for site, found in zip(SITES, difference[0], strict=True):
        lon, lat = np.radians(site.lon), geocentric_latitude(site)
        zonal = 1.5 * np.sin(lat) ** 2 - 0.5
        radial, north = (-0.1206 + 0.0001 * zonal) * zonal, (-0.0252 - 0.0001 * zonal) * np.sin(2 * lat)
        assert found == pytest.approx(radial * erfa.s2c(lon, lat) + north * erfa.s2c(lon, lat + np.pi / 2), abs=0.1e-3)


@pytest.mark.parametrize(("m1", "m2"), [(0.3, 0), (0, 0.3)])
def test_the_solid_pole_tide_follows_from_the_centrifugal_potential(m1, m2):
    """With h = 0.6207 and l = 0.0836, of which eq. 7.26 has the rounded results."""
    axis = np.array([m1 * ARCSECOND, m2 * ARCSECOND, 1.0])

    def level(lon, lat):
        direction = erfa.s2c(lon, lat)
        return (7.292115e-5 * 6.378e6) ** 2 / 2 * (direction[2] ** 2 - (direction @ axis) ** 2) / 9.798

    for site, found in zip(
        SITES[:3], station_tide("solid-pole").displacement(SITES, wobbling(m1, m2))[0], strict=False
    ):
        lon, lat, step = np.radians(site.lon), geocentric_latitude(site), 1e-4
        north = (level(lon, lat + step) - level(lon, lat - step)) / (2 * step)
        east = (level(lon + step, lat) - level(lon - step, lat)) / (2 * step * np.cos(lat))
        assert found == pytest.approx([0.6207 * level(lon, lat), 0.0836 * north, 0.0836 * east], abs=0.1e-3)


def test_the_ocean_pole_tide_against_the_iers_test_file(data):
    rows = np.loadtxt(data / "stations/opoleloadcmcor.test", skiprows=26)
    tide = station_tide("ocean-pole", mean_pole="2003", frame="CM")
    site, expected = Site("test", 232.25, -43.75), rows[:, 7:]
    for epochs in (Epochs(rows[:, 0], pole=rows[:, 3:5] * ARCSECOND), Epochs(rows[:, 0])):
        errors = tide.displacement(site, epochs)[:, 0] - expected
        assert np.linalg.norm(errors) < 0.015 * np.linalg.norm(expected)
        assert np.sqrt(np.mean(errors**2, axis=0)).max() < 0.01e-3


def test_our_coefficients_against_desai(data):
    path = data / "pole/desaiscopolecoef.degree3.txt"
    published = np.loadtxt(path, skiprows=1)[:, 2:].T
    ours = ocean_pole_coefficients(3)[:, 1:]
    assert relative(np.vstack([ours.real, ours.imag]), published) < 0.003
    ours, theirs = (station_tide("ocean-pole", ocean_pole_degree=3, ocean_pole_file=file) for file in (None, path))
    assert relative(ours.basis(SITES), theirs.basis(SITES)) < 0.01


def test_our_gravity_term_against_eq_6_24():
    for m1, m2 in ((1, 0), (0, 1)):
        stokes = Synthesizer(OceanPoleTide(max_degree=10)).stokes(wobbling(m1, m2))
        expected = -2.1778e-10 * (m1 - 0.01724 * m2), -1.7232e-10 * (m2 - 0.03365 * m1)
        assert (stokes["C"].item(1), stokes["S"].item(1)) == pytest.approx(expected, abs=0.7e-12)
        assert stokes["n"].max() == 10


@pytest.mark.slow
def test_the_solver_goes_beyond_the_shipped_table_and_agrees_with_it():
    pytest.importorskip("ducc0")
    solved, shipped = ocean_pole_coefficients(400), ocean_pole_coefficients()
    assert relative(solved[:, : shipped.shape[1]], shipped) < 0.003
    assert np.abs(solved[:, -401:]).max() > 1e-5


def test_stations_need_neither_ducc0_nor_a_compiler():
    code = (
        "import sys; sys.modules['ducc0'] = sys.modules['numba'] = None; from synthesis.body.tides import *\n"
        "for name in STATION_TIDES: print(station_tide(name).displacement([4e6, 1e6, 4.85e6], '2020-01-01').any())"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split() == ["True"] * 3


@pytest.mark.parametrize("degree", [5, pytest.param(2400, marks=pytest.mark.slow)])
def test_sums_at_points_against_ducc0(degree):
    pytest.importorskip("ducc0")
    from tideformats.grids.harmonics import synthesise

    m = degrees_orders(degree)[1]
    field = np.random.default_rng(1).normal(size=(2, m.size)) * [m >= 0, m > 0]
    latitude = np.array([-90, -68.4, 0, 31, 89.9, 90])
    for slopes in (False, True):
        expected = synthesise(field, latitude, 1, 77.0, gradient=slopes)[..., 0]
        assert relative(at_points(field[None], np.full(6, 77.0), latitude, slopes=slopes)[:, 0], expected) < 1e-8


@pytest.mark.parametrize(
    ("sites", "said"),
    [
        ([], "no site"),
        ([Site("geocentre", np.nan, np.nan)], "site geocentre needs a longitude"),
        ([Site("swapped", 49, 112)], "latitude from -90 to 90"),
        ([4075.578, 931.852, 4801.570], "km from the ground"),
        ([[12.9, 49.1]], "shape"),
        (["WTZR"], "neither sites nor positions"),
    ],
)
def test_what_is_no_site_is_refused(sites, said):
    with pytest.raises(TideError, match=said):
        station_tide("solid-pole").displacement(sites, "2020-01-01")


def test_unknown_names_are_refused():
    for name, options, said in (
        ("body", {}, "choose solid-earth"),
        ("solid-earth", {"tide_system": "free"}, "unknown tide system"),
        ("ocean-pole", {"ocean_pole_degree": 1}, "from 2"),
        ("ocean-pole", {"frame": "ITRF"}, "unknown frame"),
    ):
        with pytest.raises(TideError, match=said):
            station_tide(name, **options)

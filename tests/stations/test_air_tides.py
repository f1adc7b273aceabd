"""Air tides stay as they are in every format: no line of the ocean is inferred from them."""

from pathlib import Path

import numpy as np
import pytest
from support import FIXTURES, hours, random_model

import synthesis
import tideformats
from synthesis import Site, read_loading, site_loading
from tideformats import TideError, TideWarning

CASES, SITES = Path(__file__).parent / "cases", FIXTURES / "sites.csv"
J2000 = "--start 2000-01-01T12:00 --end 2000-01-01T12:00 --scale tt"
AIR, YEAR = "builtin:bode-biancale", hours("2009-01-01", 300, 29.0)
COMPONENTS = ["up", "north", "east"]


def test_harpos_is_the_sum_of_its_terms(cli):
    outcome = cli("loading", CASES / "air-s1-s2.hps", J2000)
    assert outcome.table[COMPONENTS].to_numpy()[0] == pytest.approx([-0.0002, 0, 0.0002], abs=1e-10)
    assert not outcome.err
    seconds = np.array([5e3, 3e8])
    times = np.datetime64("2000-01-01T12:00") + seconds.astype("m8[s]")
    s1 = 7.272205216643e-05 * seconds
    up = 4e-4 * np.cos(s1) + 2e-4 * np.sin(s1) - 6e-4 * np.cos(2 * s1) + 5e-4 * np.sin(2 * s1)
    assert read_loading(CASES / "air-s1-s2.hps").displacement(times, "tt")[:, 0, 0] == pytest.approx(up, abs=1e-9)


def test_the_harpos_file_of_gsfc(data):
    tides = read_loading(data / "harpos/vsgd_s1_s2_noib_aplo.hps").select("ABER")
    assert tides.displacement("2000-01-01T12:00", "tt")[0, 0] == pytest.approx([2e-5, 1e-5, 45e-5], abs=1e-10)
    assert tides.displacement(hours("2009-01-01", 8760))[..., 0].std() == pytest.approx(0.18e-3, abs=5e-6)
    assert tides.frame == "CM"


@pytest.mark.parametrize("words", ["-o air.hps", "-o air.blq", "-o air.blq --rows east,up,north"])
def test_our_files_give_what_the_model_gives(cli, tmp_path, words):
    cli("loading", AIR, "--sites", SITES, words)
    found = read_loading(tmp_path / words.split()[1]).displacement(YEAR)
    assert np.abs(found - site_loading(AIR, SITES).displacement(YEAR)).max() < 0.025e-3
    assert not cli("loading", words.split()[1], J2000).err


def test_a_blq_file_of_the_first_release_is_known_for_air_by_its_waves():
    found = read_loading(FIXTURES / "loading-air-v0.blq").displacement(YEAR)
    expected = site_loading(tideformats.read(AIR).select(["S2", "Ssa"]), SITES).displacement(YEAR)
    assert np.abs(found - expected).max() < 0.02e-3


@pytest.mark.parametrize("name", ["loading-air.blq", "loading-grid-v0.nc", "loading-grid-v1.nc"])
@pytest.mark.parametrize("method", ["spline", "linear"])
def test_not_even_on_request(name, method):
    with pytest.warns(TideWarning, match="is an air tide"):
        asked = site_loading(FIXTURES / name, SITES, admittance=method)
    plain = site_loading(FIXTURES / name, SITES)
    assert asked.displacement(YEAR) == pytest.approx(plain.displacement(YEAR, minor_lines=False), abs=1e-12)


def test_the_geocentre_of_the_air():
    found = read_loading(FIXTURES / "geocentre.cmc").displacement(YEAR)
    assert np.abs(found - synthesis.geocentre(AIR).displacement(YEAR)).max() < 0.005e-3


def test_ginans_file_gives_the_series_of_van_dams_calculator(data):
    days, *expected = np.loadtxt(data / "stations/grdintrp.dat", comments="$$", unpack=True)
    with pytest.warns(TideWarning, match="taken as north and east"):
        tides = read_loading(data / "blq/ginan_atmospheric_S1_S2.blq")
    found = tides.displacement(np.datetime64("2019-03-01") + (days * 86_400).astype("m8[s]"))[:, 0]
    assert np.abs(1e3 * found.T - expected).max() < 0.01


def test_bode_and_biancale_have_the_phases_of_ray_and_ponte(data, tmp_path):
    """Two models of the air at Alice Springs: a wrong bias, row or direction would turn a wave by 90 or 180."""
    theirs = read_loading(data / "blq/ginan_atmospheric_S1_S2.blq")
    synthesis.write_blq(site_loading(AIR, theirs.sites), tmp_path / "air.blq", waves="S1,S2")
    ours = read_loading(tmp_path / "air.blq")
    turn = (ours.coefficients[0].swapaxes(1, 2) @ [1, 1j]) / (theirs.coefficients[0].swapaxes(1, 2) @ [1, 1j])
    assert np.abs(np.angle(turn, deg=True)).max() < 45


def test_the_grid_of_gsfc_gives_the_table_that_vienna_made_of_it(data):
    """Their columns are cos and sin of S1 and S2 from midnight, in mm, for up, north and east."""
    rows = [line.split() for line in (data / "stations/s12_cm_noib_gsfc.dat").read_text().splitlines()]
    sites = [Site(name, float(lon), float(lat)) for name, lat, lon, *_ in rows]
    terms = np.array([row[4:] for row in rows], float).reshape(-1, 3, 4)
    angle = np.arange(24) / 24 * 2 * np.pi
    expected = terms @ [np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)]
    tides = site_loading(data / "stations/aplo_s1_s2_noib_1.0x1.0deg.nc", sites)
    difference = 1e3 * tides.displacement(hours("2005-01-01", 24)).transpose(1, 2, 0) - expected
    assert np.sqrt((difference**2).mean()) < 0.01
    assert np.abs(difference).max() < 0.06


def test_the_empty_polar_rows_of_gsfcs_grid_are_bridged(data):
    sites = [Site("pole", 0, -90), Site("last row", 0, -88), Site("turned", 90, -90)]
    pole, near, turned = site_loading(data / "stations/aplo_s1_s2_noib_1.0x1.0deg.nc", sites).coefficients
    assert np.abs(pole).max() > 0.35e-3
    assert np.abs(pole - near).max() < 0.04e-3
    assert turned[..., 1] == pytest.approx(pole[..., 2], abs=0.015e-3)


@pytest.mark.parametrize("name", ["sum.blq", "sum.hps"])
def test_ocean_and_air_stay_apart_in_one_file(cli, tmp_path, name):
    ocean = FIXTURES / "sites.blq"
    assert "S2 (273.555)" in cli("loading", ocean, AIR, "-o", name).err
    table = read_loading(ocean)
    expected = table.displacement(YEAR) + site_loading(AIR, table.sites).displacement(YEAR)
    tolerance = 0.01e-3 if name == "sum.blq" else 0.2e-3  # HARPOS rounds each of 300 lines to 0.01 mm.
    assert np.abs(read_loading(tmp_path / name).displacement(YEAR) - expected).max() < tolerance


def test_a_geocentre_file_cannot_keep_them_apart(tmp_path):
    with pytest.raises(TideError, match="a file for each"):
        synthesis.write_cmc(synthesis.geocentre([random_model(["M2", "S2"], 2), AIR]), tmp_path / "x.cmc")

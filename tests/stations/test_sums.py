"""Several sources at the same sites, the added tides, and labelled results."""

import csv
import io
import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from support import FIXTURES, hours

import synthesis
from synthesis import Site, SiteTides, read_loading, site_loading, station_series
from synthesis.body.tides import STATION_TIDES, station_tide
from tideformats import Doodson, TideError, TideWarning

SITES, BLQ, AIR = FIXTURES / "sites.csv", FIXTURES / "sites.blq", "builtin:bode-biancale"
SPAN, TIMES = "--start 2009-06-25 --end 2009-06-26 --step 12h", hours("2009-06-25", 3, 12)


def values(outcome):
    return outcome.table[["up", "north", "east"]].to_numpy().reshape(3, -1, 3)


def test_the_sum_of_everything(cli):
    outcome = cli("loading", BLQ, AIR, SPAN, "--add solid-earth solid-pole ocean-pole")
    table = read_loading(BLQ)
    expected = table.displacement(TIMES) + site_loading(AIR, table.sites).displacement(TIMES)
    expected += sum(station_tide(name).displacement(table.sites, TIMES) for name in STATION_TIDES)
    assert values(outcome) == pytest.approx(expected, abs=1e-12)
    assert "tide-free" in outcome.err
    assert "section 6.3.2" in outcome.err


def test_the_model_may_be_left_out(cli):
    found = values(cli("loading --add solid-earth --tide-system mean-tide --sites", SITES, SPAN))
    labelled = station_series(None, SITES, TIMES, add="solid-earth", tide_system="mean-tide")
    expected = station_tide("solid-earth", tide_system="mean-tide").displacement(synthesis.read_sites(SITES), TIMES)
    assert found == pytest.approx(expected, abs=1e-12)
    assert labelled.north.sel(site="ALIC").to_numpy() == pytest.approx(expected[:, 1, 1], abs=1e-12)


def test_the_times_of_a_series_keep_their_scale(cli):
    first = station_series(None, SITES, TIMES, "gps", add="solid-earth")
    assert station_series(None, SITES, first.time, add="solid-earth").up.equals(first.up)
    cli("loading --add solid-earth --scale gps -o series.nc --sites", SITES, SPAN)
    assert station_series(None, SITES, xr.load_dataset("series.nc").time, add="solid-earth").up.equals(first.up)


def test_frames_that_differ_are_warned_of(cli):
    assert "different frames" in cli("loading", BLQ, FIXTURES / "loading-grid-v0.nc", SPAN).err
    assert "different frames" not in cli("loading", BLQ, FIXTURES / "loading-grid-v1.nc", SPAN).err


def test_the_ocean_pole_tide_says_when_it_is_not_in_the_frame_of_the_iers_table(cli):
    words = ("loading --add ocean-pole --site WTZR --sites", SITES, SPAN)
    usual, chosen = cli(*words), cli(*words, "--frame CM")
    (line,) = usual.err.splitlines()
    assert "in the CE frame; the IERS's table is in CM" in line
    assert "IERS's table" not in chosen.err
    assert np.abs(values(usual) - values(chosen)).max() > 1e-5
    loading = values(cli("loading --site WTZR", BLQ, SPAN))
    beside_a_table = cli(*words, BLQ, "--ocean-pole-frame CM")
    assert values(beside_a_table) == pytest.approx(loading + values(chosen), abs=1e-12)
    assert "different frames" in beside_a_table.err


def test_the_seasons_in_a_model_of_the_air_are_warned_of(cli):
    assert "seasonal Sa, Ssa" in cli("loading", AIR, "--sites", SITES, SPAN).err
    assert "seasonal" not in cli("loading", AIR, "--sites", SITES, "--waves S1,S2 -o air.blq").err


def test_a_folder_stands_for_its_ocean_grids(data, cli, tmp_path):
    (tmp_path / "model").mkdir()
    for name in ("M2_tide.nc", "K1_tide.nc", "M2_radial.nc"):
        shutil.copy(data / "grids/fes2004-1deg" / name, tmp_path / "model")
    words = ("--max-degree 20 --sites", SITES, SPAN)
    folder, files = cli("loading model", *words), cli("loading model/M2_tide.nc model/K1_tide.nc", *words)
    assert values(folder) == pytest.approx(values(files), abs=1e-12)
    assert "M2_radial.nc are load tides" in folder.err


def test_sites_are_found_in_a_table_by_name_or_by_position():
    table = read_loading(BLQ)
    with pytest.warns(TideWarning, match="WTZR for 8834"):
        found = site_loading(BLQ, [Site("alic 50137M001", 133.9, -23.7), Site("8834", 12.878, 49.144)])
    assert np.array_equal(found.coefficients, table.coefficients[[1, 0]])
    with pytest.raises(TideError, match=r"no site WTZR \(its namesake is 5,.* km away\), NONE"):
        site_loading(BLQ, [Site("WTZR", 12, 0), Site("NONE", 0, 0)])


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["builtin:schwiderski", SPAN], "the sites are missing"),
        (["--add solid-earth", SPAN], "the sites are missing"),
        ([SPAN], "there is no tide"),
        ([BLQ, "--add solid-earth -o x.blq"], "given in time"),
        ([BLQ, "--add moon", SPAN], "unknown tide 'moon'"),
        ([BLQ, "--tide-system mean-tide", SPAN], "--tide-system goes with --add solid-earth"),
        ([BLQ, "--frame CM", SPAN], "is in the CE frame, and keeps it"),
        ([BLQ, "--max-degree 3", SPAN], "cannot be cut to a degree"),
        ([BLQ, "--admittance convolution", SPAN], "no admittance but"),
        ([BLQ, "--geocentre", SPAN], "do not tell the geocentre"),
        ([BLQ, "--grid 10 -o x.nc"], "a grid is made of one model"),
        ([BLQ, "--waves M2", SPAN], "lay out a BLQ file"),
        ([BLQ, "--rows up,up,east -o x.blq"], "three directions"),
        ([BLQ, "-o x.blq", SPAN], "ends in .csv"),
        ([BLQ, FIXTURES / "geocentre.cmc", SPAN], "holds the geocentre's motion"),
        ([AIR, "--geocentre --add solid-pole", SPAN], "not to the geocentre"),
        ([AIR, "--grid 10 -o x.nc", SPAN], "no sites and no times"),
        ([FIXTURES / "loading-series-v1.nc", SPAN], "a series of station displacements"),
    ],
)
def test_the_advice_is_true(cli, tmp_path, words, advice):
    assert advice in cli("loading", *words, status=2).err
    assert not list(tmp_path.iterdir())


def test_a_table_of_unknown_format(data, cli):
    assert "no known format" in cli("loading", data / "stations/s12_cm_noib_gsfc.dat", SPAN, status=2).err


def test_a_series_in_netcdf_is_the_labelled_one_and_the_frozen_one(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("synthesis.cli.loading.output._ROWS_AT_ONCE", 8)
    cli("loading builtin:schwiderski --sites", SITES, SPAN, "-o series.nc")
    expected = station_series("builtin:schwiderski", SITES, TIMES)
    for path in (tmp_path / "series.nc", FIXTURES / "loading-series-v1.nc"):
        found = xr.load_dataset(path)
        xr.testing.assert_allclose(found, expected, atol=1e-9)
        assert (found.attrs["format_version"], found.attrs["time_scale"]) == (1, "utc")
    assert cli("info", FIXTURES / "loading-series-v1.nc", "--json").json["epochs"] == 3


def test_a_long_series_has_the_numbers_and_names_of_a_short_one(cli, tmp_path, monkeypatch):
    (tmp_path / "sites.csv").write_text('name,lon,lat\n"A, 5% b",1,2\n上海,3,4\n', "utf-8")
    words = "loading", AIR, "--sites sites.csv --start 2009-06-25 --end 2009-06-25T00:00:02 --step 0.5s"
    short = list(csv.reader(io.StringIO(cli(*words).out)))
    monkeypatch.setattr("tideformats.formats.station_tides.series._MANY_ROWS", 0)
    long = list(csv.reader(io.StringIO(cli(*words).out)))
    assert [row[:2] for row in long] == [row[:2] for row in short]
    assert [repr(float(field)) for row in long[1:] for field in row[2:]] == [x for row in short[1:] for x in row[2:]]
    assert long[1][2] == f"{float(short[1][2]):.16e}"


def test_it_prints_short_and_names_stay_text():
    tides = site_loading("builtin:schwiderski", [Site(f"<b>{i}", i, 0) for i in range(300)])
    assert repr(tides.select("<b>7")) == "<SiteTides 'Schwiderski to degree 6': 1 site, 11 waves, frame CE>"
    assert "&lt;b&gt;0" in tides._repr_html_()
    assert "<b>" not in tides._repr_html_()
    assert len(tides._repr_html_()) < 4000


def test_adding_with_plus():
    ocean, air = read_loading(BLQ), site_loading(AIR, synthesis.read_sites(SITES)[:2])
    assert (ocean + air).displacement(TIMES) == pytest.approx(ocean.displacement(TIMES) + air.displacement(TIMES))
    with pytest.raises(TideError, match="the same sites"):
        ocean + air.select("WTZR")


def test_nothing_that_is_not_finite():
    with pytest.raises(TideError, match="must be finite"):
        SiteTides((Site("A", 0, 0),), (Doodson.parse("255.555"),), np.full((1, 1, 2, 3), np.nan))
    with pytest.raises(TideError, match="A: a site needs a longitude"):
        site_loading(AIR, Site("A", np.nan, 0))


@pytest.mark.slow
def test_a_few_sites_need_neither_a_compiler_nor_large_libraries():
    words = ["loading", "builtin:schwiderski", "--admittance", "linear", "--sites", str(SITES), *SPAN.split()]
    script = (
        f"import sys; from tideformats.cli import run; assert run({[*words, '--add', 'solid-earth']}) == 0; "
        "assert not {'numba', 'ducc0', 'xarray', 'pandas', 'netCDF4'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)

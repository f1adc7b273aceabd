"""Loading displacements against the Onsala service, HARDISP and closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from support import FIXTURES, hours, random_model, relative

import synthesis
import tideformats
from synthesis import Site, read_loading, site_loading
from tideformats import TideModel, TideWarning, Wave

INLAND = "ALIC ARTU BOR1 BRAZ GRAZ HRAO KIT3 MDO1 NLIB NRIL URUM WTZR ZIMM".split()  # noqa: SIM905
SITES = FIXTURES / "sites.csv"


def test_fes2004_gives_the_onsala_values(data, cli, tmp_path):
    onsala = read_loading(data / "blq/fes2004_ginan_OLOAD_GO.BLQ").select(INLAND)
    rows = "".join(f"{name},{site.lon},{site.lat}\n" for name, site in zip(INLAND, onsala.sites, strict=True))
    (tmp_path / "sites.csv").write_text("name,lon,lat\n" + rows)
    cli("loading", data / "heights/fes2004-with-S1.dat", "--sites sites.csv -o out.blq")
    difference = read_loading(tmp_path / "out.blq").coefficients - onsala.coefficients
    assert np.linalg.norm(difference[:, [0, 1, 4, 5, 8]], axis=2).max() < 0.3e-3


def test_the_cm_frame_gives_onsalas_corrected_values(data, fes_heights):
    onsala = read_loading(data / "blq/fes2004_cmc_gogps.blq").select(["ZIMM"])
    ours = site_loading(fes_heights.select(onsala.waves), onsala.sites, "CM")
    assert np.linalg.norm((ours.coefficients - onsala.coefficients)[:, [0, 1, 4, 5, 8]], axis=2).max() < 0.3e-3


def test_the_geocentre_is_onsalas(data, cli, tmp_path):
    cli("loading", data / "heights/fes2004-with-S1.dat", "--geocentre -o out.cmc")
    ours, theirs = (
        np.loadtxt(p, skiprows=1, usecols=range(2, 8)) for p in (tmp_path / "out.cmc", data / "geocentre/FES2004.cmc")
    )
    assert np.abs(ours - theirs)[[0, 1, 2, 4, 5, 6, 7, 8, 9]].max() < 0.07e-3  # Their K2 and Ssa are of another source.


@pytest.mark.parametrize("site", ["onsala", "reykjavik"])
def test_hardisp(data, cli, site):
    span = "--start 2009-06-25T01:10:45 --end 2009-06-26T00:10:45 --step 1h"
    table = cli("loading", data / "hardisp/hardisp.blq", span, "--site", site).table
    ours = table[["up", "north", "east"]].to_numpy() * [1, -1, -1]
    assert np.abs(ours - np.loadtxt(data / f"hardisp/expected_{site}.txt")).max() < 0.02e-3


@pytest.mark.parametrize(
    ("name", "sites"),
    [
        ("blq/fes2004_cmc_gogps.blq", 62),
        ("blq/fes2004_ginan_OLOAD_GO.BLQ", 979),
        ("blq/fes2014b_carga_fit_stations.BLQ", 9),
    ],
)
def test_every_blq_file_is_read(data, name, sites):
    assert len(read_loading(data / name).sites) == (data / name).read_text("latin-1").count("lon/lat:") == sites


@pytest.mark.slow
def test_harpos_and_blq_agree_at_a_site(data):
    """GOT00.2 against FES2004 at Wettzell, which checks the signs, the order and the arguments of both readers."""
    harpos = read_loading(data / "harpos/2007b_oclo.hps").select(["WETTZELL"])
    blq, times = read_loading(data / "blq/fes2004_ginan_OLOAD_GO.BLQ").select(["WTZR"]), hours("2006-03-01", 400)
    difference = harpos.displacement(times) - blq.displacement(times)
    assert (difference.std(axis=0) < 0.25 * blq.displacement(times).std(axis=0)).all()


def test_the_gravity_file_is_refused(data, cli):
    path = data / "blq/fes2004_gravity_tilt_email.dat"
    assert "gravity and tilt" in cli("loading", path, "--start 2010-01-01 --end 2010-01-01", status=2).err


def test_a_zonal_load_is_its_closed_form():
    values = np.zeros((1, 2, 2, 6))
    values[0, 0, 0, 3] = 1e-9
    love, latitude = tideformats.love_numbers(), np.radians(30)
    found = site_loading(TideModel([Wave("Mf", 2)], values), [Site("A", 20, 30)]).coefficients[0, 0, 0]
    shape = [love.h[2] * (1.5 * np.sin(latitude) ** 2 - 0.5), love.l[2] * 1.5 * np.sin(2 * latitude), 0]
    assert found == pytest.approx(np.array(shape) * np.sqrt(5) * 6378136.3e-9 / 0.6925, abs=1e-15)


def test_the_frames_differ_by_a_translation():
    model, sites = random_model(["M2"], 3), [Site("A", 0, 0), Site("B", 90, 0)]
    ce, cm, cf = (site_loading(model, sites, frame).coefficients[:, 0] for frame in ("CE", "CM", "CF"))
    centre = synthesis.geocentre(model).coefficients[0, 0]
    assert (cm - ce)[0] == pytest.approx(centre[:, [0, 2, 1]])
    assert (cm - ce)[1] == pytest.approx(centre[:, [1, 2, 0]] * [1, 1, -1])
    assert cf - ce == pytest.approx((cm - ce) * -0.026, rel=0.01)


@pytest.mark.parametrize(("name", "method"), [("out.hps", "iers2010"), ("out.blq", "none")])
def test_a_file_gives_back_the_series_within_its_digits(cli, name, method):
    span, source = "--start 2001-01-01 --end 2001-01-02 --step 1h", f"builtin:schwiderski --admittance {method} --sites"
    cli("loading", source, SITES, "-o", name)
    expected, found = cli("loading", source, SITES, span).table, cli("loading", name, span, "--admittance none").table
    assert np.abs(found.iloc[:, 2:] - expected.iloc[:, 2:]).max().max() < 1e-4


def test_a_coastal_site_is_warned_of():
    with pytest.warns(TideWarning, match="^BRST: within 200 km of the coast"):
        site_loading(random_model(["M2"], 100), [Site("BRST", -4.5, 48.38), Site("URUM", 87.6, 43.8)])


def test_grids_of_displacement_equal_the_sites(cli, tmp_path):
    pytest.importorskip("ducc0")
    tideformats.write(model := random_model(["M2"], 10), tmp_path / "model.nc")
    cli("loading model.nc --grid 10 -o out.nc")
    cell = xr.load_dataset(tmp_path / "out.nc").sel(lat=35, lon=125).isel(wave=0)
    found = [
        cell[f"{axis}_amplitude"] * np.exp(1j * np.radians(cell[f"{axis}_phase"])) for axis in ("up", "north", "east")
    ]
    cos, sin = site_loading(model, [Site("A", 125, 35)]).coefficients[0, 0]
    assert relative(found, cos + 1j * sin) < 1e-10


def test_cotidal_grids_give_the_onsala_values(data, cli, tmp_path):
    pytest.importorskip("ducc0")
    cli(
        "loading",
        *(data / f"grids/fes2004-1deg/{wave}_tide.nc" for wave in ("M2", "K1")),
        "--sites",
        SITES,
        "-o out.blq",
    )
    onsala = read_loading(data / "blq/fes2004_ginan_OLOAD_GO.BLQ").select(["WTZR", "ALIC", "NLIB", "URUM"])
    difference = read_loading(tmp_path / "out.blq").coefficients - onsala.coefficients
    assert np.linalg.norm(difference[:, [0, 4]], axis=2).max() < 0.4e-3


@pytest.mark.slow
@pytest.mark.parametrize("wave", ["M2", "K1", "O1"])
def test_the_radial_grids_of_fes2004(data, fes_heights, wave):
    pytest.importorskip("ducc0")
    grid = next(
        tideformats.read_grids(data / f"grids/fes2004-1deg/{wave}_radial.nc", tideformats.GridLayout(as_ocean=True))
    )
    rows, columns = np.meshgrid(np.arange(20, 160, 7), np.arange(0, 360, 7))
    sites = [
        Site("", lon, lat)
        for lon, lat in zip(grid.longitude[columns.ravel()], grid.latitude[rows.ravel()], strict=True)
    ]
    cos, sin = site_loading(fes_heights.select([wave]), sites).coefficients[:, 0, :, 0].T
    turn = np.exp(-1j * np.radians(tideformats.Options().bias(grid.wave)))
    theirs = (grid.in_phase + 1j * grid.quadrature)[rows.ravel(), columns.ravel()] * turn
    assert np.linalg.norm(cos + 1j * sin - theirs) < 0.1 * np.linalg.norm(theirs)


def test_a_binary_format_of_another_package_is_a_model(cli, tmp_path, monkeypatch):
    module = SimpleNamespace(
        sniff=lambda source: source.start == b"\0mine", read=lambda *_: tideformats.read(FIXTURES / "heights.dat")
    )
    monkeypatch.setattr("tideformats.formats.registry._added", lambda: {"mine": SimpleNamespace(load=lambda: module)})
    (tmp_path / "model.bin").write_bytes(b"\0mine")
    words = "--start 54650 --end 54650 --sites", FIXTURES / "sites.csv"
    assert cli("loading model.bin", *words).out == cli("loading", FIXTURES / "heights.dat", *words).out

"""Grids of displacement: their layout, their interpolation to sites, and coastlines."""

import shutil
import subprocess

import netCDF4
import numpy as np
import pytest
import xarray as xr
from support import FIXTURES, hours, random_model, relative

import synthesis
import tideformats
from synthesis import Epochs, Site, site_loading, write_loading_grids
from tideformats import Doodson, Grid, InputError, TideWarning
from tideformats.grids.coast import carried_to_coast
from tideformats.grids.interpolation import interpolated
from tideformats.model.displacement import DisplacementGrid
from tideformats.model.grid import Mask

pytest.importorskip("ducc0")

M2, TIMES = Doodson.parse("255.555"), hours("2009-06-25", 60, 13.0)
EDGES = [Site("", lon, lat) for lon in (-180, -179.9, -0.01, 0, 77, 180, 359.99) for lat in (-90, -89.9, 12, 89.8, 90)]


def scattered(count):
    lon, sine = np.random.default_rng(0).uniform([-180, -1], [180, 1], (count, 2)).T
    return [Site("", x, y) for x, y in zip(lon, np.degrees(np.arcsin(sine)), strict=True)]


@pytest.mark.slow
def test_a_half_degree_grid_of_fes2004_gives_the_direct_series(fes_heights, tmp_path):
    model, sites = tideformats.with_admittance(fes_heights, "linear"), scattered(200) + EDGES
    write_loading_grids(model, tmp_path / "grid.nc", 0.5)
    difference = site_loading(tmp_path / "grid.nc", sites).displacement(TIMES)
    difference -= site_loading(model, sites).displacement(TIMES)
    assert np.abs(difference).max() < 0.05e-3


@pytest.mark.parametrize("method", ["linear", "convolution"])
def test_a_grid_gives_the_direct_series_at_the_poles_and_the_date_line(tmp_path, method):
    model = tideformats.with_admittance("builtin:schwiderski", method).truncated(4)
    write_loading_grids(model, tmp_path / "grid.nc", 5, "CM")
    found, expected = site_loading(tmp_path / "grid.nc", EDGES), site_loading(model, EDGES, "CM")
    assert found.frame == "CM"
    for component in range(3):
        assert relative(found.displacement(TIMES)[..., component], expected.displacement(TIMES)[..., component]) < 1e-3


def test_the_file_alone_gives_the_series_as_its_comment_says(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("synthesis.loading.gridded._CELLS_AT_ONCE", 1)  # so that it is written in two bands
    cli("loading builtin:schwiderski --admittance iers2010 --grid 2.5 -o grid.nc")
    with netCDF4.Dataset(tmp_path / "grid.nc") as file:
        file.set_auto_mask(False)
        theta = file["line_multipliers"][:] @ Epochs(TIMES).arguments.T
        matrix, site = file["admittance"][:], Site("A", float(file["lon"][9]), float(file["lat"][70]))
        east = file["east_cos"][:, 70, 9] @ matrix @ np.cos(theta) + file["east_sin"][:, 70, 9] @ matrix @ np.sin(theta)
        assert (file.format_version, file.frame) == (1, "CE")
    expected = site_loading("builtin:schwiderski", site, admittance="iers2010").displacement(TIMES)[:, 0, 2]
    assert relative(east, expected) < 1e-10


def test_the_file_is_the_dataset(tmp_path):
    write_loading_grids("builtin:bode-biancale", tmp_path / "grid.nc", 30)
    assert xr.load_dataset(tmp_path / "grid.nc").identical(synthesis.loading_grids("builtin:bode-biancale", 30))


@pytest.mark.parametrize(("version", "frame"), [(0, "CM"), (1, "CE")])
def test_the_frozen_grids(version, frame):
    nodes = [Site("A", 15, 45), Site("B", -165, -75)]
    found = site_loading(FIXTURES / f"loading-grid-v{version}.nc", nodes)
    expected = site_loading("builtin:bode-biancale", nodes, frame, max_degree=2)
    assert (found.frame, found.waves) == (frame, expected.waves)
    assert relative(found.displacement(TIMES), expected.displacement(TIMES)) < 1e-9


@pytest.mark.parametrize("command", ["loading builtin:bode-biancale --grid 30", "grid builtin:bode-biancale --step 30"])
def test_the_cf_conventions(cli, tmp_path, command):
    cli(command, "-o grid.nc")
    with netCDF4.Dataset(tmp_path / "grid.nc") as file:
        assert "_FillValue" not in (*file["lat"].ncattrs(), *file["lon"].ncattrs())
        assert file["wave"].dtype == "S1"
        assert all("long_name" in v.ncattrs() or "standard_name" in v.ncattrs() for v in file.variables.values())
    if checker := shutil.which("compliance-checker"):
        subprocess.run([checker, "-t", "cf:1.8", "-c", "strict", tmp_path / "grid.nc"], check=True)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda grid: grid.assign_attrs(format_version=2), "format version 2"),
        (lambda grid: grid.assign_attrs(frame="XY"), "does not state its frame"),
        (lambda grid: grid.drop_vars("north_sin"), "no variable north_sin"),
        (lambda grid: grid.drop_vars("admittance"), "no variable admittance"),
        (lambda grid: grid.assign(admittance=grid.admittance * np.nan), "admittance must hold finite"),
        (lambda grid: grid.assign(up_cos=grid.up_cos.assign_attrs(units="mm")), "up_cos must hold numbers in m"),
        (lambda grid: grid.assign(up_cos=grid.up_cos.where(grid.lat < 0)), "no values around A"),
        (lambda grid: grid.assign(up_cos=grid.up_cos.where(grid.lat < 0, 9999.0)), "exceeds 1 m"),
        (lambda grid: grid.isel(lon=slice(4, 9)), "does not reach A"),
    ],
)
def test_damage_to_a_grid(tmp_path, change, message):
    change(xr.load_dataset(FIXTURES / "loading-grid-v1.nc")).to_netcdf(tmp_path / "grid.nc")
    with pytest.raises(InputError, match=f"grid.nc: .*{message}"):
        site_loading(tmp_path / "grid.nc", Site("A", 20, 50))


@pytest.mark.parametrize(
    "change",
    [
        lambda grid: grid.isel(lat=slice(None, None, -1)).transpose("lon", "lat", ...),
        lambda grid: grid.assign_coords(lon=(grid.lon + 180) % 360 - 180).sortby("lon"),
        lambda grid: grid.isel(lon=[9, 10, 11, 0, 1, 2]),
    ],
)
def test_a_grid_that_another_program_has_rearranged(tmp_path, change):
    change(xr.load_dataset(FIXTURES / "loading-grid-v1.nc")).to_netcdf(tmp_path / "grid.nc")
    found, expected = (
        site_loading(path, Site("A", 3, 20)) for path in (tmp_path / "grid.nc", FIXTURES / "loading-grid-v1.nc")
    )
    assert relative(found.coefficients, expected.coefficients) < 1e-12


@pytest.mark.parametrize(
    ("latitude", "longitude"),
    [
        (np.linspace(-90, 90, 5401), np.linspace(0, 360, 10_801)),
        (np.degrees(np.arcsin(np.polynomial.legendre.leggauss(200)[0])), np.arange(401) * 360 / 401 - 180),
    ],
)
def test_a_translation_is_interpolated_from_few_cells(latitude, longitude):
    """One millimetre along x, whose north and east turn all the way round at a pole."""
    cells = []

    def local(lon, lat):
        lon, lat = np.broadcast_arrays(np.radians(lon), np.radians(lat))
        return 1e-3 * np.stack([np.cos(lat) * np.cos(lon), -np.sin(lat) * np.cos(lon), -np.sin(lon)], axis=-1)

    def read(rows, columns):
        values = local(longitude[columns], latitude[rows, None])
        cells.append(values.size // 3)
        return np.stack([values, 0 * values], axis=2)[:, :, None]

    found = interpolated(DisplacementGrid("made", (M2,), latitude, longitude, read), EDGES)
    assert found[:, 0, 0] == pytest.approx(np.array([local(site.lon, site.lat) for site in EDGES]), abs=1e-10)
    assert sum(cells) < 40 * len(EDGES)


def test_degree_0_moves_nothing(cli):
    cli("loading builtin:bode-biancale --grid 90 --max-degree 0 -o grid.nc")
    assert not site_loading("grid.nc", EDGES).coefficients.any()


def test_a_step_too_wide_for_the_degree_is_warned_of(tmp_path):
    write_loading_grids(random_model(["M2"], 20), tmp_path / "grid.nc", 10)
    with pytest.warns(TideWarning, match="too wide for degree 20.* at most 4.5"):
        site_loading(tmp_path / "grid.nc", Site("A", 1, 2))


def test_the_load_tide_of_fes2004_gives_onsalas_vertical(data):
    onsala = synthesis.read_loading(data / "blq/fes2004_ginan_OLOAD_GO.BLQ").select(["WTZR", "ALIC", "NLIB", "URUM"])
    with pytest.warns(TideWarning, match="north and east are given as zero"):
        found = site_loading(
            [data / f"grids/fes2004-1deg/{wave}_radial.nc" for wave in ("M2", "K1", "O1")], onsala.sites
        )
    assert np.abs(found.coefficients - onsala.coefficients[:, [0, 4, 5]])[..., 0].max() < 0.4e-3
    assert not found.coefficients[..., 1:].any()


def test_cotidal_grids_go_to_a_grid_and_to_the_geocentre(cli, tmp_path):
    model = random_model(["M2", "K1"], 4)
    tideformats.cotidal_grids(model, step=10).to_netcdf(tmp_path / "tide.nc")
    cli("loading tide.nc --grid 3 -o grid.nc")
    found, expected = (site_loading(tmp_path / name, EDGES).displacement(TIMES) for name in ("grid.nc", "tide.nc"))
    assert relative(found, expected) < 1e-3
    assert (
        relative(synthesis.geocentre(tmp_path / "tide.nc").coefficients, synthesis.geocentre(model).coefficients) < 1e-6
    )


def test_high_degrees_at_sites_equal_the_plain_sum(monkeypatch):
    model = random_model(["M2"], 30)
    plain = site_loading(model, EDGES).coefficients
    monkeypatch.setattr("synthesis.loading.at_sites._QUICK_IN_NUMPY", 0)
    assert relative(site_loading(model, EDGES).coefficients, plain) < 1e-11


def polar_ocean(step, coast):
    """One metre of tide north of the coast and minus one south of its mirror image, so that no mass is missing."""
    latitude, longitude = np.arange(-90 + step / 2, 90, step), np.arange(0, 360, step)
    heights = np.outer(np.sign(latitude) * (np.abs(latitude) > coast), np.ones(longitude.size))
    return Grid(M2, latitude, longitude, heights, 0 * heights, heights != 0)


def test_the_tide_is_carried_to_a_finer_coast():
    coarse, true, sites = polar_ocean(6, 36), polar_ocean(1, 31), [Site("A", 10, 29), Site("B", 200, -33)]
    mask = Mask("fine", true.latitude, true.longitude, true.sea)
    expected = synthesis.loading_from_grids(true, sites).coefficients
    assert relative(synthesis.loading_from_grids(coarse, sites, mask=mask).coefficients, expected) < 1e-5
    assert relative(synthesis.loading_from_grids(coarse, sites).coefficients, expected) > 0.1


def test_a_lake_gets_no_tide_and_the_masks_land_loses_it():
    fine = polar_ocean(1, 40)
    lake = (np.abs(fine.latitude) < 5)[:, None]
    with pytest.warns(TideWarning, match="20% of the sea of the mask"):
        found = carried_to_coast(polar_ocean(6, 36), Mask("lake", fine.latitude, fine.longitude, fine.sea | lake))
    assert found.in_phase == pytest.approx(fine.in_phase, abs=1e-6)


@pytest.mark.slow
def test_a_mask_from_the_command_line(data, cli):
    words = data / "grids/fes2004-1deg/M2_tide.nc", "--sites", FIXTURES / "sites.csv", "--start 55007 --end 55007"
    plain, masked = (cli("loading", *words, more).table.up for more in ("", "--mask shipped"))
    assert 0 < np.abs(masked - plain).max() < 0.6e-3
    assert "a mask goes with cotidal" in cli("loading builtin:schwiderski --mask shipped", *words[1:], status=2).err


def test_a_grid_without_degree_1_is_warned_of(cli):
    assert "has no degree 1" in cli("grid builtin:schwiderski --step 30 -o a.nc").err
    assert "degree 1" not in cli("grid builtin:bode-biancale --step 30 -o b.nc").err


def test_gegouts_numbers_of_the_cm_frame(data):
    love, wettzell = data / "love/gegout_cm_degree11.txt", Site("WTZR", 12.8789, 49.1442)
    up = site_loading(data / "heights/fes2004-7x7.dat", wettzell, love_numbers=love).displacement("2009-06-25")[0, 0, 0]
    assert up == pytest.approx(0.01131912, abs=1e-8)
    assert np.isfinite(
        tideformats.cotidal_grids(data / "heights/fes2004-7x7.dat", step=30, love_numbers=love).amplitude
    ).all()

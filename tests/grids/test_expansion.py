"""From grids to harmonics, and equilibrium tides."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from plain.potential import legendre
from support import random_model, relative, square

import tideformats
from tideformats import Doodson, Grid, GridLayout, InputError, read_grids
from tideformats.conventions.surface import IERS_2010
from tideformats.grids.equilibrium import self_consistent, shipped_equilibrium

pytest.importorskip("ducc0")

DEGREE = 12
PER_METRE = IERS_2010.per_metre(np.arange(DEGREE + 1), tideformats.love_numbers())[:, None]
O1 = random_model(["O1"], DEGREE)
FULL, HALVES = np.linspace(-90, 90, 31), np.arange(-87, 90, 6.0)
ROUND = np.arange(0, 360, 6.0)


def heights(model, latitude, longitude):
    """A exp(iG) in cm by a direct sum. O1 has chi = -90, so cos(theta + chi) is sin(theta)."""
    p = np.array([legendre(DEGREE, np.radians(90 - lat))[0] for lat in latitude])
    angles = np.radians(np.outer(np.arange(DEGREE + 1), longitude))
    cos, sin = (
        np.einsum("ynm,cnm,cmx->yx", p, f / PER_METRE, [np.cos(angles), np.sin(angles)])
        for f in square(model.coefficients[0], DEGREE)
    )
    return 100 * (sin - 1j * cos)


def save(path, latitude, longitude, **attributes):
    values = heights(O1, latitude, longitude)
    parts = {"amplitude": (np.abs(values), "cm"), "phase": (np.angle(values, deg=True), "degrees")}
    variables = {name: (("lat", "lon"), array, {"units": unit}) for name, (array, unit) in parts.items()}
    xr.Dataset(variables, {"lat": latitude, "lon": longitude}, attributes).to_netcdf(path)
    return path


@pytest.mark.parametrize(
    ("latitude", "longitude"),
    [
        (FULL, ROUND),
        (HALVES, ROUND + 3),
        (FULL[::-1], ROUND - 180),
        (FULL, np.arange(0, 361, 6.0)),
        (FULL[1:-1], np.arange(-180, 181, 6.0)),
        (FULL[1:], ROUND),
        (FULL[:-1], ROUND),
        (np.linspace(-90, 90, 15), ROUND),
    ],
    ids=["poles", "centres", "descending", "repeated column", "no poles", "north pole", "south pole", "barely enough"],
)
def test_a_band_limited_field_comes_back(cli, tmp_path, latitude, longitude):
    save(tmp_path / "o1.nc", latitude, longitude)
    cli(f"expand o1.nc -o model.nc --max-degree {DEGREE} --geometry sphere")
    assert relative(tideformats.read(tmp_path / "model.nc").coefficients, O1.coefficients) < 1e-10


def test_a_model_written_as_grids_is_the_direct_sum(cli, tmp_path):
    tideformats.write(O1, tmp_path / "model.nc")
    cli("grid model.nc -o grids.nc --step 6")
    grids = xr.load_dataset(tmp_path / "grids.nc").isel(wave=0)
    assert (
        relative(100 * grids["amplitude"] * np.exp(1j * np.radians(grids["phase"])), heights(O1, HALVES, ROUND + 3))
        < 1e-12
    )
    cli(f"expand grids.nc -o back.nc --max-degree {DEGREE} --geometry sphere")
    cli("diff model.nc back.nc --tolerance 1e-10 --min-degree 0")


def test_the_ellipsoid_is_a_direct_sum_of_point_masses(tmp_path):
    x, weights = np.polynomial.legendre.leggauss(40)
    latitude, a, e2 = np.arcsin(x), 6378136.6, (2 - 1 / 298.25642) / 298.25642
    normal = a / np.sqrt(1 - e2 * x**2)
    across, up = normal * np.cos(latitude), normal * (1 - e2) * x
    areas = normal**3 * (1 - e2) / a**2 * normal * weights * 2 * np.pi / ROUND.size
    masses = 1025 * heights(O1, np.degrees(latitude), ROUND) / 100 * areas[:, None]
    n, angles = np.arange(DEGREE + 1)[:, None], np.radians(np.outer(np.arange(DEGREE + 1), ROUND))
    solid = np.array(
        [
            legendre(DEGREE, np.arctan2(p, z))[0] * (np.hypot(p, z) / 6378136.3) ** n
            for p, z in zip(across, up, strict=True)
        ]
    )
    earth = 9.7803278 * 6378136.3**2 / 6.67428e-11  # the mass that g_e stands for in eq. 6.21
    sums = np.einsum("yx,ynm,cmx->cnm", masses, solid, [np.cos(angles), np.sin(angles)])
    sums *= (1 + tideformats.love_numbers().k[n]) / (2 * n + 1) / earth
    model = tideformats.expand(read_grids(save(tmp_path / "o1.nc", HALVES, ROUND)), DEGREE)
    assert relative(square(model.coefficients[0], DEGREE), np.array([-sums.imag, sums.real])) < 1e-9


@pytest.fixture(scope="module")
def m2(data):
    return next(read_grids(data / "grids/fes2004-1deg/M2_tide.nc"))


def test_the_fes2004_grids_give_the_published_heights(data, fes_heights):
    names = ["M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1", "MF", "MM"]
    model = tideformats.expand(read_grids(data / f"grids/fes2004-1deg/{name}_tide.nc" for name in names), 20)
    ours, theirs = (x.select(names).truncated(20).coefficients[..., 3:] for x in (model, fes_heights))
    n = np.repeat(np.arange(21), np.arange(1, 22))[3:]
    per_metre = IERS_2010.per_metre(n, tideformats.love_numbers())
    assert (
        np.linalg.vector_norm((ours - theirs) / per_metre, axis=(1, 2, 3))
        < 0.04 * np.linalg.vector_norm(theirs / per_metre, axis=(1, 2, 3))
    ).all()


def test_balmino_accounts_for_the_published_correction(data, m2):
    rows = pd.read_csv(data / "../tables/fes2004-m2-ellipsoidal-correction.csv")
    spherical, corrected = (
        rows[f"amplitude_cm_{k}"] * np.exp(1j * np.radians(rows[f"phase_deg_{k}"])) for k in ("spherical", "corrected")
    )
    change = np.subtract(*(tideformats.expand([m2], 5, geometry).phasors()[0] for geometry in ("balmino", "sphere")))
    prograde = ((change[0] - 1j * change[1])[rows.n * (rows.n + 1) // 2 + rows.m]) / np.where(rows.m, 2, 1)
    ours = 1j * prograde / IERS_2010.per_metre(rows.n.to_numpy(), tideformats.love_numbers()) * 100
    assert len(rows) == 20
    assert np.abs(corrected - spherical).max() > 0.03
    assert np.abs(corrected - spherical - ours).max() < 0.01


def test_mass_conservation_takes_a_uniform_layer_off_the_sea():
    sea = np.broadcast_to(HALVES[:, None] < 0, (HALVES.size, ROUND.size))
    flood = Grid(Doodson.parse("255.555"), HALVES, ROUND, 1.0 * sea, 0.0 * sea, sea)
    kept, conserved = (
        tideformats.expand([flood], 4, "sphere", conserve_mass=flag).coefficients for flag in (False, True)
    )
    assert kept[0, 0, 0, 0] == pytest.approx(0.5 * PER_METRE[0, 0], rel=1e-9)
    assert np.abs(conserved).max() < 1e-20


def test_a_mask_leaves_the_oceans_share_of_the_globe(data):
    ones = np.ones((180, 360))
    flood = Grid(Doodson.parse("255.555"), np.arange(-89.5, 90), np.arange(-179.5, 180), ones, 0 * ones, ones > 0)
    for mask in (tideformats.read_mask(), tideformats.read_mask(data / "grids/mask/landsea.nc")):
        share = tideformats.expand([flood], 2, "sphere", mask=mask).coefficients[0, 0, 0, 0] / PER_METRE[0, 0]
        assert share == pytest.approx(0.71, abs=0.015)


@pytest.mark.parametrize(
    ("name", "wave", "variables", "unit"),
    [
        ("eot20/M2_ocean_eot20.nc", "255.555", ("real", "imag", 1), 0.01),
        ("eot20/K1_ocean_eot20.nc", "165.555", ("real", "imag", 1), 0.01),
        ("got/m2.nc", "255.555", ("amplitude", "phase", 0), 0.01),
        ("got/sig1.nc", "127.555", ("amplitude", "phase", 0), 0.01),
        ("hamtide/m2.hamtide11a.nc", "255.555", ("RE", "IM", 1), 0.01),
        ("hamtide/2n.hamtide11a.nc", "235.755", ("RE", "IM", 1), 0.01),
        ("tpxo/hf.test.nc", "255.555", ("hRe", "hIm", -1), 1.0),
    ],
)
def test_every_clip_is_read_and_refused_as_regional(data, name, wave, variables, unit):
    """Against the file's real and imaginary parts where it has them, which the reader does not use."""
    grid, file = next(read_grids(data / "grids" / name)), xr.load_dataset(data / "grids" / name)
    first, second = (np.nan_to_num(file[v].to_numpy()[0].T if "tpxo" in name else file[v]) for v in variables[:2])
    expected = unit * (first + 1j * variables[2] * second if variables[2] else first * np.exp(1j * np.radians(second)))
    assert str(grid.wave) == wave
    assert relative(grid.amplitude * np.exp(1j * np.radians(grid.phase)), expected) < 1e-3
    with pytest.raises(InputError, match="the grid is regional"):
        tideformats.expand([grid], 2)


def test_a_tpxo_atlas_file_is_in_millimetres_and_runs_backwards(tmp_path):
    values = 10 * heights(O1, FULL, ROUND).T.conj()
    parts = {
        name: (("nx", "ny"), part, {"units": "millimeter"})
        for name, part in (("hRe", values.real), ("hIm", values.imag))
    }
    xr.Dataset(parts | {"lon_z": ("nx", ROUND), "lat_z": ("ny", FULL), "con": b"o1  "}).to_netcdf(tmp_path / "h.nc")
    assert (
        relative(tideformats.expand(read_grids(tmp_path / "h.nc"), DEGREE, "sphere").coefficients, O1.coefficients)
        < 1e-10
    )


def test_variables_of_other_names_and_a_wrong_valid_range(tmp_path):
    file = xr.load_dataset(save(tmp_path / "o1.nc", FULL, ROUND)).rename(amplitude="A", phase="G", lat="y", lon="x")
    file["x"].attrs.update(valid_min=0.0, valid_max=0.0)
    file.to_netcdf(tmp_path / "other.nc")
    with pytest.raises(InputError, match="--amplitude"):
        next(read_grids(tmp_path / "other.nc"))
    layout = GridLayout(amplitude="A", phase="G", latitude="y", longitude="x", waves={"other.nc": "O1"})
    assert (
        relative(
            tideformats.expand(read_grids(tmp_path / "other.nc", layout), DEGREE, "sphere").coefficients,
            O1.coefficients,
        )
        < 1e-10
    )


def test_a_load_tide_is_refused_even_when_renamed(data, cli, tmp_path):
    (tmp_path / "M2.nc").write_bytes((data / "grids/fes2004-1deg/M2_radial.nc").read_bytes())
    assert "load tide" in cli("expand M2.nc -o out.nc --max-degree 10", status=2).err


def test_the_classical_om1_is_biancales(data, fes_heights):
    ours = tideformats.equilibrium(["Om1", "Om2"], classical=True).coefficients[:, 0, 0, 3]
    assert ours == pytest.approx(fes_heights.coefficients[:2, 0, 0, 3], rel=0.02, abs=0)


def test_the_self_consistent_om1_is_time22s():
    computed = tideformats.equilibrium(["Om1"])
    assert computed.coefficients[0, 0, 0, 3] == pytest.approx(5.26e-11, rel=0.1, abs=0)
    assert relative(shipped_equilibrium(["Om1"]).coefficients, computed.coefficients) < 1e-4


def test_the_same_solver_gives_desais_ocean_pole_tide():
    """sin(2 theta) / 2 is P21 / sqrt(15), and the centrifugal potential has a minus."""
    for part, published in ((0, -0.24325), (1, -0.19252)):
        forcing = np.zeros((2, 61 * 62 // 2))
        forcing[part, 4] = -1 / np.sqrt(15)
        found = self_consistent(forcing, tideformats.read_mask(), tideformats.love_numbers())[part, 4]
        assert found == pytest.approx(published, rel=0.1)

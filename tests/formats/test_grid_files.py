"""Cotidal grids in each format, and those whose numbers or labels cannot be taken as they stand."""

import gzip
import struct

import numpy as np
import pytest
import xarray as xr
from support import FIXTURES

import tideformats
from tideformats import GridLayout, InputError, Options, Source, TideWarning
from tideformats.formats.grids.cotidal import count_grids, is_load_tide, open_cells

LATITUDE, LONGITUDE = np.arange(-75.0, 90, 30), np.arange(15.0, 360, 30)
# A wave that runs westward, in cm and degrees, with land in one corner.
AMPLITUDE = np.round(50 * np.cos(np.radians(LATITUDE))[:, None] ** 2 + LONGITUDE / 100, 2)
LAG = (40 - 2 * LONGITUDE + LATITUDE[:, None] / 5) % 360
LAND = (LATITUDE[:, None] > 30) & (LONGITUDE < 100)
HEIGHT = np.where(LAND, 0, AMPLITUDE / 100 * np.exp(1j * np.radians(LAG)))

strictly = pytest.mark.filterwarnings("error::tideformats.TideWarning")


def netcdf(path, amplitude=AMPLITUDE, phase=LAG, land=(np.nan, np.nan), phase_facts=None, **facts):
    variables = {
        "amplitude": (("lat", "lon"), np.where(LAND, land[0], amplitude), {"units": "cm"}),
        "phase": (
            ("lat", "lon"),
            np.where(LAND, land[1], phase),
            {"units": "deg"} if phase_facts is None else phase_facts,
        ),
    }
    path.parent.mkdir(exist_ok=True)
    encoding = {name: {"_FillValue": None} for name in variables}
    xr.Dataset(variables, {"lat": LATITUDE, "lon": LONGITUDE}, facts).to_netcdf(path, encoding=encoding)
    return path


def otis(waves=("m2",), order=">", edges=(-90, 90, 0, 360), repeat=1):
    def record(content):
        return struct.pack(f"{order}i", len(content)) + content + struct.pack(f"{order}i", len(content))

    header = struct.pack(f"{order}3i4f", 12, 6, len(waves), *edges) + "".join(f"{w:<4}" for w in waves).encode()
    return record(header) + record(HEIGHT.conj().astype(f"{order}c8").tobytes() * repeat) * len(waves)


def got(title="M2 tide amplitude (cm)", second="M2 tide Greenwich phase lags", fill=999.0, per_line=11):
    """In the columns of R. Ray's routine gridut."""

    def block(title, values):
        pairs = [("5d", 6, 12), ("9.4f", -75, 75), ("9.4f", 15, 345), ("9.2f", fill, fill)]
        lines = [title, "A made-up wave", *(f"{'':16}{a:{form}}{'':16}{b:{form}}" for form, a, b in pairs)]
        lines.append(f"({per_line}F7.2)")
        for row in np.where(LAND, fill, values):
            lines += ["".join(f"{value:7.2f}" for value in row[at : at + per_line]) for at in range(0, 12, per_line)]
        return "\n".join(lines) + "\n"

    return (block(title, AMPLITUDE) + block(second, LAG)).encode()


def saved(folder, name, content):
    (folder / name).write_bytes(content)
    return folder / name


def assert_is_the_wave(path, **layout):
    (grid,) = tideformats.read_grids(path, GridLayout(**layout))
    assert str(grid.wave) == "255.555"
    np.testing.assert_allclose([*grid.latitude, *grid.longitude], [*LATITUDE, *LONGITUDE])
    np.testing.assert_allclose(grid.in_phase + 1j * grid.quadrature, HEIGHT, atol=2e-7)
    np.testing.assert_array_equal(grid.sea, ~LAND)


@strictly
@pytest.mark.parametrize(
    "content",
    [
        otis(),
        otis(order="<"),
        gzip.compress(otis(), mtime=0),
        got(),
        got(fill=9999.0),
        got(fill=-999.0, per_line=6),
        got().replace(b"(11F7.2)", b""),
        got().replace(b"\n", b"\r\n"),
        got("DTU M2 amplitude", "DTU M2 phase").replace(b"A made-up wave", b"Unit (cm)", 1),
    ],
    ids=["otis", "little-endian", "gzip", "got", "touching", "six a line", "no format", "crlf", "dtu"],
)
def test_otis_and_got(tmp_path, content):
    assert_is_the_wave(saved(tmp_path, "grid", content))
    assert count_grids([tmp_path / "grid"]) == 1


@pytest.mark.parametrize(("name", "format"), [("grid-otis.bin", "otis"), ("grid-got.d", "got-ascii")])
def test_the_fixtures(cli, name, format):
    assert cli("info --json", FIXTURES / name).json["format"] == format
    assert_is_the_wave(FIXTURES / name)


def test_a_published_otis_file_as_pytmd_reads_it(data):
    grids = list(tideformats.read_grids(data / "grids/otis/h_rag"))
    assert [grid.name for grid in grids] == ["M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1", "M4"]
    lagged = grids[0].in_phase - 1j * grids[0].quadrature
    np.testing.assert_allclose([lagged[0, 0], lagged[-1, 3]], [0.31313762 + 1.074195j, 0.31069127 + 1.0691612j], 1e-6)
    np.testing.assert_allclose(grids[0].longitude[[0, -1]], [174.71001652, 174.84000179])
    np.testing.assert_allclose(grids[0].latitude[[0, -1]], [-37.84062624, -37.77937651])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (otis()[:-9], "cut short within the record of 'm2'"),
        (otis()[:-4] + b"junk", "does not end with its length"),
        (otis(repeat=2), "transports, not of heights"),
        (otis(edges=(-2500, 2500, -2500, 2500)), "no grid in degrees"),
        (got()[:-200], "cut short"),
        (got()[:-2], "cut short"),
        (got()[: len(got()) // 2], "no second block"),
        (got().replace(b"   3.50", b"", 1), "grid:3: line 3 declares 6 x 12 values, but 71 follow"),
        (got().replace(b"   3.50", b"*******", 1), r"grid:8: '\*{7}' is not a finite number"),
        (got().replace(b"   3.50", b"    nan", 1), "grid:8: 'nan' is not a finite number"),
        (got("M2 tide amplitude"), "states no unit"),
        (got(second="K1 phase lags"), "amplitudes are of M2, but the phases of K1"),
        (got("M2 tide, in-phase (cm)", "M2 tide, quadrature"), "do not show amplitudes and phases"),
        (got("M2 load tide amplitude (mm)"), "this is a load tide"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_grid(tmp_path, content, said):
    with pytest.raises(InputError, match=said):
        list(tideformats.read_grids(saved(tmp_path, "grid", content)))


@pytest.mark.parametrize("land", [(999, 999), (9999, 9999), (-999, -999), (999, 0), (0, 999), (-1, 0), (99.99, 0)])
def test_an_unstated_fill_value_is_land(tmp_path, land):
    with pytest.warns(TideWarning, match="6 nodes hold .* count as land"):
        assert_is_the_wave(netcdf(tmp_path / "m2.nc", land=land))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"phase": np.radians(LAG), "phase_facts": {}}, "as radians do, and state no unit"),
        ({"phase": np.radians(LAG) - np.pi, "phase_facts": {"units": "1"}}, "as radians do"),
        ({"phase_facts": {"units": "radians"}}, "the phases reach 3.. radians"),
        ({"phase": LAG * 100}, "the phases reach"),
        ({"phase": LAG / 30, "phase_facts": {"units": "hours"}}, "the phase is in 'hours'"),
        ({"phase_facts": {"units": "deg", "long_name": "local phase"}}, "Refer them to Greenwich"),
        ({"amplitude": HEIGHT.real * 100}, "the amplitudes fall to"),
        ({"land": (800, 0)}, "as land would"),
        ({"title": "GOT5.5 self-attraction and loading"}, "self-attraction"),
        ({"title": "Tidal geoid"}, "the tide of the geoid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_implausible_grid_is_refused(tmp_path, changes, said):
    with pytest.raises(InputError, match=said):
        list(tideformats.read_grids(netcdf(tmp_path / "m2.nc", **changes)))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"phase": np.radians(LAG)}, "as radians do, but are taken as degrees"),
        ({"phase": -LAG}, "runs eastward"),
        ({"amplitude": AMPLITUDE / 100}, "reaches only 0.5 cm"),
        ({"Constituent": "K1"}, "named for m2, but states K1"),
    ],
)
def test_a_doubtful_grid_warns(tmp_path, changes, said):
    with pytest.warns(TideWarning, match=said):
        list(tideformats.read_grids(netcdf(tmp_path / "m2.nc", **changes)))


@strictly
def test_what_the_user_or_the_file_states_is_used(tmp_path):
    assert_is_the_wave(netcdf(tmp_path / "m2.nc", phase=np.radians(LAG), phase_facts={}), phase_unit="radians")
    assert_is_the_wave(netcdf(tmp_path / "m2.nc", phase=-LAG), phase_lead=True)
    with pytest.warns(TideWarning, match="minus these"):
        assert_is_the_wave(netcdf(tmp_path / "m2.nc", phase=-LAG, phase_facts={"long_name": "Phase lead"}))


@pytest.mark.parametrize(
    ("name", "stated", "wave", "bias"),  # The biases are pyTMD's.
    [
        ("l2'.nc", "L2", "265.555", -90),
        ("m1'.nc", "M1'", "155.555", 180),
        ("n2'x.nc", None, "245.555", 90),
        ("n2x.nc", None, "245.655", 0),
        ("sk3.nc", None, "383.555", 90),
        ("2mk3.nc", None, "345.555", -90),
    ],
)
def test_the_wave_and_bias_of_a_name(tmp_path, name, stated, wave, bias):
    (grid,) = tideformats.read_grids(netcdf(tmp_path / name, **({"Constituent": stated} if stated else {})))
    assert (str(grid.wave), Options().grid_bias(grid)) == (wave, bias)


@pytest.mark.parametrize(
    ("name", "is_load"),
    [("m2sal.nc", False), ("grids_SAL/m2.nc", False), ("m2load.nc", True), ("load_tide/m2.nc", True)],
)
def test_other_quantities_are_no_ocean_tide(tmp_path, name, is_load):
    with pytest.raises(InputError, match="a load tide" if is_load else "self-attraction"):
        list(tideformats.read_grids(netcdf(tmp_path / name)))
    assert is_load_tide(Source.of(tmp_path / name), GridLayout()) == is_load
    assert_is_the_wave(tmp_path / name, as_ocean=True)


def test_the_s1_of_tpxo_needs_its_bias(tmp_path):
    m2, s1 = tideformats.read_grids(saved(tmp_path, "h", otis(["m2", "s1"])))
    assert (Options().grid_bias(m2), Options(biases={"S1": 90}).grid_bias(s1)) == (0, 90)
    with pytest.raises(InputError, match=r"--bias 164\.555=DEGREES"):
        Options().grid_bias(s1)


@pytest.mark.parametrize("make", [netcdf, lambda path: saved(path.parent, path.name, got())])
def test_some_cells_alone(tmp_path, make):
    with open_cells(Source.of(make(tmp_path / "m2")), GridLayout()) as (cells,):
        found = cells.read(slice(3, 5), slice(2, 4))
    np.testing.assert_allclose(found, np.where(LAND, np.nan, HEIGHT)[3:5, 2:4], atol=2e-7)

"""What a header, a name or a recognition says must be used, or be named in a message."""

import numpy as np
import pytest
from support import DATA, FIXTURES, edited, random_model

import tideformats
from tideformats import InputError, Options, Source, TideError, TideWarning
from tideformats.formats import registry
from tideformats.model import names
from tideformats.tables.love import LoveNumbers

HEADER = "modelname X\nearth_gravity_constant 3.986004415e14\nradius 6378136.3\nmax_degree 2\n"
J2, C20 = -1.08263e-3, -1.08263e-3 / 5**0.5


def field(folder, line="", row="", begin=""):
    rows = f"gfc 2 0 {J2} 0.0 {row}\ngfc 2 1 0.0 0.0\ngfc 2 2 0.0 0.0\n"
    (folder / "f.gfc").write_text(f"{begin}\n{HEADER}{line}\nend_of_head\n{rows}")
    return tideformats.read_field(folder / "f.gfc")


@pytest.mark.parametrize("begin", ["", "begin_of_head"])
@pytest.mark.parametrize(
    "line",
    [
        "norm unnormalized (Legendre functions)",
        "norm: unnormalized",
        "NORM = un-normalised",
        "normalization not normalized",
    ],
)
def test_the_norm_however_it_is_written(tmp_path, line, begin):
    assert field(tmp_path, line, begin=begin).coefficients[0, 3] == pytest.approx(C20, rel=1e-14)


@pytest.mark.parametrize("line", ["tide_system zero_tide (IERS 2010)", "Tide system: zero tide, as usual"])
def test_the_tide_system_however_it_is_written(tmp_path, line):
    assert field(tmp_path, line).tide_system == "zero_tide"


@pytest.mark.parametrize("row", ["replaced by SLR", "(from SLR, 2010; see TN-14)", "# 12"])
def test_words_after_a_row_are_a_comment(tmp_path, row):
    assert field(tmp_path, row=row).coefficients[0, 3] == J2


@pytest.mark.parametrize(
    "line", ["The coefficients are unnormalized.", "norm as Schmidt has it", "# norm unnormalized"]
)
def test_free_text_on_the_norm_warns(tmp_path, line):
    with pytest.warns(TideWarning, match=r"f\.gfc:6: this line counts as free text"):
        field(tmp_path, line)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"line": "norm schmidt"}, "norm must be"),
        ({"line": "norm unnormalized\nnorm fully_normalized", "begin": "begin_of_head"}, "contradicts line 6"),
        ({"line": "radius 60268 km"}, "not in metres"),
        ({"line": "earth_gravity_constant 398600.4415"}, "not in metres"),
        ({"row": "1.0e-9 NaN"}, "not a finite number"),
    ],
)
def test_a_doubtful_field_is_refused(tmp_path, changes, said):
    with pytest.raises(InputError, match=said):
        field(tmp_path, **changes)


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("stokes.dat", " normalized ", " unnormalized ", "speaks of another normalisation"),
        ("heights.dat", " normalized ", " non-normalised ", "speaks of another normalisation"),
        ("schwiderski.txt", "Ocean tide", "Fully normalized ocean tide", "speaks of another normalisation"),
        ("schwiderski.txt", "(cm)", "(mm)", r"the header says \(mm\)"),
        ("aod1b.asc", "6.37813630000000E+06", "6378.1363", "not in metres"),
    ],
)
def test_a_header_that_contradicts_its_format(tmp_path, name, old, new, said):
    (tmp_path / name).write_text((FIXTURES / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=said):
        tideformats.read(tmp_path / name)


def test_a_constant_in_a_header_is_not_passed_over(tmp_path):
    with pytest.warns(TideWarning, match="'R = 6371000' is not used"):
        tideformats.read(edited(FIXTURES / "stokes.dat", tmp_path, "Ocean tide", "R = 6371000 m. Ocean tide"))


def test_love_numbers_with_minus_one_at_degree_zero(tmp_path):
    rows = "0 0 0 -1\n1 -1.2859 -0.8961 -1\n2 -0.9916 0.0235 -0.3054\n3 -1.0508 0.0701 -0.1960\n"
    (tmp_path / "love.txt").write_text(rows)
    with pytest.warns(TideWarning, match="k'_0 is -1, and 0 is used"):
        love = tideformats.love_numbers(tmp_path / "love.txt")
    np.testing.assert_allclose([love.k, love.h], [[0, 0, -0.3054, -0.196], [0, -0.2859, -0.9916, -1.0508]])
    (tmp_path / "love.txt").write_text(rows + "4 -1.05 0.06 -1\n")
    with pytest.raises(InputError, match=r"love\.txt:5: k' of degree 4 is -1"):
        tideformats.love_numbers(tmp_path / "love.txt")
    with pytest.raises(TideError, match="must exceed -1"):
        LoveNumbers("mine", np.array([-1.0, 0, -0.3]))


@pytest.mark.parametrize(
    ("name", "wave", "bias"),  # from the tables of pyTMD and GROOPS
    [
        ("MK3", "365.555", 90),
        ("2MK3", "345.555", -90),
        ("MO3", "345.555", -90),
        ("SK3", "383.555", 0),  # as R3, whose line it shares
        ("MSN2", "283.455", 0),
        ("2MS6", "673.555", 0),
        ("alf2", "254.556", 180),
        ("delta2", "257.555", 0),
        ("ksi2", "283.655", 0),
        ("lmb2", "263.655", 180),
        ("2t2", "271.557", 0),
        ("l2'", "265.555", -90),
    ],
)
def test_names(name, wave, bias):
    assert (str(names.resolve(name)), Options().bias(names.resolve(name))) == (wave, bias)


@pytest.mark.parametrize("name", names._PARENTS)
def test_a_compound_wave_is_the_sum_of_its_parents(name):
    line = names.resolve(name)
    assert sum(sign * np.array(parent) for sign, parent in names.parents(line, name)).tolist() == list(line)


@pytest.mark.parametrize(("name", "other"), [("M3", 0), ("T3", 180), ("S3", 0), ("R3", 180)])
def test_a_disputed_bias_warns(name, other):
    with pytest.warns(TideWarning, match=f"the bias of {name} is disputed.*--bias {name}={other}"):
        assert Options().bias(names.resolve(name)) == 180 - other


def schureman(wave, node):
    """f exp(i u), from the series in the longitude N of the Moon's node (Doodson 1928; Pugh 1987, Table 4.3)."""
    f, u = {
        "M2": ([1.0004, -0.0373, 0.0002], [-2.14, 0]),
        "K1": ([1.0060, 0.1150, -0.0088], [-8.86, 0.68]),
        "O1": ([1.0089, 0.1871, -0.0147], [10.80, -1.34]),
        "K2": ([1.0241, 0.2863, 0.0083], [-17.74, 0.68]),
    }[wave.removeprefix("-")]
    factor = np.dot(f, np.cos(np.arange(3) * node)) * np.exp(1j * np.radians(np.dot(u, np.sin([node, 2 * node]))))
    return factor.conj() if wave.startswith("-") else factor


@pytest.mark.parametrize("node", [0.0, 1.0, 2.5])  # N = 0 was in 2006
@pytest.mark.parametrize(
    ("wave", "parents"),
    [
        ("MKS2", "M2 K2"),
        ("2SM2", "-M2"),
        ("MSN2", "M2 -M2"),
        ("MK3", "M2 K1"),
        ("MO3", "M2 O1"),
        ("2MK3", "M2 M2 -K1"),
        ("SK3", "K1"),
        ("2MS6", "M2 M2"),
    ],
)
def test_nodal_factors_of_compound_waves(wave, parents, node):
    model = random_model([wave], 2)
    model = tideformats.TideModel([tideformats.Wave(wave, 2, wave)], model.coefficients)
    admittance = tideformats.with_admittance(model, "nodal").admittance
    found = admittance.matrix[0] @ np.exp([-1j * line.node * node for line in admittance.lines])
    assert found == pytest.approx(np.prod([schureman(parent, node) for parent in parents.split()]), abs=0.01)


def test_diff_says_what_differs(cli):
    cli("convert builtin:schwiderski linear.nc --to netcdf --admittance linear")
    said = cli("diff builtin:schwiderski linear.nc", status=1).out
    assert "The admittances differ" in said
    assert "agree within" in said
    assert "beyond" not in said
    cli("convert builtin:schwiderski air.nc --to netcdf --s2-atmosphere")
    (difference,) = cli("diff builtin:schwiderski air.nc --json", status=1).json["differences"]
    assert difference.startswith("The coefficients of S2 differ beyond")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("stokes.dat", "Om1   2   1", "Om1 2700  1"),
        ("groops.xml", ">4</dim", ">2701</dim"),
        ("icgem-matrix/sample_145.555_o1_cos.gfc", "gfc     3    3", "gfc  6000    3"),
    ],
)
def test_a_few_rows_of_a_high_degree_are_refused(tmp_path, name, old, new):
    path = edited(FIXTURES / name, tmp_path, old, new)
    if path.suffix == ".gfc":
        edited(path, tmp_path, "max_degree             3", "max_degree 6000")
    with pytest.raises(InputError, match="too few rows for degree"):
        (tideformats.read_field if path.suffix == ".gfc" else tideformats.read)(path)


@pytest.mark.parametrize("name", ["stokes.dat", "csr.tid", "aod1b.asc", "groops.txt", "groops.xml", "field.gfc"])
@pytest.mark.parametrize("fault", [lambda line: line[: len(line) // 8], lambda line: f"{line} 1.0 <"])
def test_a_faulty_last_line_with_its_newline_is_not_called_cut_short(tmp_path, name, fault):
    *lines, last = (FIXTURES / name).read_text().splitlines()
    last = "</grops>" if name == "groops.xml" else fault(last)
    (tmp_path / name).write_text("\n".join([*lines, last, ""]))
    with pytest.raises(InputError, match=f"{name}:{len(lines) + 1}: (?!the file is cut short)"):
        (tideformats.read_field if name == "field.gfc" else tideformats.read)(tmp_path / name)


#: The folders of the reference data in which each kind of ours may be found.
HOMES = {
    "tide model": "aod1b aod1b-s3 csr groops groops-binary heights icgem-matrix programs stokes tables",
    "admittance": "groops groops-binary potential tables",
    "part of a tide model": "icgem-matrix",
    "gravity field": "icgem",
    "cotidal grids": "grids",
    "mask": "grids",
    "catalogue": "potential",
    "Love numbers": "love",
    "ocean pole coefficients": "pole",
}


@pytest.mark.slow
def test_recognition_makes_no_false_claim(data):
    claims = []
    for folder in [*(path for path in data.iterdir() if path.is_dir()), DATA.parent / "tables"]:
        for path in (path for path in folder.rglob("*") if path.is_file() and "_sin" not in path.name):
            found = registry.identify(Source.of(path))
            is_a_table_of_numbers = path.name.startswith(("iers-table-6.5", "iers-solid", "fes2004-m2"))
            if (
                found
                and found.kind in HOMES
                and (folder.name not in HOMES[found.kind].split() or is_a_table_of_numbers)
            ):
                claims.append((path.name, found.name))
    assert claims == []

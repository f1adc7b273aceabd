"""Our files, taken apart by the columns and rules of the programs that must load them."""

import numpy as np
import pytest
from support import hours, random_model, relative

import synthesis
import tideformats
from tideformats import TideModel, Wave


def header(path):
    lines = path.read_text().splitlines()
    return {line[:30]: line for line in lines[: lines.index("END OF HEADER")]}


def test_aod1b_by_the_columns_of_groops(tmp_path):
    model = random_model(["056.554", "Msqm", "K1", "Eps2", "MKS2"], 3).edited("x" * 200).edited("a short edit")
    tideformats.write(model, tmp_path / "set", "aod1b")
    waves = []
    for path in sorted((tmp_path / "set").iterdir()):
        lines = {key.strip(): line for key, line in header(path).items()}
        assert int(lines["SOFTWARE VERSION"][50:52]) == 6
        assert (float(lines["CONSTANT GM [M^3/S^2]"][31:53]), int(lines["MAXIMUM DEGREE"][32:35])) == (model.gm, 3)
        assert int(lines["TIME FIRST OBS (YEAR START)"][31:]) < int(lines["TIME LAST OBS (YEAR END)"][31:])
        assert len(lines) == int(lines["NUMBER OF HEADER RECORDS"][31:])
        assert max(map(len, lines.values())) < 124
        assert [line[41:44] for line in path.read_text().splitlines() if line.startswith("DATA SET")] == ["cos", "sin"]
        waves.append(lines["PARTIAL TIDE"][31:35].strip().lower())
    assert waves == ["dlt2", "eps2", "k1", "msqm", "sa"]
    back = tideformats.read(tmp_path / "set")
    assert tideformats.compare(model, back).within(1e-8)
    assert back.provenance.edits == ("a short edit",)


def test_aod1b_has_the_keys_of_gfz(data, tmp_path):
    published = data / "aod1b/AOD1B_ATM_S1_06.degree4.asc"
    tideformats.write(published, tmp_path / "s1.asc", "aod1b")
    ours, theirs = header(tmp_path / "s1.asc"), header(published)
    assert list(ours) == list(theirs)
    for key in ("SOFTWARE VERSION", "PARTIAL TIDE", "NUMBER OF DATA RECORDS", "MAXIMUM DEGREE", "NUMBER OF DATA SETS"):
        assert ours[f"{key:<30}"] == theirs[f"{key:<30}"]


def from_degree_three():
    values = random_model(["M2"], 6).coefficients.copy()
    values[..., :6] = 0
    return TideModel([Wave("M2", 6, min_degree=3)], values)


MODELS = [lambda: tideformats.read("builtin:schwiderski"), from_degree_three]


@pytest.mark.parametrize("make", MODELS)
def test_a_table_has_every_row_from_degree_two(tmp_path, make):
    model = make()
    tideformats.write(model, tmp_path / "table.dat", "iers-stokes")
    rows = [line.split() for line in (tmp_path / "table.dat").read_text().splitlines()[4:]]
    found = {(int(row[2]), int(row[3])) for row in rows if row[1] == "M2"}
    assert found == {(n, m) for n in range(2, 7) for m in range(n + 1)}


@pytest.mark.slow
@pytest.mark.parametrize("format", ["iers-stokes", "fes-heights"])
@pytest.mark.parametrize("make", MODELS)
def test_orekit_loads_a_table_that_lacked_rows(orekit, tmp_path, make, format):
    model, times = make(), hours("2008-07-03", 4, 5.0)
    tideformats.write(model, tmp_path / "table.dat", format)
    theirs = orekit.evaluate(tmp_path / "table.dat", times)[:, 0, 3:]
    ours = synthesis.Synthesizer(model).stokes(times).C.to_numpy()
    assert relative(theirs, ours[:, -theirs.shape[1] :]) < (1e-5 if format == "iers-stokes" else 5e-3)
    assert np.isfinite(theirs).all()

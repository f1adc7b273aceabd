"""conform check and run on BLQ files: other programs' results, short series, and bad input."""

import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import FIXTURES, ROOT, hours

import conformance
from conformance import stations
from conformance.stations.results import displacements_text
from tideformats import TideError

TEXTBOOK = runpy.run_path(str(ROOT / "examples/blq_program.py"))
EXAMPLE = [sys.executable, str(ROOT / "examples/blq_program.py"), "{model}", "{epochs}", "{output}"]
SITES = FIXTURES / "sites.blq"


def states(report):
    return {stage.name: stage.state for stage in report.stages}


def written(folder, times, names, values):
    (folder / "result.csv").write_text(displacements_text(times, names, values))
    return folder / "result.csv"


def textbook_result(folder, times, model=SITES):
    """As the example writes it, with its mistake undone."""
    (folder / "epochs.csv").write_text("\n".join(["epoch", *map(str, times.astype("M8[s]")), ""]))
    TEXTBOOK["main"](model, folder / "epochs.csv", folder / "raw.csv")
    names = list(TEXTBOOK["read_blq"](model))
    values = np.loadtxt(folder / "raw.csv", delimiter=",", skiprows=1, usecols=(2, 3, 4)) * [1, -1, -1]
    return names, values.reshape(len(times), len(names), 3)


@pytest.mark.parametrize("site", ["onsala", "reykjavik"])
def test_the_published_output_of_hardisp(data, tmp_path, site):
    """Its columns are up, south and west."""
    model, times = data / "hardisp/hardisp.blq", hours("2009-06-25T01:10:45", 24)
    values = np.loadtxt(data / f"hardisp/expected_{site}.txt")[:, None]
    report = stations.check(model, written(tmp_path, times, [site], values * [1, -1, -1]))
    assert report.passed, str(report)
    assert any("1 of the file's 2 sites" in limit for limit in report.limits)
    assert stations.check(model, written(tmp_path, times, [site], values)).ids() == {"component-sign"}
    exchanged = values[..., [0, 2, 1]] * [1, -1, -1]
    assert stations.check(model, written(tmp_path, times, [site], exchanged)).ids() == {"rows-exchanged"}


def test_the_time_scale_of_the_result_counts(data, tmp_path):
    model, tt = data / "hardisp/hardisp.blq", hours("2009-06-25T01:11:51.184", 24)
    values = np.loadtxt(data / "hardisp/expected_reykjavik.txt")[:, None] * [1, -1, -1]
    result = written(tmp_path, tt, ["REYKJAVIK"], values)
    assert stations.check(model, result, scale="tt").passed
    assert stations.check(model, result).ids() == {"time-scale"}


@pytest.mark.slow
def test_orekit_passes_with_no_finding(orekit):
    from conformance.adapters.orekit_loading import evaluate

    report = stations.run(lambda model, times: evaluate(model, times)[1])
    assert not report.findings, str(report)
    assert set(states(report).values()) == {"right"}


@pytest.mark.slow
def test_a_program_around_a_c_library_is_explained_in_full(tmp_path):
    build = ["cc", "-o", tmp_path / "program", ROOT / "examples/blq_rtklib.c", "-lRTKLib", "-lm"]
    if not shutil.which("cc") or subprocess.run(build, capture_output=True).returncode:
        pytest.skip("needs a C compiler and librtklib-dev")
    report = stations.run([str(tmp_path / "program"), *EXAMPLE[2:]], admittance="none")
    assert not report.findings, str(report)


@pytest.mark.parametrize(("count", "step"), [(1, 1), (24, 1), pytest.param(1500, 6, marks=pytest.mark.slow)])
def test_a_sound_series_of_any_length_gets_no_error(tmp_path, count, step):
    times = hours("2015-03-01", count, step)
    report = stations.check(SITES, written(tmp_path, times, *textbook_result(tmp_path, times)))
    assert report.passed, str(report)
    assert any("do not separate" in limit for limit in report.limits) or count > 24


@pytest.mark.slow
def test_one_wrong_epoch_in_a_long_series_is_found(tmp_path):
    times = hours("2015-03-01", 3000)
    names, values = textbook_result(tmp_path, times)
    values[1234] = 0
    report = stations.check(SITES, written(tmp_path, times, names, values))
    assert report.ids() == {"unexplained"}
    assert "2015-04-21T10:00:00" in report.findings[0].message


def test_our_own_series_passes_with_repeated_names_and_air_tides(cli, data):
    for name in ("fes2004_cmc_gogps.blq", "ginan_atmospheric_S1_S2.blq"):
        cli("loading", data / "blq" / name, "--start 2020-01-01 --end 2020-01-02 --step 2h -o own.csv --force")
        assert not stations.check(data / "blq" / name, "own.csv").findings


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["2020-01-01T00:00:00,NOWHERE,0,0,0"], r"result.csv:2: the BLQ file has no site NOWHERE"),
        (["2020-01-01T00:00:00,{0},0,0,0"] * 2, r"result.csv:3: this site and epoch"),
        (["2020-01-01T00:00:00,{0},0,0,0", "2020-01-01T01:00:00,{1},0,0,0"], r"result.csv:2: this epoch has 1 of"),
        (["2020-01-01T00:00:00,{0},nan,0,0"], r"result.csv:2: "),
    ],
)
def test_a_damaged_result_is_refused(tmp_path, rows, message):
    text = "\n".join(["epoch,name,up,north,east", *rows, ""]).format(*TEXTBOOK["read_blq"](SITES))
    (tmp_path / "result.csv").write_text(text)
    with pytest.raises(TideError, match=message):
        stations.check(SITES, tmp_path / "result.csv")


@pytest.mark.parametrize(
    ("program", "id"),
    [
        (lambda model, times: 1 / 0, "program-crashed"),
        (lambda model, times: np.ones((len(times), 3)), "program-output"),
        (lambda model, times: np.zeros((len(times), 28, 3)), "program-output"),
        ([sys.executable, "-c", "pass", "{output}"], "program-output"),
    ],
)
def test_a_program_without_a_usable_result_fails(program, id):
    assert conformance.run(program, "blq").ids() == {id}


@pytest.mark.slow
def test_the_commands(cli):
    options = "--json --html page.html --junit tests.xml --reproducers cases"
    assert cli("conform run --format blq --command", [shlex.join(EXAMPLE)], options, status=1).ids() == {
        "component-sign"
    }
    assert "component-sign" in Path("page.html").read_text()
    case = Path("cases/1-component-sign")
    assert not cli("conform check --json", case / "model.blq", case / "expected.csv").ids()
    mistaken = cli("conform check --json", case / "model.blq", case / "with-this-mistake.csv", status=1)
    assert mistaken.ids() == {"component-sign"}
    cli("conform export exported --format blq")
    assert cli("conform check exported/model.blq exported/expected.csv --json").json["findings"] == []

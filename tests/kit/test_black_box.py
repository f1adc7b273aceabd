"""conform run against wrong programs that share no code with the diagnosis."""

import os
import shlex
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from plain.mistakes import FORMATS, MISTAKES, pairs, singles
from plain.program import Program
from support import ROOT, relative

import conformance
from synthesis import read_track

LONG = os.environ.get("TIDEFORMATS_PROFILE") == "long"


def command(code):
    return ["--command", f"{shlex.quote(sys.executable)} -c {shlex.quote(code)} {{model}} {{epochs}} {{output}}"]


@pytest.mark.parametrize("format", FORMATS)
def test_correct_programs_get_no_error(format):
    assert not conformance.run(Program(format), format).findings
    report = conformance.run(Program(format, "utc", "six-digits", "other-love", "zonal-sine"), format)
    notes = {"sidereal-from-utc", *["other-constants"] * (format in ("fes-heights", "schwiderski"))}
    if format != "icgem-matrix":  # In a .gfc file S(n,0) is zero already.
        notes.add("zonal-sine")
    assert (report.ids(), report.ids("note")) == (set(), notes)


def in_turn():
    """Each mistake in one of its formats."""
    return [(formats[place % len(formats)], name) for place, (name, (_, formats)) in enumerate(MISTAKES.items())]


@pytest.mark.slow
@pytest.mark.parametrize(("format", "mistake"), singles() if LONG else in_turn())
def test_a_mistake_gets_exactly_its_finding(format, mistake):
    report = conformance.run(Program(format, mistake), format, max_degree=60 if LONG or mistake == "degree-50" else 6)
    assert report.ids() == {MISTAKES[mistake][0]}
    assert report.launches <= 20
    assert report.findings[0].reproducer


@pytest.mark.slow
@pytest.mark.parametrize("part", range(4))
def test_nine_in_ten_pairs_of_mistakes_get_both(part):
    chosen = pairs()[part :: 4 if LONG else 151]
    found = [conformance.run(Program(*pair), pair[0]).ids() == {MISTAKES[m][0] for m in pair[1:]} for pair in chosen]
    assert np.mean(found) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        ("unit-10", "10 times the right one"),
        ("clock-tt", "TT taken for UTC"),
        ("clock-gps", "GPS time taken for UTC"),
        ("clock-18", "18.0 s behind"),
        ("schmidt", "Schmidt"),
        ("orthonormal", "Orthonormal"),
        ("backwards", "backwards"),
        ("odd-o1", "O1 (145.555) gain 1.0500, phase +11.46 deg"),
    ],
)
def test_a_finding_says_which(mistake, said):
    assert said in conformance.run(Program("iers-stokes", mistake), "iers-stokes", max_degree=6).findings[0].message


def test_a_negated_s_is_the_same_function_as_swapped_columns():
    report = conformance.run(Program("iers-stokes", "s-negated"), "iers-stokes")
    assert (report.ids(), report.ids("note")) == ({"retrograde-swapped"}, {"sine-sign"})


@pytest.mark.parametrize(
    ("format", "mistake"),
    [
        ("fes-heights", "bias-omitted"),
        ("schwiderski", "condon-shortley"),
        ("iers-stokes", "by-name"),
        ("icgem-matrix", "admittance-missing"),
    ],
)
@pytest.mark.slow
def test_the_minimal_case_reproduces_the_mistake(tmp_path, format, mistake):
    (finding,) = conformance.run(Program(format, mistake), format, orbit="lageos").findings
    for name, content in finding.reproducer.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    times, _ = read_track(tmp_path / "epochs.csv")
    results = []
    for file, mistakes in (("expected.csv", ()), ("with-this-mistake.csv", (mistake,))):
        rows = pd.read_csv(tmp_path / file)
        c, s = Program(format, *mistakes)(next(tmp_path.glob("model*")), times)
        results.append(rows[["C", "S"]].to_numpy().T)
        assert relative(np.array([c, s])[:, pd.factorize(rows.epoch)[0], rows.n, rows.m], results[-1]) < 1e-3
    assert relative(*results) > 0.05
    assert finding.orbit_mm > 0 or mistake in ("by-name", "admittance-missing")


@pytest.mark.slow
def test_the_example_is_caught_in_every_kind_of_report(cli, tmp_path):
    example = f"{shlex.quote(sys.executable)} {ROOT}/examples/wrong_program.py {{model}} {{epochs}} {{output}}"
    options = "--format fes-heights --max-degree 6 --json"
    outcome = cli(
        "conform run", options, "--html r.html --junit r.xml --reproducers cases --command", [example], status=1
    )
    assert outcome.ids() == {"bias-reversed"}
    assert "165.555" in outcome.json["findings"][0]["waves"]
    assert ElementTree.parse(tmp_path / "r.xml").find(".//failure").get("type") == "bias-reversed"
    assert "<svg" in (tmp_path / "r.html").read_text()
    assert (tmp_path / "cases/1-bias-reversed/model.dat").is_file()
    assert not cli("conform run", options, "--command", [example + " --right"]).json["findings"]


@pytest.mark.parametrize(
    ("code", "id", "said"),
    [
        ("raise SystemExit('no licence')", "program-crashed", "exit status 1. Its last words: no licence"),
        ("import time; time.sleep(600)", "program-timeout", "stopped after 3 s"),
        ("while True: print('x' * 999)", "program-timeout", "stopped after 3 s"),
        ("pass", "program-output", "no output file"),
        ("import sys; open(sys.argv[3], 'w').write('rubbish')", "program-output", "no header row"),
        (
            "import sys; open(sys.argv[3], 'w').write('epoch,n,m,C,S\\n2001-03-05,2,0,nan,0\\n')",
            "program-output",
            "output.csv:2",
        ),
        (
            "import sys; open(sys.argv[3], 'w').write('epoch,n,m,C,S\\n2001-03-05,2,0,1,0\\n')",
            "program-output",
            "lacks 96",
        ),
    ],
)
def test_a_failing_program_gets_a_clear_report(cli, code, id, said):
    outcome = cli("conform run --format iers-stokes --json --timeout 3", command(code), status=1)
    assert (outcome.ids(), outcome.json["launches"]) == ({id}, 1 if id == "program-timeout" else 2)
    assert said in outcome.json["findings"][0]["message"]


def test_a_program_that_does_not_exist_is_bad_usage(cli):
    assert "cannot be started" in cli("conform run --format iers-stokes --command ./absent", status=2).err


def test_what_a_program_prints_stays_text(cli, tmp_path):
    code = r"raise SystemExit('\x1b[2J<script>alert(1)</script> ]]> & [red]')"
    outcome = cli("conform run --format iers-stokes --html r.html --junit r.xml", command(code), status=1)
    assert "\x1b" not in outcome.out
    assert "<script>alert(1)</script> ]]> & [red]" in ElementTree.parse(tmp_path / "r.xml").find(".//failure").text
    assert "<script" not in (tmp_path / "r.html").read_text()


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.slow
def test_exported_cases_are_what_the_plain_evaluator_gives(cli, tmp_path, format):
    for force in ("", "--force"):
        cli("conform export cases --max-degree 8 --format", format, force)
    folders = [folder for folder in (tmp_path / "cases").iterdir() if folder.is_dir()]
    assert len(folders) >= 5
    for folder in folders:
        for file, habits in (("expected.csv", ()), ("expected-utc.csv", ("utc",))):
            rows = pd.read_csv(folder / file)
            plain = np.array(
                Program(format, *habits)(next(folder.glob("model*")), read_track(folder / "epochs.csv")[0])
            )
            assert relative(plain[:, pd.factorize(rows.epoch)[0], rows.n, rows.m], rows[["C", "S"]].to_numpy().T) < 3e-5


@pytest.mark.slow
def test_the_helper_passes_a_right_function_and_shrinks_a_wrong_one():
    conformance.assert_conforms(Program("fes-heights"), "fes-heights", examples=10)
    with pytest.raises(AssertionError, match="bias-omitted") as failure:
        conformance.assert_conforms(Program("fes-heights", "bias-omitted"), "fes-heights")
    assert "165.555 K1    2   0" in str(failure.value)
    assert "255.555" not in str(failure.value)


@pytest.mark.parametrize("format", ["iers-stokes", "fes-heights"])
@pytest.mark.slow
def test_orekit_passes(orekit, cli, format):
    adapter = f"{shlex.quote(sys.executable)} -m conformance.adapters.orekit {{model}} {{epochs}} {{output}}"
    outcome = cli("conform run --json --max-degree 20 --timeout 300 --format", format, "--command", [adapter])
    assert outcome.ids("note") - {"other-constants"} == {"zonal-sine"}

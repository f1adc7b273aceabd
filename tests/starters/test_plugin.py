"""The pytest plugin, in another project's test run."""

import subprocess
import sys
import tomllib
from xml.etree import ElementTree

import pytest
from support import ROOT

THEIR_TESTS = f"""
import sys

WRONG = [sys.executable, {str(ROOT / "examples/wrong_program.py")!r}, "{{model}}", "{{epochs}}", "{{output}}"]

def test_wrong(tide_kit):
    tide_kit.run(WRONG, "fes-heights", max_degree=4)

def test_sound_model(tide_kit):
    assert tide_kit.validate("builtin:schwiderski").passed

def test_accepted(tide_kit):
    tide_kit.run([sys.executable, "-c", "raise SystemExit(3)"], "iers-stokes", accept="program-crashed")

def test_stale(tide_kit):
    tide_kit.validate("builtin:schwiderski", accept=["unit-magnitude"])

def test_unrelated():
    raise AssertionError
"""


def their_pytest(folder, tests, *options):
    """With the plugin that pyproject.toml declares, whether or not this checkout is installed."""
    (folder / "test_theirs.py").write_text(tests)
    plugins = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["pytest11"]
    words = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", "-p", plugins["tideformats"], *options]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True)


@pytest.mark.slow
def test_findings_become_failures_pages_and_properties(tmp_path):
    options = ["--strict-markers", "-m", "tide_conformance", "--junitxml=junit.xml", "--tide-reports=pages"]
    outcome = their_pytest(tmp_path, THEIR_TESTS, *options)
    cases = {case.get("name"): case for case in ElementTree.parse(tmp_path / "junit.xml").iter("testcase")}
    failed = {name for name, case in cases.items() if case.find("failure") is not None}
    assert (set(cases) - failed, failed) == ({"test_sound_model", "test_accepted"}, {"test_wrong", "test_stale"})
    assert "the kit found bias-" in cases["test_wrong"].find("failure").get("message")
    assert "does not find unit-magnitude" in outcome.stdout
    assert cases["test_accepted"].find("properties/property").get("name") == "error: program-crashed"
    assert "bias-" in (tmp_path / "pages/test_theirs-py-test_wrong.html").read_text()


def test_it_costs_other_projects_no_import(tmp_path):
    test = "import sys\ndef test():\n    assert not {'numpy', 'tideformats', 'synthesis'} & set(sys.modules)"
    outcome = their_pytest(tmp_path, test)
    assert outcome.returncode == 0, outcome.stdout

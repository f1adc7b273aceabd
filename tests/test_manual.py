"""The manual's examples run, its links lead somewhere, and it names what the packages export."""

import importlib
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest
from support import DATA, ROOT

from tideformats.cli import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIALS = sorted((ROOT / "docs/tutorials").glob("*.md"))
PUBLISHED = ["stokes/fes2004_Cnm-Snm.dat", "heights/fes2004-with-S1.dat", "tracking/ticon4-island-gauges.csv"]
PUBLISHED += ["orbits/ilrsa.orb.lageos2.160319.v35.sp3", "orbits/grgja203.b08243.e08247.D_S.sp3", "icgem/GGM05S.gfc"]
PUBLISHED += [f"grids/fes2004-1deg/{wave}_tide.nc" for wave in ("M2", "K1", "O1")]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [line for line in lines if line.startswith("tideformats ")]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in (ROOT / "fixtures", ROOT / "examples", *(DATA / name for name in PUBLISHED)):
        (tmp_path / path.name).symlink_to(path)


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_run(page, cli, folder, request):
    if any(name.rpartition("/")[2] in line for name in PUBLISHED for line in commands(page)):
        request.getfixturevalue("data")
    printed = ""
    for line in commands(page):
        words = shlex.split(line.replace("'python ", f"'{sys.executable} "), comments=True)
        outcome = cli(words[1:], status=int(line.partition("# status ")[2][:1] or 0))
        printed += outcome.out + outcome.err
    shown = [line for block in blocks(page, "text") for line in block.splitlines()]
    assert [line for line in shown if line not in printed] == []


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_the_python_runs(page, folder):
    for block in blocks(page, "python"):
        names = {}
        exec(block, names)
        assert len(names) > 1


def test_the_integrator_example_runs(capsys):
    runpy.run_path(str(ROOT / "examples/integrate_orbit.py"))
    assert 0.01 < float(capsys.readouterr().out.split()[-2]) < 10


@pytest.mark.slow
@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.name)
def test_a_tutorial_runs_as_printed(page):
    if "gfortran" in page.read_text() and not (shutil.which("gfortran") and shutil.which("make")):
        pytest.skip("needs gfortran and make")
    command = [sys.executable, ROOT / "tools/run_tutorial.py", page, *[DATA] * DATA.is_dir()]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_the_gallery_is_drawn_by_its_script(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples/gallery.py", "builtin:schwiderski", tmp_path], check=True)
    shown = re.findall(r"images/(\w+\.png)", (ROOT / "docs/gallery.md").read_text())
    assert set(shown) <= {picture.name for picture in tmp_path.iterdir()}


@pytest.mark.parametrize("page", [*PAGES, *TUTORIALS], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https://)([^)#]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("package", ["tideformats", "synthesis", "conformance"])
def test_the_reference_has_every_public_name(package):
    module = importlib.import_module(package)
    section = (ROOT / "docs/python.md").read_text().split(f"## {package}\n")[1].split("\n## ")[0]
    assert [name for name in module.__all__ if f"`{name}`" not in section or not getattr(module, name).__doc__] == []


@pytest.mark.parametrize("package", ["tideformats", "tideformats.plots", "synthesis", "conformance"])
def test_every_public_name_has_an_example(package):
    """pytest runs the examples themselves, as doctests."""
    module = importlib.import_module(package)
    values = {name: getattr(module, name) for name in module.__all__}
    assert [name for name, value in values.items() if callable(value) and ">>>" not in value.__doc__] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    assert f"Usage: tideformats {name}" in cli(name, "--help").out
    assert f"`{name}`" in (page := (ROOT / "docs/command-line.md").read_text()) or f"tideformats {name}" in page

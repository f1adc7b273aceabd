"""What the project says of itself in its other files is true."""

import re
import tomllib

from support import ROOT

import tideformats


def test_the_oldest_tested_versions_are_the_floors():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needed = project["dependencies"] + [r for extra in ("grids", "dask", "plot", "properties") for r in extras[extra]]
    floors = {re.sub(r"\[.*\]", "", requirement).replace(">=", "==") for requirement in needed if ">=" in requirement}
    assert floors <= set((ROOT / "constraints-oldest.txt").read_text().splitlines())


def test_the_citation_names_this_version():
    assert f"version: {tideformats.__version__}" in (ROOT / "CITATION.cff").read_text().splitlines()

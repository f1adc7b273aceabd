import importlib.util
import io
import json
import shutil
from typing import NamedTuple

import pandas as pd
import pytest
from packaging.version import Version
from support import DATA

import tideformats
from tideformats.cli import run

# Before 3.1, pandas rounds the last digit of a number wrongly unless it is told not to.
EXACTLY = {"float_precision": "round_trip"} if Version(pd.__version__) < Version("3.1") else {}


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip("needs the published files in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def fes(data):
    """The published Stokes file, as it is written."""
    return tideformats.read(data / "stokes/fes2004_Cnm-Snm.dat")


@pytest.fixture(scope="session")
def fes_heights(data):
    return tideformats.read(data / "heights/fes2004-with-S1.dat")


@pytest.fixture(scope="session")
def orekit():
    if not (shutil.which("java") and importlib.util.find_spec("orekit_jpype")):
        pytest.skip("needs Java and the extra orekit")
    from conformance.adapters import orekit

    orekit.java()
    return orekit


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def table(self):
        return pd.read_csv(io.StringIO(self.out), **EXACTLY)

    def ids(self, severity="error"):
        return {finding["id"] for finding in self.json["findings"] if finding["severity"] == severity}


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. A string is split at blanks; a path or a list is not."""
    monkeypatch.chdir(tmp_path)

    def command(*parts, status=0):
        words = [
            word for p in parts for word in (p.split() if isinstance(p, str) else p if isinstance(p, list) else [p])
        ]
        outcome = Outcome(run(list(map(str, words))), *capsys.readouterr())
        assert status is None or outcome.status == status, outcome.err + outcome.out
        return outcome

    return command

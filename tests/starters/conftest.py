import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from conformance.starters import write_starter

TOOLS = {"python": [], "c": ["make", "cc"], "fortran": ["make", "gfortran"], "matlab": ["octave"]}
#: Warnings are errors, and a step outside an array is caught.
STRICT = {"c": "CFLAGS=-O2 -Werror", "fortran": "FFLAGS=-O2 -Werror -fcheck=bounds,do,mem,pointer"}


@dataclass(frozen=True)
class Program:
    language: str
    command: list

    def start(self, model, epochs, output):
        words = [*self.command[:-3], str(model), str(epochs), str(output)]
        return subprocess.run(words, capture_output=True, text=True, errors="replace", timeout=300)

    def table(self, model, folder, rows):
        """The numbers that it writes for these lines of an epochs file."""
        epochs, output = Path(folder) / "epochs.csv", Path(folder) / "output.csv"
        epochs.write_bytes("\n".join([*rows, ""]).encode())
        outcome = self.start(model, epochs, output)
        assert outcome.returncode == 0, outcome.stderr
        return np.array([line.split(",")[1:] for line in output.read_text().splitlines()[1:]], float)


@pytest.fixture(
    scope="session", params=["c", *(pytest.param(name, marks=pytest.mark.slow) for name in TOOLS if name != "c")]
)
def starter(request, tmp_path_factory):
    language = request.param
    if lacking := [tool for tool in TOOLS[language] if not shutil.which(tool)]:
        pytest.skip(f"needs {' and '.join(lacking)}")
    folder = tmp_path_factory.mktemp("starters") / f"in {language}"
    words = shlex.split(write_starter(folder, language))
    if language in STRICT:
        built = subprocess.run(["make", "-C", folder, STRICT[language]], capture_output=True, text=True)
        assert built.returncode == 0, built.stderr
    if language == "python":
        words[:1] = [sys.executable, "-W", "error::RuntimeWarning", "-W", "error::DeprecationWarning"]
    return Program(language, words)

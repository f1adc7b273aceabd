"""Small evaluators of an ICGEM + matrix set, for users to paste into their own software. Each has a folder here."""

from __future__ import annotations

import re
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from tideformats.errors import TideError
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

_SOURCE_SUFFIXES = (".c", ".h", ".f90", ".m", ".py")
_BUILT = re.compile(r"tides(\.exe)?|.*\.(mod|pyc)|__pycache__")
_README = """\
An evaluator of ocean and air tide models, in {needs}.

It reads an ICGEM + matrix set, and gives the Stokes coefficients or the acceleration at a point.
Copy what you need into your own software. It is part of tideformats, under the Apache License 2.0.

{contents}

In this folder:

{steps}

Epochs are UTC, from 1972 on, and sidereal time is taken from UTC. Positions and accelerations are Earth-fixed,
in m and m/s^2, from degree 2. The last leap second that it knows is that of 2016-12-31.
Equation numbers are those of the IERS Conventions (2010).
"""


@dataclass(frozen=True)
class Starter:
    folder: str
    needs: str
    #: What each file is for, in the order in which to read them.
    contents: dict[str, str]
    #: The file that is started, and the words that go before it.
    program: str
    interpreter: tuple[str, ...] = ()

    def files(self) -> list[Path]:
        paths = (Path(__file__).parent / self.folder).iterdir()
        return sorted(path for path in paths if path.suffix in _SOURCE_SUFFIXES or path.name == "Makefile")

    def command(self, destination: PathLike) -> str:
        """For ``conform run``."""
        path = (Path(destination) / self.program).as_posix()
        if "/" not in path or path.startswith("-"):
            path = f"./{path}"
        return shlex.join([*self.interpreter, path]) + " {model} {epochs} {output}"

    def steps(self, destination: PathLike) -> list[str]:
        """The shell commands that build and test it."""
        build = [] if self.interpreter else [shlex.join(["make", "-C", Path(destination).as_posix()])]
        test = f"tideformats conform run --format icgem-matrix --command {shlex.quote(self.command(destination))}"
        return [*build, test]

    def readme(self) -> str:
        contents = "\n".join(f"  {name:<22}{purpose}" for name, purpose in self.contents.items())
        steps = "\n".join(f"  {step}" for step in self.steps("."))
        return _README.format(needs=self.needs, contents=contents, steps=steps)


def _python() -> str:
    """The word that starts this Python, which is known to have numpy."""
    found = shutil.which("python")
    return "python" if found and Path(found).parent == Path(sys.executable).parent else sys.executable


_STAGES = "time, arguments, factors, sum and acceleration"
_READER = "reading the set"
_DRIVER = "the program for `conform run`, and the template for wrapping a routine of your own"
_LINES = "lines, words and numbers of a text file, with errors that name the line"

STARTERS = {
    "python": Starter(
        "python",
        "Python 3.10 or later, with numpy",
        {"tides.py": _STAGES, "tides_read.py": _READER, "driver.py": _DRIVER},
        "driver.py",
        (_python(),),
    ),
    "c": Starter(
        "c",
        "C99",
        {"tides.h, tides.c": _STAGES, "tides_read.c": _READER, "text.h, text.c": _LINES, "driver.c": _DRIVER},
        "tides",
    ),
    "fortran": Starter(
        "fortran",
        "Fortran 2008",
        {
            "tides.f90": _STAGES,
            "tides_read.f90": _READER,
            "text_files.f90": _LINES,
            "driver.f90": _DRIVER,
            "folders.f90": "finding the file list in a folder, for the driver",
        },
        "tides",
    ),
    "matlab": Starter(
        "matlab",
        "MATLAB that also runs in Octave",
        {
            "tides_read.m": f"{_READER}, with tides_lines.m and tides_numbers.m",
            "tides_time.m": "from UTC to UT1 and TT",
            "tides_arguments.m": "Doodson's six arguments",
            "tides_factors.m": "what multiplies each wave's two fields",
            "tides_sum.m": "the Stokes coefficients",
            "tides_acceleration.m": "the acceleration at a point",
            "driver.m": _DRIVER,
            "run_in_octave.m": "hands Octave's command line to the driver",
        },
        "run_in_octave.m",
        ("octave", "--no-window-system", "--norc", "--no-history", "--quiet"),
    ),
}


def starter_in(language: str) -> Starter:
    if language.lower() not in STARTERS:
        raise TideError(f"there are starters in {', '.join(STARTERS)}, but none in {language!r}")
    return STARTERS[language.lower()]


def write_starter(destination: PathLike, language: str, *, force: bool = False) -> str:
    """Write the source of a small evaluator of ICGEM + matrix sets, to paste into one's own software.

    It gives the Stokes coefficients of eq. 6.15 and 6.16 of the IERS Conventions (2010), and their acceleration.

    Args:
        destination: The folder to write. ``make -C`` builds a C or Fortran starter there.
        language: ``"python"``, ``"c"``, ``"fortran"`` or ``"matlab"``, which also runs in Octave.
        force: Replace a starter that is there already, with any changes made to it. Other files are never deleted.

    Returns:
        The command that starts it, as :func:`conformance.run` takes it.

    >>> write_starter("mine", "c")
    'mine/tides {model} {epochs} {output}'
    """
    starter = starter_in(language)
    ours = {"README.txt", *(path.name for other in STARTERS.values() for path in other.files())}
    with Destination(destination, force).folder(lambda name: name in ours or _BUILT.fullmatch(name)) as folder:
        for path in starter.files():
            (folder / path.name).write_bytes(path.read_bytes())
        (folder / "README.txt").write_text(starter.readme(), "utf-8")
    return starter.command(destination)

"""Calling the program under test: a command, without a shell and within a time limit, or a Python function."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import signal
import subprocess
import threading
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from synthesis.time.scales import Times
from tideformats.arrays import Floats, Integers, degrees_orders
from tideformats.errors import InputError, TideError, printable
from tideformats.formats.series import results
from tideformats.text.lines import Text
from tideformats.text.source import Source

TIMEOUT = 60.0
_PLACES = ("{model}", "{epochs}", "{output}")


class ProgramFailure(Exception):
    """The program under test crashed, hung or wrote rubbish. That is a finding, not our error."""

    def __init__(self, id: str, message: str) -> None:
        super().__init__(message)
        self.id = id


def unreadable(error: InputError) -> ProgramFailure:
    return ProgramFailure("program-output", "The output cannot be read: " + str(error).replace("\n ", " |"))


@dataclass(frozen=True, eq=False)
class Launch:
    """What a program is asked for. The model and epochs.csv stand in the folder."""

    folder: Path
    model: Path | None
    #: UTC.
    times: Times
    #: Earth-fixed, in metres, if accelerations are asked for.
    positions: Floats | None
    #: To which coefficients are taken from the answer.
    max_degree: int


#: From a model's path and UTC epochs to C and S, each of shape (time, n, m); or, with the positions as a third
#: argument, to accelerations of shape (time, 3).
Function = Callable[..., Any]


def call_function(function: Function, launch: Launch) -> Floats:
    """``[time, C or S, nm]``, or ``[time, axis]``."""
    places = [] if launch.positions is None else [launch.positions.copy()]
    try:
        given = function(launch.model, launch.times.copy(), *places)
    except Exception as error:
        raise ProgramFailure("program-crashed", f"The function raised {error!r}.") from error
    try:
        values = np.array(given, np.float64)
    except (TypeError, ValueError):
        values = np.zeros(0)
    if places:
        if values.shape != places[0].shape or not np.isfinite(values).all():
            raise ProgramFailure("program-output", "The function must return finite accelerations of shape (time, 3).")
        return values
    if values.ndim != 4 or values.shape[:2] != (2, launch.times.size) or not np.isfinite(values).all():
        raise ProgramFailure("program-output", "The function must return finite C and S, each of shape (time, n, m).")
    lacking = [(0, max(0, launch.max_degree + 1 - size)) for size in values.shape[2:]]
    n, m = degrees_orders(launch.max_degree)
    return np.pad(values.swapaxes(0, 1), ((0, 0), (0, 0), *lacking))[:, :, n, m]


def split_command(command: str, windows: bool = os.name == "nt") -> list[str]:
    r"""Into words, at blanks outside quotes. On Windows a backslash separates folders, and escapes nothing.

    >>> split_command(r'python "C:\my work\prog.py" {model}', windows=True)
    ['python', 'C:\\my work\\prog.py', '{model}']
    """
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if windows:
        words.escape = ""
    return list(words)


def _rows_of(wanted: Times, written: Times) -> Integers:
    """Where each epoch stands in the output. Epochs that repeat must come back in their order."""
    if written.size == wanted.size and (np.abs(written - wanted) <= np.timedelta64(1, "ms")).all():
        return np.arange(wanted.size)
    rows = results.positions_of(wanted, written)
    if (rows < 0).any():
        lacking = wanted[rows < 0].astype("M8[s]")
        message = f"The output lacks {lacking.size} of the {wanted.size} epochs, such as {lacking[0]}."
        raise ProgramFailure("program-output", message)
    if np.unique(rows).size < rows.size:
        raise ProgramFailure("program-output", "The output needs one row for each row of the epochs, in their order.")
    return rows


class Command:
    """A command line with the places {model}, {epochs} and {output}."""

    def __init__(self, command: str | Sequence[str], timeout: float = TIMEOUT) -> None:
        try:
            self._words = split_command(command) if isinstance(command, str) else list(command)
        except ValueError as error:
            raise TideError(f"the command cannot be split into words: {error}") from None
        if not self._words or not 0 < timeout < 1e6:
            raise TideError("a command and a positive time limit are needed")
        self._timeout = timeout
        self.lacks = [place for place in _PLACES if not any(place in word for word in self._words)]

    def _launch(self, paths: dict[str, Path]) -> None:
        words = [re.sub("|".join(map(re.escape, _PLACES)), lambda found: str(paths[found[0]]), w) for w in self._words]
        try:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        except OSError as error:
            raise TideError(
                f"{words[0]} cannot be started: {error.strerror}\n  No shell is used: name the program itself."
            ) from None
        tail = deque[bytes](maxlen=2)  # However much it prints, only the end is kept.
        pipe = process.stdout.fileno() if process.stdout else -1
        reader = threading.Thread(target=lambda: tail.extend(iter(lambda: os.read(pipe, 1 << 16), b"")), daemon=True)
        reader.start()
        try:
            status: int | None = process.wait(self._timeout)
        except subprocess.TimeoutExpired:
            status = None
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
            process.wait()
            reader.join(2)
            if process.stdout and not reader.is_alive():
                process.stdout.close()
        lines = [line for line in b"".join(list(tail)).decode(errors="replace").splitlines() if line.strip()]
        said = f" Its last words: {' | '.join(printable(line, 200) for line in lines[-3:])}" if lines else ""
        if status is None:
            raise ProgramFailure(
                "program-timeout", f"The program timed out: it was stopped after {self._timeout:g} s.{said}"
            )
        if status:
            how = f"was killed by signal {-status}" if status < 0 else f"ended with exit status {status}"
            raise ProgramFailure("program-crashed", f"The program {how}.{said}")
        if not paths["{output}"].is_file():
            hint = f" The command lacks {' and '.join(self.lacks)}." if self.lacks else ""
            raise ProgramFailure("program-output", f"The program wrote no output file.{hint}{said}")

    def output(self, folder: Path, model: Path | None) -> Text:
        """Start the program on the epochs.csv of a folder, and return what it wrote."""
        if model is None and "{model}" not in self.lacks:
            raise TideError("the command has a place {model}, but no --format is given\n  Name the program's format.")
        output = folder / "output.csv"
        self._launch({"{model}": model or Path(), "{epochs}": folder / "epochs.csv", "{output}": output})
        try:
            return Source("output.csv", lambda: output.open("rb")).text()
        except InputError as error:
            raise unreadable(error) from None

    def __call__(self, launch: Launch) -> Floats:
        """``[time, C or S, nm]``, or ``[time, axis]``."""
        text = self.output(launch.folder, launch.model)
        try:
            if launch.positions is None:
                written, values = results.read_coefficients(text, "utc", launch.max_degree)
            else:
                written, values = results.read_accelerations(text, "utc")
        except InputError as error:
            raise unreadable(error) from None
        return values[_rows_of(launch.times, written)]

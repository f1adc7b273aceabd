"""Starting another program, without a shell and within a time limit."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import signal
import subprocess
import threading
from collections import deque
from collections.abc import Sequence
from pathlib import Path

from synthesis.time.scales import Times
from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, printable
from tideformats.formats.series import results
from tideformats.text.source import Source

TIMEOUT = 60.0
_PLACES = ("{model}", "{epochs}", "{output}")


class ProgramFailure(Exception):
    """The program under test crashed, hung or wrote rubbish. That is a finding, not our error."""

    def __init__(self, id: str, message: str) -> None:
        super().__init__(message)
        self.id = id


class Command:
    """A command line with the places {model}, {epochs} and {output}."""

    def __init__(self, command: str | Sequence[str], timeout: float = TIMEOUT) -> None:
        try:
            self._words = shlex.split(command) if isinstance(command, str) else list(command)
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

    def __call__(self, model: Path, times: Times, max_degree: int) -> Floats:
        """``[time, C or S, nm]``, up to ``max_degree``."""
        output = model.parent / "output.csv"
        self._launch({"{model}": model, "{epochs}": model.parent / "epochs.csv", "{output}": output})
        try:
            text = Source("output.csv", lambda: output.open("rb")).text()
            written, values = results.read_coefficients(text, "utc", max_degree)
        except InputError as error:
            raise ProgramFailure(
                "program-output", "The output cannot be read: " + str(error).replace("\n ", " |")
            ) from None
        rows = results.positions_of(times, written)
        if (rows < 0).any():
            lacking = times[rows < 0].astype("M8[s]")
            message = f"The output lacks {lacking.size} of the {times.size} epochs, such as {lacking[0]}."
            raise ProgramFailure("program-output", message)
        return values[rows]

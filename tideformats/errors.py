"""The errors and warnings that users meet."""

from __future__ import annotations

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType


class TideError(ValueError):
    """A request that cannot be met. The command line prints it and exits with status 2.

    Examples:
        >>> import tideformats
        >>> try:
        ...     tideformats.read("builtin:schwiderski").select("Z9")
        ... except TideError as error:
        ...     print(error)
        unknown wave 'Z9': give its Doodson number, such as 255.555
    """


class InputError(TideError):
    """A fault in a file: its place, its cause, the line itself, and what to do.

    Args:
        source: The file's name.
        cause: What is wrong.
        advice: What to do about it.
        line: The line's number, from 1, if the fault has one.
        quote: That line.

    Examples:
        >>> import tideformats
        >>> try:
        ...     tideformats.read("missing.dat")
        ... except InputError as error:
        ...     print(error.source, "|", error.cause)
        missing.dat | no such file or folder
    """

    def __init__(self, source: str, cause: str, advice: str = "", line: int | None = None, quote: str = "") -> None:
        super().__init__(source, cause, advice, line, quote)
        self.source, self.cause, self.advice, self.line, self.quote = source, cause, advice, line, quote

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}:{self.line}"
        parts = [printable(f"{place}: {self.cause}", 1000), printable(self.quote), self.advice]
        return "\n  ".join(part for part in parts if part)


class TideWarning(UserWarning):
    """Something that may change a result, although the work goes on.

    Examples:
        A batch job that must not go on can make every such warning an error:

        >>> with warnings.catch_warnings(action="error", category=TideWarning):
        ...     warn("3 rows are missing")
        Traceback (most recent call last):
        tideformats.errors.TideWarning: 3 rows are missing
    """


class LossWarning(TideWarning):
    """A conversion could not carry all of a model.

    Examples:
        >>> import tideformats
        >>> model = tideformats.with_admittance(tideformats.read("builtin:schwiderski"), "linear")
        >>> with warnings.catch_warnings(record=True, action="always", category=LossWarning) as caught:
        ...     losses = tideformats.write(model, "main-waves.dat", "iers-stokes")
        >>> str(caught[0].message).partition(",")[0]
        'main-waves.dat: the admittance matrix is lost'
    """


_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def warn(message: str, category: type[TideWarning] = TideWarning) -> None:
    if (messages := _COLLECTED.get()) is None:
        warnings.warn(message, category, stacklevel=3)
    else:
        messages.append(message)


@contextmanager
def quiet() -> Iterator[list[str]]:
    """Collect our warnings instead of issuing them, in this thread alone. ``catch_warnings`` would act on all."""
    messages: list[str] = []
    token = _COLLECTED.set(messages)
    try:
        yield messages
    finally:
        _COLLECTED.reset(token)


def printable(text: str, width: int = 160) -> str:
    """One bounded line without control characters, safe in a terminal and in a file header."""
    line = "".join(char if char.isprintable() else " " for char in text[: width + 1]).strip()
    return line if len(text) <= width else line[: width - 4] + " ..."


def listed(items: list[str], most: int = 8) -> str:
    """Items for a message, with a count in place of a long tail."""
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def optional(module: str, extra: str) -> ModuleType:
    """Import a module that only an extra installs, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise TideError(
            f"this needs {module.split('.')[0]}, which is not installed ({error})\n"
            f"  In a checkout of tideformats, run: pip install '.[{extra}]'"
        ) from error

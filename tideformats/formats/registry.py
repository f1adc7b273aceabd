"""Every format of every kind of file, and their recognition from content.

Each folder of ``tideformats.formats`` lists its ``FORMATS``. A format is a module with ``sniff(source)``,
its reader and writer, and, unless it holds a tide model, ``describe(source)`` for ``info``. Modules are named
here and imported only when they are asked, so that a command pays for the formats that it meets.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from tideformats.errors import InputError, TideError
from tideformats.text.source import Source

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

#: In the order of recognition.
FOLDERS = (
    "tide_models",
    "gravity_fields",
    "series",
    "grids",
    "station_tides",
    "catalogues",
    "gauges",
    "sites",
    "orbits",
)


class Format(NamedTuple):
    name: str
    #: What its files hold. A reader of one kind takes each of that kind's formats.
    kind: str
    #: The module's full name. Empty for another package's, which its entry point loads.
    module: str
    #: It completes "this is ...".
    title: str
    #: Which command or option takes it.
    usage: str
    #: Whether it has no signature, and shows only in the shape of its rows. Such formats are asked last.
    bare: bool = False

    def load(self) -> Any:
        return importlib.import_module(self.module) if self.module else _added()[self.name].load()


@cache
def _added() -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group="tideformats.formats")}


def formats(kind: str | None = None) -> Iterator[Format]:
    """Of one kind or of all, in the order of recognition."""
    ours = [format for folder in FOLDERS for format in importlib.import_module(f"{__package__}.{folder}").FORMATS]
    yield from sorted((format for format in ours if kind in (None, format.kind)), key=lambda format: format.bare)
    if kind in (None, "tide model"):
        for name in _added():
            yield Format(name, "tide model", "", f"a tide model in the format {name}", "Give it as MODEL.")


def identify(source: Source, kind: str | None = None) -> Format | None:
    """The first format, of this kind or of any, that the content shows."""
    return next((format for format in formats(kind) if format.load().sniff(source)), None)


def refuse_other_kinds(source: Source, kind: str) -> None:
    """If the file is of another kind, say what it is and what takes it."""
    try:
        found, own = identify(source), identify(source, kind)
    except TideError:
        return
    if found and found.kind != kind and (not own or (own.bare and not found.bare)):
        raise InputError(source.name, f"this is {found.title}, and holds no {kind}", found.usage)


@contextmanager
def expecting(source: Source, kind: str) -> Iterator[None]:
    """Around a reader: its errors name the file, and a file of another kind is named for what it is."""
    try:
        yield
    except TideError as error:
        refuse_other_kinds(source, kind)
        if isinstance(error, InputError):
            raise
        cause, _, advice = str(error).partition("\n  ")
        raise InputError(source.name, cause, advice) from error

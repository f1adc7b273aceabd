"""The formats by name, and their recognition from content."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Protocol, cast

from tideformats.errors import InputError, TideError
from tideformats.formats.options import Options
from tideformats.model import TideModel
from tideformats.text.lines import Text
from tideformats.text.output import Destination
from tideformats.text.source import Source

#: In the order of recognition: those with a signature come before the bare tables.
BUILT_IN = ("netcdf", "icgem-matrix", "aod1b", "groops", "csr", "fes-heights", "schwiderski", "iers-stokes")


class Format(Protocol):
    """What a module must have, to be named in the entry point group ``tideformats.formats``."""

    def sniff(self, source: Source) -> bool: ...

    def read(self, source: Source, options: Options) -> TideModel: ...

    def write(self, model: TideModel, destination: Destination, options: Options) -> list[str]:
        """Write atomically, and return a sentence for each thing that was lost."""


@cache
def _added() -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group="tideformats.formats")}


def format_names() -> Iterator[str]:
    yield from BUILT_IN
    yield from _added()


def load(name: str) -> Format:
    if name in BUILT_IN:
        return cast(Format, importlib.import_module(f"tideformats.formats.{name.replace('-', '_')}"))
    if name not in _added():
        raise TideError(f"unknown format {name!r}: choose one of {', '.join(format_names())}")
    return cast(Format, _added()[name].load())


def recognise(source: Source) -> str:
    for name in format_names():
        if load(name).sniff(source):
            return name
    if b"end_of_head" in source.start.lower():
        advice = "For a tide model, name the folder of the whole set. For a static field, use --field."
        raise InputError(source.name, "this is a single ICGEM file, not a tide model", advice)
    if source.is_folder:
        advice = "An ICGEM + matrix set needs its fileList.txt, doodson.txt and admittance.txt."
        raise InputError(source.name, "no tide model was found in this folder", advice)
    Text(source.start, source.name, partial=True)  # Names the line of binary data in a damaged table.
    raise InputError(
        source.name,
        "the content is of no known format, or the file is cut short before its data",
        f"To see where it fails, name one with --from: {', '.join(format_names())}.",
    )

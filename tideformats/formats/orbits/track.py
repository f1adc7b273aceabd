"""A track as a table with a header row: epochs, and perhaps x, y and z."""

from __future__ import annotations

import numpy as np

from tideformats.errors import TideError
from tideformats.formats.orbits.request import Request
from tideformats.model.trajectory import Trajectory
from tideformats.text.columns import epochs_of, find_header, read_columns
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.schema import Rule, Schema
from tideformats.text.source import Source
from tideformats.text.table import Columns

_TRACK: Columns = {"epoch": str, "x": float, "y": float, "z": float}


def sniff(source: Source) -> bool:
    """Free text may name a time too, so the first row must have an epoch."""
    header = find_header(source.head, ["epoch"])
    first = next(source.head.content(header[0] + 1), None) if header else None
    if not first:
        return False
    try:
        epochs_of(read_columns(Text(source.head.span(1, first[0]), source.name), {"epoch": str}), "utc")
    except TideError:
        return False
    return True


def describe(source: Source) -> Facts:
    return read(source, Request()).facts()


def read(source: Source, request: Request) -> Trajectory:
    """The epochs of a CSV file, and its Earth-fixed positions in metres if it has x, y and z."""
    text, scale, radius = source.text(), request.scale or "utc", request.radius
    if not any(find_header(text, ["epoch", axis]) for axis in "xyz"):
        return Trajectory(epochs_of(read_columns(text, {"epoch": str}, scale), scale), None, scale)
    outside = Rule(
        lambda frame: frame["x"] ** 2 + frame["y"] ** 2 + frame["z"] ** 2 > (0.9 * radius) ** 2,
        "the position {x}, {y}, {z} lies deep inside the Earth: it may be in kilometres (km), not metres",
        "Give Earth-fixed positions in metres.",
    )
    table = Schema(_TRACK, [outside]).validate(read_columns(text, _TRACK, scale))
    return Trajectory(epochs_of(table, scale), np.ascontiguousarray(table.floats("x", "y", "z").T), scale)

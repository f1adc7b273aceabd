"""Epochs and positions: from a track file, or from a start, an end and a step."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from synthesis.time.scales import Scale, Times, as_times
from tideformats.arrays import Floats
from tideformats.conventions.reference import RADIUS
from tideformats.errors import TideError
from tideformats.text.columns import epochs_of, find_header, read_columns
from tideformats.text.schema import Rule, Schema
from tideformats.text.source import PathLike, Source
from tideformats.text.table import Columns

_SECONDS: dict[str, Fraction | int] = {
    "ms": Fraction(1, 1000),
    "s": 1,
    "sec": 1,
    "": 1,
    "m": 60,
    "min": 60,
    "h": 3600,
    "d": 86_400,
}
_TRACK: Columns = {"epoch": str, "x": float, "y": float, "z": float}


def duration(text: str) -> int:
    """Nanoseconds, from 30s, 5min, 1.5h or 2d.

    >>> duration("1.5h") // 10**9
    5400
    """
    found = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})\s*([a-z]*)", text.strip().lower())
    if not found or found[2] not in _SECONDS or not 0 < (value := Fraction(found[1]) * _SECONDS[found[2]]) < 9e9:
        raise TideError(f"{text!r} is no positive duration such as 30s, 5min, 1h or 1d")
    return max(1, round(value * 10**9))


def read_track(path: PathLike, scale: Scale = "utc", radius: float = RADIUS) -> tuple[Times, Floats | None]:
    """The epochs of a CSV file, and its Earth-fixed positions in metres if it has x, y and z."""
    text = Source.of(path).text()
    if not any(find_header(text, ["epoch", axis]) for axis in "xyz"):
        return epochs_of(read_columns(text, {"epoch": str}, scale), scale), None
    outside = Rule(
        lambda frame: frame["x"] ** 2 + frame["y"] ** 2 + frame["z"] ** 2 > (0.9 * radius) ** 2,
        "the position {x}, {y}, {z} lies deep inside the Earth: it may be in kilometres (km), not metres",
        "Give Earth-fixed positions in metres.",
    )
    table = Schema(_TRACK, [outside]).validate(read_columns(text, _TRACK, scale))
    return epochs_of(table, scale), np.ascontiguousarray(table.floats("x", "y", "z").T)


@dataclass(frozen=True, eq=False)
class Track:
    """Epochs, perhaps with positions. An even series is a ``range`` of nanoseconds, and takes no memory."""

    times: Times | range
    #: One for each epoch, or one for all.
    positions: Floats | None = None

    @classmethod
    def between(cls, start: str, end: str, step: str, scale: Scale, position: Floats | None = None) -> Track:
        """The end is included if a step falls on it."""
        first, last = (int(as_times(time, scale).astype(np.int64)[0]) for time in (start, end))
        if last < first:
            raise TideError(f"the end, {end}, comes before the start, {start}")
        if (last - first) // duration(step) > 10**11:
            raise TideError("this makes more than 10^11 epochs\n  Take a longer --step.")
        return cls(range(first, last + 1, duration(step)), position)

    def __len__(self) -> int:
        return len(self.times)

    def chunks(self, size: int) -> Iterator[tuple[Times, Floats | None]]:
        for first in range(0, len(self), size):
            times, positions = self.times[first : first + size], self.positions
            if isinstance(times, range):
                times = (times.start + times.step * np.arange(len(times))).view("datetime64[ns]")
            yield (
                times,
                positions[first : first + size] if positions is not None and positions.ndim == 2 else positions,
            )

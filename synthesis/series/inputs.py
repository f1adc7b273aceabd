"""Epochs and positions: from a track file, or from a start, an end and a step."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from synthesis.time.scales import Scale, Times, as_times
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats import registry
from tideformats.formats.orbits import track
from tideformats.model.reference import RADIUS
from tideformats.text.source import PathLike, Source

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
    source = Source.of(path)
    with registry.expecting(source, "orbit"):
        trajectory = track.read(source, scale, radius)
    return trajectory.times, trajectory.positions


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

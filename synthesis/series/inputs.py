"""Epochs and positions: from a track file, or from a start, an end and a step."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import cast

import numpy as np

from synthesis.series.spool import Spool
from synthesis.time.scaled import scaled
from synthesis.time.scales import Scale, Times, as_times
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats.orbits.files import read_stretches, read_trajectory
from tideformats.formats.orbits.request import Request
from tideformats.model.reference import RADIUS
from tideformats.text.leap_seconds import within_leap_seconds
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


def read_track(
    path: PathLike,
    scale: Scale | None = None,
    radius: float = RADIUS,
    *,
    satellite: str | None = None,
    frame: str = "itrs",
) -> tuple[Times, Floats | None]:
    """Read the epochs and positions of a satellite.

    Args:
        path: An SP3, CPF or GEORB file, or a table with epochs and perhaps x, y and z. It may be gzipped.
        scale: The time scale of a file that states none: utc, tai, tt or gps. One that contradicts the file is an
            error.
        radius: Of the body, in metres. A position far below it is refused, since it is likely to be in kilometres.
        satellite: Which one, if the file has several.
        frame: itrs for Earth-fixed positions, gcrs for inertial ones. A file that states the other is refused.

    Returns:
        The epochs as the file has them, as ``datetime64[ns]``, and the positions in metres, of shape (time, 3), or
        None. If the file or ``scale`` names a time scale, the epochs carry it as ``times.scale``, and every function
        that takes times uses it.

    >>> from pathlib import Path
    >>> _ = Path("track.csv").write_text("epoch,x,y,z\\n2008-07-23T00:10:00,7e6,0,0\\n")
    >>> times, positions = read_track("track.csv", "gps")
    >>> times.scale, positions.tolist()
    ('gps', [[7000000.0, 0.0, 0.0]])
    """
    found = read_trajectory(path, scale, satellite=satellite, frame=frame, radius=radius)
    carries_scale = found.states_scale or found.scale != "utc"
    return scaled(found.times, found.scale) if carries_scale else found.times, found.positions


@dataclass(frozen=True, eq=False)
class Track:
    """Epochs, perhaps with positions. An even series is a ``range`` of nanoseconds, and takes no memory."""

    times: Times | range | Spool
    #: One for each epoch, or one for all.
    positions: Floats | Spool | None = None
    #: Of the epochs, which are bare labels.
    scale: Scale = "utc"
    #: Of the positions: itrs or gcrs.
    frame: str = "itrs"

    @classmethod
    def between(cls, start: str, end: str, step: str, scale: Scale, position: Floats | None = None) -> Track:
        """The end is included if a step falls on it."""
        first, last = (int(as_times(time, scale).astype(np.int64)[0]) for time in (start, end))
        if last > first and within_leap_seconds(np.array([first]))[0].size:
            raise TideError(
                "even steps of UTC cannot start within a leap second\n  Give the start in TAI, with --scale tai."
            )
        if last < first:
            raise TideError(f"the end, {end}, comes before the start, {start}")
        if (last - first) // duration(step) > 10**11:
            raise TideError("this makes more than 10^11 epochs\n  Take a longer --step.")
        return cls(range(first, last + 1, duration(step)), position, scale)

    @classmethod
    def read(cls, source: Source, request: Request) -> Track:
        """Every row is checked before the first is used. Those of a long table wait in a temporary file."""
        stretches = read_stretches(source, request)
        first, second = next(stretches), next(stretches, None)
        track = cls(first.times, first.positions, cast(Scale, first.scale), first.frame)
        if second is None:
            return track
        times, positions = Spool(first.times), None if first.positions is None else Spool(first.positions)
        for stretch in itertools.chain([second], stretches):
            times.append(stretch.times)
            if positions is not None and stretch.positions is not None:
                positions.append(stretch.positions)
        return replace(track, times=times, positions=positions)

    def __len__(self) -> int:
        return len(self.times)

    def chunks(self, size: int) -> Iterator[tuple[Times, Floats | None]]:
        for first in range(0, len(self), size):
            rows = slice(first, first + size)
            times, positions = self.times[rows], self.positions
            if isinstance(times, range):
                times = (times.start + times.step * np.arange(len(times))).view("datetime64[ns]")
            if isinstance(positions, Spool) or (positions is not None and positions.ndim == 2):
                positions = positions[rows]
            yield times, positions

"""The coordinates of stations through time, as a terrestrial reference frame gives them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import TideError

_YEAR = np.timedelta64(31_557_600, "s")


def _to_the_second(time: np.datetime64) -> np.datetime64:
    return cast(np.datetime64, np.asarray(time).astype("datetime64[s]")[()])


@dataclass(frozen=True, eq=False)
class Solution:
    """A station's marker from ``start`` to ``end``. An earthquake or a rebuilding begins a new solution."""

    code: str
    start: np.datetime64
    end: np.datetime64
    #: Of the position.
    epoch: np.datetime64
    #: Earth-fixed, in metres.
    position: Floats
    #: In metres a year. Zero where the file has none.
    velocity: Floats

    def at(self, time: np.datetime64) -> Floats:
        return np.asarray(self.position + self.velocity * ((_to_the_second(time) - self.epoch) / _YEAR))


@dataclass(frozen=True, eq=False)
class Eccentricity:
    """The step from a station's marker to its instrument, from ``start`` to ``end``."""

    code: str
    start: np.datetime64
    end: np.datetime64
    #: UNE for up, north and east, or XYZ for the Earth-fixed axes.
    axes: str
    #: In metres.
    offset: Floats


@dataclass(frozen=True, eq=False)
class Stations:
    solutions: Sequence[Solution]
    eccentricities: Sequence[Eccentricity]

    @property
    def codes(self) -> list[str]:
        """Of the stations that have a position, in the order of the file."""
        return list(dict.fromkeys(solution.code for solution in self.solutions))

    def solution(self, code: str, time: np.datetime64 | None = None) -> Solution:
        """The one that holds at this time, or else the last that began before it. With no time, the latest."""
        own = sorted((one for one in self.solutions if one.code == code), key=lambda one: one.start)
        if not own:
            raise TideError(f"there is no position of the station {code}")
        if time is None:
            return own[-1]
        time = _to_the_second(time)
        begun = [one for one in own if one.start <= time]
        return ([one for one in begun if time <= one.end] or begun or own[:1])[-1]

    def position(self, code: str, time: np.datetime64 | None = None) -> Floats:
        """Of the marker, in metres. With no time, at the epoch of its latest solution."""
        solution = self.solution(code, time)
        return solution.position if time is None else solution.at(time)

    def eccentricity(self, code: str, time: np.datetime64) -> Eccentricity:
        time = _to_the_second(time)
        holding = [one for one in self.eccentricities if one.code == code and one.start <= time <= one.end]
        if not holding:
            raise TideError(f"there is no eccentricity of the station {code} at {time}")
        return max(holding, key=lambda one: one.start)

"""From an orbit file, or a ``Trajectory``, to the positions of one satellite over the time that was asked for."""

from __future__ import annotations

import math
import os
from typing import Any, NamedTuple

import numpy as np

from synthesis.orbits.elements import SATELLITES
from synthesis.orbits.observed import Observed
from synthesis.time.foreign import in_metres
from synthesis.time.scales import DAY, Scale, Times, to_tai, with_scale
from tideformats.arrays import Booleans
from tideformats.errors import InputError, TideError, listed, warn
from tideformats.formats.orbits.files import read_trajectory, satellites_of
from tideformats.model.trajectory import Trajectory
from tideformats.text.source import PathLike, Source

#: A file, what ``read_track`` returns, or a ``Trajectory``.
RealOrbit = PathLike | tuple[Any, Any] | Trajectory


def is_real(orbit: RealOrbit) -> bool:
    """Whether this is a real orbit, rather than the name of a satellite or a misspelling of one."""
    if not isinstance(orbit, str):
        return True
    return orbit.lower() not in SATELLITES and (os.path.exists(orbit) or "." in orbit or os.sep in orbit)


def _one_time(time: Any, scale: str) -> np.datetime64:
    times = with_scale(time, scale)[0]
    if times.size != 1:
        raise TideError(f"an arc starts and ends at one epoch, not at {times.size}")
    return np.datetime64(times[0], "ns")


class Window(NamedTuple):
    """The part of an orbit that is wanted. The epochs are in the orbit's own time scale."""

    start: Any = None
    end: Any = None
    days: float | None = None

    def rows(self, times: Times, scale: str) -> Booleans:
        first = times.min() if self.start is None else _one_time(self.start, scale)
        last = times.max() if self.end is None else _one_time(self.end, scale)
        chosen = (times >= first) & (times <= last)
        if self.days is not None:
            if not 0 < self.days < math.inf:
                raise TideError(f"the arc must last a positive number of days, not {self.days:g}")
            chosen &= (times - first).astype(np.int64) <= self.days * DAY
        return np.asarray(chosen)


def _observed(trajectory: Trajectory, source: str, window: Window, scale: Scale | None = None) -> Observed:
    if trajectory.positions is None:
        raise InputError(source, "there are epochs, but no positions", "An orbit has the columns epoch,x,y,z.")
    if trajectory.frame != "itrs":
        raise InputError(source, "the positions are not Earth-fixed", "Turn them with gcrs_rotation first.")
    times, scale = with_scale(trajectory.times, trajectory.scale or scale)
    positions = np.asarray(in_metres(trajectory.positions), np.float64)
    if positions.shape != (times.size, 3) or not np.isfinite(positions).all():
        raise InputError(source, f"{times.size} epochs need finite positions of shape ({times.size}, 3)")
    rows = window.rows(times, scale) if times.size else np.ones(0, bool)
    if times.size and not rows.any():
        first, last = np.datetime_as_string([times.min(), times.max()], "s")
        raise InputError(source, f"no position lies in that time: the orbit runs from {first} to {last}")
    flags = np.zeros(times.size, bool) if trajectory.manoeuvres is None else trajectory.manoeuvres
    name = trajectory.satellite or os.path.basename(source)
    return Observed(source, name, times[rows], scale, to_tai(times[rows], scale), positions[rows], flags[rows])


def observed_orbit(orbit: RealOrbit, satellite: str | None, scale: Scale | None, window: Window) -> Observed:
    """Of several satellites, if none is named, the first that has an orbit. ``scale`` is for bare epochs."""
    if isinstance(orbit, tuple | Trajectory):
        if satellite:
            raise TideError("a satellite is chosen only from an orbit file")
        trajectory = Trajectory(orbit[0], orbit[1], "") if isinstance(orbit, tuple) else orbit
        return _observed(trajectory, "the orbit", window, scale)
    source = Source.of(orbit)
    names = [] if satellite else satellites_of(source)
    if len(names) < 2:
        return _observed(read_trajectory(source, scale, satellite=satellite), source.name, window)
    errors = []
    for name in names:
        try:
            observed = _observed(read_trajectory(source, scale, satellite=name), source.name, window)
        except InputError as error:
            errors.append(error)
            continue
        warn(f"{source.name} holds several satellites ({listed(names)}): {name} is used, and --satellite takes another")
        return observed
    raise errors[0]

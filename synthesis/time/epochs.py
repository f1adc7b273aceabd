"""Epochs, with everything about them that a source may ask for."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any, Literal

import numpy as np

from synthesis.time import orientation
from synthesis.time.arguments import doodson_arguments
from synthesis.time.foreign import in_metres, in_unit
from synthesis.time.scales import Scale, Times, to_tai, utc_minus_tai, with_scale
from tideformats.arrays import Floats
from tideformats.errors import TideError, warn
from tideformats.text.dates import iso
from tideformats.text.time_scales import checked_scale

Ut1 = Literal["iers", "utc"]


class Epochs:
    """Times in one scale. Pass these for ``times`` to put your own values in place of ours.

    Args:
        times: ``numpy.datetime64``, datetimes, ISO strings, MJD, the times that ``read_track`` returns, or a
            ``Time`` of astropy or Skyfield.
        scale: utc, tai, tt or gps. Left out, it is the times' own, or else UTC. One that contradicts theirs is an
            error, but ``Epochs`` keep their own, with a warning.
        ut1: With utc, the Doodson arguments take sidereal time from UTC. The Sun and the Moon keep the true rotation.
        arguments: Shape (time, 6): tau, s, h, p, N' and ps in radians (IERS Conventions 2010, section 6.2.1).
        pole: Shape (time, 2): xp and yp in radians.
        sun: Shape (time, 3), Earth-fixed, in metres.
        moon: Likewise.

    >>> Epochs("2008-07-03", scale="gps", ut1="utc").arguments.round(4)
    array([[0.0647, 1.7039, 1.7697, 1.2098, 0.6877, 4.9407]])
    """

    def __init__(
        self,
        times: Any,
        scale: Scale | None = None,
        ut1: Ut1 = "iers",
        *,
        arguments: Any = None,
        pole: Any = None,
        sun: Any = None,
        moon: Any = None,
    ) -> None:
        if ut1 not in ("iers", "utc"):
            raise TideError(f"unknown source of UT1 {ut1!r}: choose iers or utc")
        if (sun is None) != (moon is None):
            raise TideError("give both the Sun and the Moon, or neither")
        self._given: dict[str, Floats] = {}
        if isinstance(times, Epochs):  # which keep what they were given
            self._given.update(times._given)
            ut1 = times.ut1 if ut1 == "iers" else ut1
            if scale is not None and checked_scale(scale) != times.scale:
                warn(f"these Epochs are in {times.scale.upper()}, and so the scale {scale} is not used")
            times, scale = times.times, times.scale
        labels, agreed = with_scale(times, scale)
        self.times: Times = labels
        self.scale: Scale = agreed
        self.ut1: Ut1 = ut1
        self.tai = to_tai(labels, agreed)
        for name, value, width in (
            ("arguments", in_unit(arguments, "rad", "the arguments"), 6),
            ("pole", in_unit(pole, "rad", "the pole"), 2),
            ("sun", in_metres(sun), 3),
            ("moon", in_metres(moon), 3),
        ):
            if value is not None:
                self._given[name] = array = np.array(value, np.float64, ndmin=2)
                if array.shape != (len(self), width) or not np.isfinite(array).all():
                    raise TideError(f"{name} must be finite, of shape ({len(self)}, {width}), not {array.shape}")

    def __len__(self) -> int:
        return self.times.size

    def __repr__(self) -> str:
        span = " from {} to {}".format(*iso(self.times[[0, -1]])) if len(self) else ""
        return f"<Epochs: {len(self)}{span} {self.scale.upper()}>"

    def __getitem__(self, rows: Any) -> Epochs:
        part = copy.copy(self)
        for cached in ("arguments", "pole"):
            part.__dict__.pop(cached, None)
        part.times, part.tai = self.times[rows], self.tai[rows]
        part._given = {name: values[rows] for name, values in self._given.items()}
        return part

    @cached_property
    def arguments(self) -> Floats:
        if "arguments" in self._given:
            return self._given["arguments"]
        offsets = orientation.ut1_minus_tai(self.tai) if self.ut1 == "iers" else utc_minus_tai(self.tai)
        return doodson_arguments(self.tai, offsets)

    @cached_property
    def pole(self) -> Floats:
        if "pole" in self._given:
            return self._given["pole"]
        return orientation.pole(self.tai) + orientation.tidal_pole(self.arguments)

    @property
    def given_pole(self) -> Floats | None:
        """The caller's pole, shape (time, 2), if any."""
        return self._given.get("pole")

    @property
    def bodies(self) -> Floats | None:
        """The caller's Sun and Moon, shape (2, time, 3), if any."""
        return np.stack([self._given["sun"], self._given["moon"]]) if "sun" in self._given else None

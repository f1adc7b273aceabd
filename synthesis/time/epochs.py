"""Epochs, with everything about them that a source may ask for."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Any, Literal

import numpy as np

from synthesis.time import orientation
from synthesis.time.arguments import doodson_arguments
from synthesis.time.scales import Scale, as_times, to_tai, utc_minus_tai
from tideformats.arrays import Floats
from tideformats.errors import TideError

Ut1 = Literal["iers", "utc"]


class Epochs:
    """Times in one scale. Pass these for ``times`` to put your own values in place of ours.

    ``arguments`` is (time, 6): tau, s, h, p, N', ps in radians. ``pole`` is (time, 2): xp, yp in
    radians. ``sun`` and ``moon`` are (time, 3), Earth-fixed, in metres. With ``ut1="utc"`` the
    Doodson arguments take sidereal time from UTC; the Sun and the Moon keep the true rotation.

    >>> Epochs("2008-07-03", scale="gps", ut1="utc").arguments.round(4)
    array([[0.0647, 1.7039, 1.7697, 1.2098, 0.6877, 4.9407]])
    """

    def __init__(
        self,
        times: Any,
        scale: Scale = "utc",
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
        self.times, self.scale, self.ut1 = as_times(times, scale), scale, ut1
        self.tai = to_tai(self.times, scale)
        self._given: dict[str, Floats] = {}
        for name, value, width in (
            ("arguments", arguments, 6),
            ("pole", pole, 2),
            ("sun", sun, 3),
            ("moon", moon, 3),
        ):
            if value is not None:
                self._given[name] = array = np.array(value, np.float64, ndmin=2)
                if array.shape != (len(self), width) or not np.isfinite(array).all():
                    raise TideError(f"{name} must be finite, of shape ({len(self)}, {width}), not {array.shape}")

    def __len__(self) -> int:
        return self.times.size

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
    def bodies(self) -> Floats | None:
        """The caller's Sun and Moon, shape (2, time, 3), if any."""
        return np.stack([self._given["sun"], self._given["moon"]]) if "sun" in self._given else None

"""Options that the subcommands of synthesis share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, cast

import numpy as np
from typer import Option

from synthesis.series.inputs import Track
from synthesis.time.epochs import Ut1
from synthesis.time.scales import Scale, with_scale
from tideformats.cli.options import numbers
from tideformats.errors import TideError, quiet
from tideformats.formats.orbits.files import read_stretches
from tideformats.formats.orbits.request import Request
from tideformats.model.reference import RADIUS
from tideformats.text.source import Source

OwnTimeScale = Annotated[
    Scale | None,
    Option("--scale", case_sensitive=False, help="The time scale of the epochs. Left out: their own, or utc."),
]
Sidereal = Annotated[Ut1, Option("--ut1", help="utc takes sidereal time from UTC, as GROOPS does.")]
Satellite = Annotated[str | None, Option(metavar="ID", help="Which satellite of an SP3 file, such as G05.")]


@dataclass(frozen=True)
class Timing:
    path: str | None
    start: str | None
    end: str | None
    step: str | None
    given_scale: Scale | None
    ut1: Ut1
    satellite: str | None = None

    @property
    def is_given(self) -> bool:
        return any((self.path, self.start, self.end, self.step))

    @cached_property
    def _source(self) -> Source:
        """Kept, since a pipe can be read only once."""
        return Source.of(str(self.path))

    @cached_property
    def scale(self) -> Scale:
        """The one that is given, or else that which the track or the start states, or else UTC."""
        if self.given_scale:
            return self.given_scale
        if self.path:
            with quiet():  # Reading the track will give its warnings.
                first = next(read_stretches(self._source, Request(None, self.satellite, frame=None, radius=0)))
            return cast(Scale, first.scale)
        return with_scale(self.start)[1] if self.start else "utc"

    def track(self, position: str | None = None, radius: float = RADIUS, frame: str | None = "itrs") -> Track:
        """``frame`` is that of the positions, itrs or gcrs. None takes the file's own, or else itrs."""
        fixed = None if position is None else np.array(numbers(position, "--position", 3))
        if self.path and not (self.start or self.end or self.step):
            track = Track.read(self._source, Request(self.given_scale, self.satellite, frame, radius))
            if fixed is not None and track.positions is not None:
                raise TideError("the track has positions, so --position cannot be used with it")
            self.__dict__["scale"] = track.scale
            return track if fixed is None else replace(track, positions=fixed)
        if self.path or not (self.start and self.end):
            raise TideError("give either --track FILE, or --start, --end and --step")
        if self.satellite:
            raise TideError("--satellite chooses among the satellites of a --track file, and none is given")
        return replace(
            Track.between(self.start, self.end, self.step or "30s", self.scale, fixed), frame=frame or "itrs"
        )


def timing(
    track: Annotated[
        str | None, Option(metavar="FILE", help="An SP3 or CPF orbit, or CSV with epoch or epoch,x,y,z in metres.")
    ] = None,
    satellite: Satellite = None,
    start: Annotated[str | None, Option(metavar="T", help="The first epoch.")] = None,
    end: Annotated[str | None, Option(metavar="T", help="The last epoch.")] = None,
    step: Annotated[str | None, Option(help="Such as 30s, 5min, 1h or 1d.  [default: 30s]")] = None,
    scale: OwnTimeScale = None,
    ut1: Sidereal = "iers",
) -> Timing:
    return Timing(track, start, end, step, scale, ut1, satellite)

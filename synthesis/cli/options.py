"""Options that the subcommands of synthesis share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from typer import Option

from synthesis.series.inputs import Track, read_track
from synthesis.time.epochs import Ut1
from synthesis.time.scales import Scale
from tideformats.cli.options import numbers
from tideformats.errors import TideError
from tideformats.model.reference import RADIUS

TimeScale = Annotated[Scale, Option(help="The time scale of the epochs.")]
Sidereal = Annotated[Ut1, Option("--ut1", help="utc takes sidereal time from UTC, as GROOPS does.")]


@dataclass(frozen=True)
class Timing:
    path: str | None
    start: str | None
    end: str | None
    step: str | None
    scale: Scale
    ut1: Ut1

    @property
    def is_given(self) -> bool:
        return any((self.path, self.start, self.end, self.step))

    def track(self, position: str | None = None, radius: float = RADIUS) -> Track:
        fixed = None if position is None else np.array(numbers(position, "--position", 3))
        if self.path and not (self.start or self.end or self.step):
            times, positions = read_track(self.path, self.scale, radius)
            if fixed is not None and positions is not None:
                raise TideError("the track has positions, so --position cannot be used with it")
            return Track(times, positions if fixed is None else fixed)
        if self.path or not (self.start and self.end):
            raise TideError("give either --track FILE, or --start, --end and --step")
        return Track.between(self.start, self.end, self.step or "30s", self.scale, fixed)


def timing(
    track: Annotated[str | None, Option(metavar="FILE", help="CSV with epoch, or epoch,x,y,z in metres.")] = None,
    start: Annotated[str | None, Option(metavar="T", help="The first epoch.")] = None,
    end: Annotated[str | None, Option(metavar="T", help="The last epoch.")] = None,
    step: Annotated[str | None, Option(help="Such as 30s, 5min, 1h or 1d.  [default: 30s]")] = None,
    scale: TimeScale = "utc",
    ut1: Sidereal = "iers",
) -> Timing:
    return Timing(track, start, end, step, scale, ut1)

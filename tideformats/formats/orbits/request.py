"""What a caller asks of an orbit file, and the checks that every format's reader shares."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.errors import InputError, TideError, listed
from tideformats.model.reference import RADIUS
from tideformats.text.dates import DateError, Times
from tideformats.text.frames import OF_DATE
from tideformats.text.lines import Text
from tideformats.text.time_scales import agreed_scale

_FARTHEST = 1e15  # metres
_BEYOND_THE_MOON = 5e8


@dataclass(frozen=True)
class Request:
    #: Of the epochs. None takes the file's own, or else UTC.
    scale: str | None = None
    #: None will do for a file of one satellite.
    satellite: str | None = None
    #: Of the positions: itrs or gcrs. None takes the file's own, or else itrs.
    frame: str | None = "itrs"
    #: Of the body, in metres. No position may lie far below it.
    radius: float = RADIUS

    def scale_for(self, stated: str | None, text: Text, line: int) -> str:
        try:
            return agreed_scale(stated, self.scale)
        except TideError as error:
            cause, _, advice = str(error).partition("\n  ")
            raise text.error(line, cause, advice) from None

    def frame_for(self, stated: str | None, text: Text, line: int) -> str:
        if stated in OF_DATE:
            cause = f"the positions are in the inertial frame {stated.upper()}, which is not read"
            raise text.error(line, cause, "Turn them into the Earth-fixed frame (ITRF).")
        if stated == "gcrs" and self.frame == "itrs":
            cause = "the positions are in an inertial frame, and Earth-fixed ones are needed"
            raise text.error(line, cause, "Turn them into the Earth-fixed frame (ITRF), or give synth --frame gcrs.")
        if stated == "itrs" and self.frame == "gcrs":
            raise text.error(line, "the positions are Earth-fixed, but the frame is given as gcrs", "Leave it out.")
        return stated or self.frame or "itrs"

    def satellite_among(self, names: Sequence[str], file: str) -> str:
        """The one that is asked for."""
        if self.satellite is None and len(names) == 1:
            return names[0]
        for name in names:
            if self.satellite is not None and is_same_satellite(name, self.satellite):
                return name
        found = f"{len(names)} satellites" if self.satellite is None else f"no satellite {self.satellite}"
        advice = f"Choose with --satellite (in Python, satellite) from: {listed(list(names), 150)}."
        raise InputError(file, f"the file holds {found}", advice if any(names) else "It names none: leave that out.")

    def check_positions(self, positions: Floats, text: Text, lines: Integers) -> None:
        """Refuse the first position that no satellite can have."""
        with np.errstate(over="ignore", invalid="ignore"):
            distances = np.sqrt(np.einsum("ti,ti->t", positions, positions))
        sound = (distances > 0.9 * self.radius) & (distances < _FARTHEST)
        if sound.all():
            return
        row = int(np.argmin(sound))
        if not distances[row] < _FARTHEST:
            raise text.error(lines[row], "a number is NaN, infinite or far too large")
        cause = "the position {}, {}, {} lies deep inside the Earth".format(*positions[row])
        if distances[row] * 1000 > 0.9 * self.radius:
            advice = "Give metres, or state the unit in a table's header: x [km], y [km], z [km]."
            raise text.error(lines[row], f"{cause}: it may be in kilometres (km), not metres", advice)
        raise text.error(lines[row], cause)

    @staticmethod
    def is_beyond_the_moon(positions: Floats) -> bool:
        """As positions in centimetres or millimetres would be."""
        return bool(np.linalg.norm(positions, axis=1).min() > _BEYOND_THE_MOON)


def is_same_satellite(one: str, other: str) -> bool:
    """G5 is G05, in any case of letters."""
    plain = {re.sub(r"(?<![0-9])0+(?=[0-9])|[-_ ]", "", name.lower()) for name in (one, other)}
    return len(plain) == 1


@contextmanager
def dates_on(text: Text, lines: Sequence[int] | Integers) -> Iterator[None]:
    """Give a fault in a list of dates its line."""
    try:
        yield
    except DateError as error:
        raise text.error(lines[error.position], str(error)) from None


def check_rising(times: Times, text: Text, lines: Sequence[int] | Integers) -> None:
    rising = times[1:] > times[:-1]
    if not rising.all():
        raise text.error(lines[int(np.argmin(rising)) + 1], "this epoch is not later than the one before it")

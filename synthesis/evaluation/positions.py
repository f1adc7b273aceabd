"""Positions as callers give them, and their frames."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np

from synthesis.time.epochs import Epochs
from synthesis.time.foreign import in_metres
from tideformats.arrays import Floats
from tideformats.errors import TideError

#: The Earth-fixed frame, and the celestial one.
Frame = Literal["itrs", "gcrs"]

_FRAMES: dict[str, Frame] = {"itrs": "itrs", "itrf": "itrs", "earth-fixed": "itrs", "gcrs": "gcrs", "gcrf": "gcrs"}


def frame_named(name: Any) -> Frame:
    if (frame := _FRAMES.get(str(name).lower())) is None:
        raise TideError(f"unknown frame {name!r}: choose itrs (Earth-fixed) or gcrs (celestial)")
    return frame


def to_earth_fixed(epochs: Epochs) -> Floats:
    """The matrices that turn vectors of the GCRS into Earth-fixed ones, shape (time, 3, 3)."""
    from synthesis.time.rotation import gcrs_rotation

    return gcrs_rotation(epochs).swapaxes(1, 2)


def as_points(positions: Any, count: int, radius: float, frame: Frame) -> Floats:
    """Shape (count, 3), in metres. One position serves every epoch."""
    positions = in_metres(positions, frame)
    if isinstance(positions, np.ndarray) and np.any(getattr(positions, "mask", False)):
        raise TideError("some of the positions are masked\n  Leave those epochs out.")
    try:
        points = np.array(positions, np.float64, ndmin=2, copy=None)
    except (TypeError, ValueError) as error:
        raise TideError(f"the positions are no array of numbers ({error})") from None
    if points.shape not in ((count, 3), (1, 3)):
        raise TideError(f"{count} epochs need positions of shape ({count}, 3) or (3,), not {points.shape}")
    squares = np.einsum("ti,ti->t", points, points)
    if not (usable := (squares > (0.9 * radius) ** 2) & (squares < 1e30)).all():
        row = int(np.argmin(usable))
        raise TideError(
            f"position {row} is {np.sqrt(squares[row]):.6g} m from the geocentre\n"
            "  Positions are finite, from the geocentre and in metres, not kilometres."
        )
    return np.require(points if len(points) == count else points.repeat(count, axis=0), requirements=["C", "W", "A"])

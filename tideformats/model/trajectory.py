"""Epochs with positions, as an orbit or track file holds them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Floats
from tideformats.text.display import Facts


@dataclass(frozen=True, eq=False)
class Trajectory:
    #: Labels of the time scale ``scale``.
    times: NDArray[np.datetime64]
    #: Earth-fixed, in metres, of shape (time, 3). None where the file has epochs alone.
    positions: Floats | None
    scale: str

    def facts(self) -> Facts:
        first, last = np.datetime_as_string([self.times.min(), self.times.max()], "s").tolist()
        return {"epochs": self.times.size, "first": first, "last": last, "positions": self.positions is not None}

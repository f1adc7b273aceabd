"""Epochs with positions, as an orbit or track file holds them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Floats
from tideformats.text.display import Facts


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Where one satellite is. Every array has a row for each epoch."""

    #: Labels of the time scale ``scale``.
    times: NDArray[np.datetime64]
    #: In metres, of shape (time, 3). None where the file has epochs alone.
    positions: Floats | None
    scale: str
    #: Whether the file itself names the scale.
    states_scale: bool = False
    #: Of the positions: itrs (Earth-fixed) or gcrs (inertial).
    frame: str = "itrs"
    satellite: str = ""
    #: In metres a second, if the file has one for every epoch.
    velocities: Floats | None = None
    #: True where the satellite was manoeuvred since the epoch before. None if the format cannot say.
    manoeuvres: NDArray[np.bool_] | None = None
    #: True where the position is a prediction. None if the format cannot say.
    predicted: NDArray[np.bool_] | None = None

    @staticmethod
    def joined(stretches: list[Trajectory]) -> Trajectory:
        """The pieces of a long table, which have epochs and positions alone."""
        if len(stretches) == 1:
            return stretches[0]
        positions = [stretch.positions for stretch in stretches if stretch.positions is not None]
        times = np.concatenate([stretch.times for stretch in stretches])
        return replace(stretches[0], times=times, positions=np.concatenate(positions) if positions else None)

    def facts(self) -> Facts:
        first, last = np.datetime_as_string([self.times.min(), self.times.max()], "s").tolist()
        facts = {"epochs": self.times.size, "first": first, "last": last, "positions": self.positions is not None}
        stated = {
            "time_scale": self.states_scale and self.scale,
            "frame": self.frame != "itrs" and self.frame,
            "satellite": self.satellite,
            "velocities": self.velocities is not None,
            "manoeuvres": self.manoeuvres is not None and int(self.manoeuvres.sum()),
            "predicted_epochs": self.predicted is not None and int(self.predicted.sum()),
        }
        return facts | {label: value for label, value in stated.items() if value}

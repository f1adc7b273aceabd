"""The forces whose strength a fit estimates."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from synthesis.orbits.arc import Arc, unit
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.model.reference import GM, RADIUS

#: Each set holds those before it. They have 6, 9, 13 and 19 parameters.
ParameterSet = Literal["state", "constant", "periodic", "all"]
ACCELERATION, SUB_DAILY = "m/s^2", "sub-daily rotation"

#: r^2 P_2m(sin latitude) times cos or sin (m longitude), fully normalised, as the matrix of a quadratic form.
_DEGREE_2 = {
    "C20": math.sqrt(5) / 2 * np.diag([-1.0, -1, 2]),
    "C21": math.sqrt(15) / 2 * np.array([[0.0, 0, 1], [0, 0, 0], [1, 0, 0]]),
    "S21": math.sqrt(15) / 2 * np.array([[0.0, 0, 0], [0, 0, 1], [0, 1, 0]]),
    "C22": math.sqrt(15) / 2 * np.diag([1.0, -1, 0]),
    "S22": math.sqrt(15) / 2 * np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, 0]]),
}


class Label(NamedTuple):
    name: str
    unit: str
    #: Counted from 1; None for a parameter of the whole arc.
    day: int | None = None


def _once_per_revolution(arc: Arc) -> dict[str, Floats]:
    """Along and across the track, times cos and sin of the angle from the ascending node."""
    radial, along, across = arc.axes.swapaxes(0, 1)
    node = np.cross(arc.pole, across)
    if np.linalg.norm(node, axis=1).min() < 0.02:  # An orbit in the equator has no steady node: count from x.
        node = np.array([1.0, 0, 0]) - across[:, :1] * across
    node = unit(node)
    cos, sin = np.vecdot(radial, node)[:, None], -np.vecdot(along, node)[:, None]
    return {
        "along-track cos": along * cos,
        "along-track sin": along * sin,
        "cross-track cos": across * cos,
        "cross-track sin": across * sin,
    }


def _degree_2(arc: Arc) -> Iterator[tuple[Label, Floats]]:
    distance = np.linalg.norm(arc.earth_fixed, axis=1, keepdims=True)
    up = arc.earth_fixed / distance
    for name, form in _DEGREE_2.items():
        slope = 2 * up @ form - 5 * np.vecdot(up, up @ form)[:, None] * up
        yield Label(name, "1"), arc.inertial(GM * RADIUS**2 / distance**4 * slope)


@dataclass(frozen=True)
class Parameters:
    """A set of parameters. With ``daily``, the along-track and cross-track terms are estimated for each day."""

    name: ParameterSet = "all"
    daily: bool = False

    def __post_init__(self) -> None:
        if self.name not in get_args(ParameterSet):
            raise TideError(f"unknown parameters {self.name!r}: choose one of {', '.join(get_args(ParameterSet))}")
        if self.daily and self.name == "state":
            raise TideError("the initial state cannot be estimated daily\n  Choose a set with empirical forces.")

    @property
    def has_sub_daily_factor(self) -> bool:
        return self.name == "all"

    def forces(self, arc: Arc, sunlight: Floats) -> Iterator[tuple[Label, Floats]]:
        """Each parameter with the acceleration, of shape (time, 3), that a value of 1 stands for."""
        if self.name == "state":
            return
        yield Label("radiation pressure", ACCELERATION), sunlight
        yield Label("radial", ACCELERATION), arc.axes[:, 0]
        empirical = {"along-track": arc.axes[:, 1]} | ({} if self.name == "constant" else _once_per_revolution(arc))
        # Equal parts of about a day, so that no stub of an hour is left to determine five parameters.
        days = max(1, round(arc.seconds[-1] / 86_400)) if self.daily else 1
        day_of_node = np.arange(len(sunlight))[:, None] * days // len(sunlight)
        for name, force in empirical.items():
            for day in range(days):
                yield Label(name, ACCELERATION, day + 1 if days > 1 else None), force * (day_of_node == day)
        if self.name == "all":
            yield from _degree_2(arc)

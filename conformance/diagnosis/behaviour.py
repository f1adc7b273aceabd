"""The ways in which a program can depart from the conventions. The default is a correct program."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.conventions.bias import TABLE_6_6, known_bias
from tideformats.conventions.normalisation import UNNORMALISED_DEGREE, normalising_factors
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.limits import DEGREE
from tideformats.model.doodson import Doodson

#: Formats with phases that lack the bias, and heights that need Love numbers.
HEIGHT_FORMATS = ("fes-heights", "schwiderski")
#: Multiples of chi by which a wave ends up turned.
BIAS_TURNS = {"": 0, "omitted": -1, "reversed": -2, "twice": 1, "undone": -1}
NORMALISATIONS = [(name, power) for name in ("unnormalised", "schmidt", "no-delta") for power in (1, -1)]
LOADS = ("left out", "applied twice", "taken from the next degree", "taken from the degree before")


@dataclass(frozen=True, eq=False)
class Behaviour:
    # Of the waves.
    bias: str = ""  # a key of BIAS_TURNS, or the column "positive" or "negative"
    prograde_only: bool = False
    conjugate: bool = False  # S negated, which is also + and - exchanged
    backwards: str = ""  # "argument", or "argument and bias"
    without_pi: bool = False
    missing: frozenset[Doodson] = frozenset()
    twins: frozenset[Doodson] = frozenset()
    turns: Mapping[Doodson, int] = field(default_factory=dict)  # quarters, of waves beyond Table 6.6
    admittance: str = ""  # the method used in place of the model's
    nodal_twice: bool = False  # nodal factors on a model with nodal lines
    nodal_alone: bool = False  # and on one without
    nodal_series: Mapping[str, Floats] = field(default_factory=dict)  # fitted in their place, by case
    # Of time, in seconds. ``leaps`` times TAI - UTC is added to both offsets.
    sidereal_from_utc: bool = False
    clock: tuple[float, float, int] = (0.0, 0.0, 0)  # of sidereal time, of the other arguments, leaps
    # Of degree and order.
    scale: float = 1.0
    normalisation: tuple[str, int] = ("", 0)
    condon_shortley: bool = False
    zonal: float = 1.0
    load: str = ""
    by_degree: Mapping[int, float] = field(default_factory=dict)  # what other Love numbers do
    unloaded: frozenset[int] = frozenset()  # degrees without 1 + k'
    extent: tuple[int, int, int] = (0, DEGREE, DEGREE)  # lowest and highest degree, highest order
    # Of the solid Earth and pole tides.
    permanent: int = 0  # permanent tides too many
    without_step_2: bool = False
    elastic: bool = False
    wobble: tuple[int, int] = (1, 1)
    mean_pole: str = ""  # the other model's name, or "none"
    daily_pole: bool = False

    @property
    def is_nodal(self) -> bool:
        return self.nodal_twice or self.nodal_alone

    def but(self, **changes: Any) -> Behaviour:
        return replace(self, **changes)

    def departures(self) -> list[str]:
        return [f.name for f in fields(self) if getattr(self, f.name) != getattr(CORRECT, f.name)]

    def without(self, *names: str) -> Behaviour:
        return self.but(**{name: getattr(CORRECT, name) for name in names})

    def only(self, *names: str) -> Behaviour:
        return CORRECT.but(**{name: getattr(self, name) for name in names})

    def turn(self, line: Doodson) -> float:
        """Degrees by which a wave leads, through its bias."""
        chi = known_bias(line) or 0.0
        turn = 90.0 * self.turns.get(line, 0) - 2 * chi * (self.backwards == "argument and bias")
        if self.bias in BIAS_TURNS:
            return turn + BIAS_TURNS[self.bias] * chi
        return turn + TABLE_6_6.get((line.tau, self.bias == "positive"), chi) - chi

    def gains(self, n: Integers, m: Integers) -> Floats:
        """The factor on each coefficient."""
        low, high, order = self.extent
        gains = self.scale * np.where(m == 0, self.zonal, 1.0) * ((n >= low) & (n <= high) & (m <= order))
        gains = gains * normalisation_error(n, m, *self.normalisation) * load_error(n, self.load)
        if self.by_degree:
            gains *= np.array([self.by_degree.get(degree, 1.0) for degree in range(n.max() + 1)])[n]
        if self.unloaded:
            gains *= np.where(np.isin(n, list(self.unloaded)), load_error(n, "left out"), 1.0)
        return np.asarray(gains * np.where(m % 2, -1.0, 1.0) if self.condon_shortley else gains)


CORRECT = Behaviour()


def normalisation_error(n: Integers, m: Integers, name: str, power: int) -> Floats:
    if name == "no-delta":
        return np.asarray(np.where(m == 0, 1.0, 2.0) ** (power / 2))
    if name == "unnormalised":  # Kept within what squares in a double; no program survives beyond.
        capped = np.minimum(n, UNNORMALISED_DEGREE)
        return np.minimum(normalising_factors(capped, np.minimum(m, capped), "unnormalised"), 1e140) ** power
    return normalising_factors(n, m, "schmidt") ** power if name else np.ones(n.shape)


def load_error(n: Integers, name: str) -> Floats:
    load = 1 + love_numbers().k
    wrong = dict(zip(LOADS, (np.ones(n.shape), load[n] ** 2, load[n + 1], load[np.maximum(n - 1, 0)]), strict=True))
    return np.asarray(wrong.get(name, load[n]) / load[n])

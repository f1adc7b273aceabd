"""Water height and surface pressure against Stokes coefficients (eq. 6.21)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError
from tideformats.tables.love import LoveNumbers, shipped_love_numbers

SurfaceQuantity = Literal["geoid", "water-height", "pressure"]

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
PASCALS = {"pa": 1.0, "hpa": 100.0, "mbar": 100.0}


@dataclass(frozen=True)
class SurfaceLoad:
    """The constants that turn a layer of water into a potential. The defaults are those of 2010."""

    gravitational_constant: float = 6.67428e-11
    density: float = 1025.0
    gravity: float = 9.7803278

    def per_metre(self, n: Integers, love: LoveNumbers) -> Floats:
        """F_n = 4 pi G rho_w / g (1 + k'_n) / (2n + 1): Stokes coefficient per metre of water."""
        layer = 4 * math.pi * self.gravitational_constant * self.density / self.gravity
        return layer * (1 + love.k_at(n)) / (2 * n + 1)

    def per_pascal(self, n: Integers, love: LoveNumbers) -> Floats:
        """A pressure p weighs as much as a height p / (rho_w g)."""
        return self.per_metre(n, love) / (self.density * self.gravity)

    def constants(self) -> tuple[tuple[str, float], ...]:
        return ("G", self.gravitational_constant), ("rho_w", self.density), ("g", self.gravity)


IERS_2010 = SurfaceLoad()
#: Chapter 8 of the IERS Standards, which goes with the Schwiderski table.
IERS_STANDARDS = SurfaceLoad(gravitational_constant=6.673e-11, gravity=9.798261)


def surface_factors(quantity: SurfaceQuantity, n: Integers, radius: float, love: LoveNumbers | None = None) -> Floats:
    """Metres of geoid or of water, or pascals, per unit of a Stokes coefficient of degree n."""
    if quantity == "geoid":
        return np.full(n.shape, radius)
    if quantity == "water-height":
        return 1 / IERS_2010.per_metre(n, love or shipped_love_numbers())
    if quantity == "pressure":
        return 1 / IERS_2010.per_pascal(n, love or shipped_love_numbers())
    raise TideError(f"unknown quantity {quantity!r}: choose geoid, water-height or pressure")

"""Water height and surface pressure against Stokes coefficients (eq. 6.21)."""

from __future__ import annotations

import math
from dataclasses import dataclass

from tideformats.arrays import Floats, Integers
from tideformats.tables.love import LoveNumbers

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

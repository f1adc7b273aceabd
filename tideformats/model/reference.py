"""The GM and radius to which Stokes coefficients refer."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats, Integers

#: Of EGM2008 (section 6.1), and assumed for files that state none.
GM = 3.986004415e14
RADIUS = 6378136.3


def reference_factors(n: Integers, gm: float, radius: float, new_gm: float, new_radius: float) -> Floats:
    """Factors that leave GM R^n C_nm, and so the potential of eq. 6.1, unchanged."""
    return np.asarray(gm / new_gm * (radius / new_radius) ** n)

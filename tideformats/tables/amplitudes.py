"""The conventions for amplitudes of the tide-generating potential (Table 6.8)."""

from __future__ import annotations

import math
from typing import Literal

from tideformats.errors import TideError

Convention = Literal["cartwright-tayler", "doodson", "hartmann-wenzel"]

#: Gravity at the equatorial radius (section 6.6), by which a potential becomes a height.
GRAVITY = 9.79828685

_FROM_DOODSON = {
    (2, 0): -0.426105,
    (2, 1): -0.695827,
    (2, 2): 0.695827,
    (3, 0): -0.805263,
    (3, 1): 0.603947,
    (3, 2): 0.683288,
    (3, 3): -0.644210,
}


def to_cartwright_tayler(convention: Convention, n: int, m: int) -> float:
    """The factor from an amplitude of degree n and order m to metres of Cartwright and Tayler.

    Erratum: Table 6.8 prints +0.511646 for (3,1) from Hartmann and Wenzel. The two conventions
    differ in sign by (-1)^m alone, and line 155.555 is +0.0078 m^2/s^2 in one catalogue and
    -0.00399 m in the other.

    >>> round(to_cartwright_tayler("hartmann-wenzel", 2, 1), 6)
    -0.511646
    """
    if convention == "cartwright-tayler":
        return 1.0
    if convention == "hartmann-wenzel":
        return (-1.0 if m % 2 else 1.0) * math.sqrt(4 * math.pi * (2 if m else 1)) / GRAVITY
    if (n, m) not in _FROM_DOODSON:
        raise TideError(f"Table 6.8 defines Doodson's convention for degrees 2 and 3, not ({n},{m})")
    return _FROM_DOODSON[n, m]

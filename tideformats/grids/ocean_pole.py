"""The self-consistent ocean pole tide, by the method of Desai (2002) on our own solver."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from tideformats import limits
from tideformats.arrays import Complexes, frozen, packed_index, packed_size, resized
from tideformats.errors import TideError
from tideformats.formats.catalogues.love_numbers import love_numbers as load_love_numbers
from tideformats.formats.grids.mask import read_mask
from tideformats.grids.equilibrium import self_consistent
from tideformats.model.grid import Mask
from tideformats.tables import DATA
from tideformats.tables.love import LoveNumbers
from tideformats.text.source import PathLike

#: The shipped table ends where Desai's does, and holds whole multiples of this unit.
SHIPPED_DEGREE, SHIPPED_UNIT = 360, 1e-7
SHIPPED_TABLE = DATA / "ocean-pole.txt.gz"


def solve(max_degree: int, mask: Mask, love: LoveNumbers) -> Complexes:
    """The ocean's heights under the level surfaces -sin(lat) cos(lat) cos(lon), and the same with sin(lon)."""
    degree = max(max_degree, 100)  # A lower one would not know the coasts.
    heights = []
    for part in (0, 1):
        forcing = np.zeros((2, packed_size(degree)))
        forcing[part, packed_index(2, 1)] = -1 / math.sqrt(15)  # eq. 6.22
        heights.append(self_consistent(forcing, mask, love))
    terms = resized(heights[0] + 1j * heights[1], max_degree)
    terms[:, 0] = 0  # Mass is conserved, but for rounding.
    return terms


@cache
def _shipped() -> Complexes:
    columns = np.loadtxt(SHIPPED_TABLE, np.int64, unpack=True) * SHIPPED_UNIT
    return frozen(columns[:2] + 1j * columns[2:], np.complex128)


def ocean_pole_coefficients(
    max_degree: int = SHIPPED_DEGREE, *, mask: Mask | None = None, love_numbers: PathLike | LoveNumbers | None = None
) -> Complexes:
    """The coefficients A and B of IERS eq. 6.23a, which Desai's file holds, from our own ocean.

    Those to degree 360 are shipped. A higher degree, a mask or Love numbers need the extra ``grids``.

    Args:
        max_degree: The highest degree, from 2.
        mask: Where the sea is. Left out, the shipped half-degree mask.
        love_numbers: The load Love numbers: a shipped set by name, or a file.

    Returns:
        ``[A or B, nm]``, dimensionless and fully normalised, with nm = n (n + 1) / 2 + m. The real part
        is the ocean's height under the wobble m1, and the imaginary part that under m2.

    Example:
        Desai has -0.243 for the real part of A(2,1).

        >>> round(float(ocean_pole_coefficients(2)[0, 4].real), 2)
        -0.24
    """
    if not 2 <= max_degree <= limits.DEGREE:
        raise TideError(f"the degree of the ocean pole tide must be from 2 to {limits.DEGREE}, not {max_degree}")
    love = load_love_numbers(love_numbers)
    if max_degree <= SHIPPED_DEGREE and mask is None and love is load_love_numbers():
        return resized(_shipped(), max_degree)
    return solve(max_degree, mask or read_mask(), love)

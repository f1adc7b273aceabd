"""A model as the numbers that stand in its file, since a program may misread those."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Complexes, Floats, Integers, degrees_orders
from tideformats.conventions.bias import known_bias
from tideformats.conventions.normalisation import normalising_factors
from tideformats.conventions.prograde import to_progressive
from tideformats.conventions.surface import IERS_2010, IERS_STANDARDS
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.model import TideModel

#: Formats of water heights, which a program converts with Love numbers and constants of its own.
HEIGHT_FORMATS = ("fes-heights", "schwiderski", "csr")
#: Formats whose phases lack the Doodson-Warburg bias.
UNBIASED_FORMATS = ("fes-heights", "schwiderski", "aod1b")
#: Formats with prograde (+) and retrograde (-) columns.
TWO_WAY_FORMATS = ("iers-stokes", "fes-heights", "csr")

_PROGRESSIVE_NAMES = {
    "iers-stokes": ("DelC+", "DelS+", "DelC-", "DelS-"),
    "fes-heights": ("Csin+", "Ccos+", "Csin-", "Ccos-"),
    "schwiderski": ("C+", "S+", "C-", "S-"),
    "csr": ("C+", "S+", "C-", "S-"),
}
_STANDING_NAMES = ("C of the cos field", "S of the cos field", "C of the sin field", "S of the sin field")


def file_unit(format: str, n: Integers, m: Integers) -> Floats:
    """The Stokes coefficient that a 1 in a file of this format stands for."""
    if format == "fes-heights":
        return 0.01 * IERS_2010.per_metre(n, love_numbers())
    if format in HEIGHT_FORMATS:
        return 0.01 * IERS_STANDARDS.per_metre(n, love_numbers()) * normalising_factors(n, m, "unnormalised")
    return np.full(n.shape, 1e-11 if format == "iers-stokes" else 1.0)


@dataclass(frozen=True, eq=False)
class Columns:
    """The four numbers of each wave, degree and order, and the way from them to the waves' patterns."""

    names: tuple[str, ...]
    #: For messages, with a blank in front; or empty.
    unit_name: str
    #: Whether the columns are + and - terms. Otherwise they are cos and sin fields.
    progressive: bool
    #: ``[wave, column, nm]``, in the file's unit.
    numbers: Floats
    #: ``[nm]``: see ``file_unit``.
    unit: Floats
    #: ``[wave]``: exp(i chi) where the reader must apply the bias, and otherwise 1.
    turns: Complexes
    orders: Integers

    @classmethod
    def of(cls, model: TideModel, format: str) -> Columns:
        n, m = degrees_orders(model.max_degree)
        unit, progressive = file_unit(format, n, m), format in _PROGRESSIVE_NAMES
        lacks_bias = format in ("fes-heights", "aod1b")  # C+ and S+ of a Schwiderski table hold it.
        turns = np.exp(1j * np.radians([(known_bias(line) or 0.0) * lacks_bias for line in model.doodsons]))
        turns = turns.round(12)
        phasors = model.phasors() / turns[:, None, None] / unit
        terms = np.stack([phasors.real, -phasors.imag], axis=1)
        numbers = (to_progressive(terms, m) if progressive else terms).reshape(len(turns), 4, -1)
        numbers[np.abs(numbers) < 1e-12 * np.abs(numbers).max(axis=1, keepdims=True)] = 0
        unit_name = " cm" if format in HEIGHT_FORMATS else " (in units of 1e-11)" * progressive
        return cls(_PROGRESSIVE_NAMES.get(format, _STANDING_NAMES), unit_name, progressive, numbers, unit, turns, m)

    def patterns(self, numbers: Floats) -> Complexes:
        """``[wave, C or S, nm]``, such that a coefficient is Re(pattern exp(i theta))."""
        first, second, third, fourth = numbers.swapaxes(0, 1)
        if self.progressive:  # eq. 6.15
            of_c, of_s = (first + third) - 1j * (second + fourth), (second - fourth) - 1j * (third - first)
        else:
            of_c, of_s = first - 1j * third, second - 1j * fourth
        return np.asarray(np.stack([of_c, of_s * (self.orders > 0)], axis=1) * self.unit * self.turns[:, None, None])

    def numbers_behind(self, patterns: Complexes) -> Floats:
        """The inverse of ``patterns``."""
        phasors = patterns / self.turns[:, None, None] / self.unit
        terms = np.stack([phasors.real, -phasors.imag], axis=1)
        return (to_progressive(terms, self.orders) if self.progressive else terms).reshape(self.numbers.shape)

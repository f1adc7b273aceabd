"""Decimal numbers to doubles and back, for whole arrays, with the very bits and digits that Python gives.

A power of ten is held as the sum of two doubles, which makes a product good to about 31 digits
(Dekker 1971). That settles the rounding of nearly every number. The few that lie too near a tie, or
too near the ends of a double's range, are left to Python.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Floats, Integers

Mantissas = NDArray[np.uint64]

MOST_DIGITS = 19  # that 64 bits hold
_LARGEST_POWER = 250
_EXACT_POWERS = np.array([float(10**exponent) for exponent in range(23)])
_PIECE = 1 << 13  # numbers whose working arrays stay in the cache


@cache
def _power_of_ten(exponent: int) -> tuple[float, float]:
    """The nearest double, and what that lacks."""
    top, bottom = 10 ** max(exponent, 0), 10 ** max(-exponent, 0)
    nearest = top / bottom
    nearest_top, nearest_bottom = nearest.as_integer_ratio()
    return nearest, (top * nearest_bottom - nearest_top * bottom) / (bottom * nearest_bottom)


def _halves(values: Floats) -> tuple[Floats, Floats]:
    """Two parts of 26 bits, whose products with other such parts are exact."""
    spread = values * (2.0**27 + 1)
    upper = spread - (spread - values)
    return upper, values - upper


def _times_power(values: Floats, exponents: Integers) -> tuple[Floats, Floats]:
    """values * 10^exponents as a rounded product, and what that lacks."""
    lowest = int(exponents.min())
    powers, lacking = np.array([_power_of_ten(each) for each in range(lowest, int(exponents.max()) + 1)]).T
    places = exponents - lowest
    power = powers[places]
    product = values * power
    (upper, lower), (power_upper, power_lower) = _halves(values), _halves(power)
    rounding = ((upper * power_upper - product) + upper * power_lower + lower * power_upper) + lower * power_lower
    return product, rounding + values * lacking[places]


def from_decimal(mantissas: Mantissas, exponents: Integers | int) -> Floats:
    """The doubles nearest to mantissas * 10^exponents, for mantissas of up to 19 digits.

    >>> from_decimal(np.array([1, 123], np.uint64), np.array([-1, -30])).tolist()
    [0.1, 1.23e-28]
    """
    if mantissas.max() < 2**53 and np.min(exponents) >= -22 and np.max(exponents) <= 0:
        # Both are exact, so there is one rounding.
        return np.asarray(mantissas.view(np.int64) / _EXACT_POWERS[-exponents])
    rounded = mantissas.astype(np.float64)
    exponents = np.broadcast_to(exponents, mantissas.shape)
    usual = exponents.clip(-_LARGEST_POWER, _LARGEST_POWER)
    product, rest = _times_power(rounded, usual)
    rest += (mantissas - rounded.astype(np.uint64)).view(np.int64) * (product / np.maximum(rounded, 1))
    values = product + rest * (1 + 1e-9)
    for row in np.flatnonzero((values != product + rest * (1 - 1e-9)) | (usual != exponents)):
        values[row] = float(f"{mantissas[row]}e{exponents[row]}")
    return values


@cache
def _four_digits() -> NDArray[np.uint32]:
    """The characters of 0000 to 9999, each as one word."""
    digits = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10
    return (digits + ord("0")).astype(np.uint8).view(np.uint32)[:, 0]


def _digits(numbers: Mantissas, count: int) -> NDArray[np.uint8]:
    """The last ``count`` digits of each number, as characters."""
    words = np.empty((numbers.size, (count + 3) // 4), np.uint32)
    for place in reversed(range(words.shape[1])):
        above = numbers // np.uint64(10_000)
        words[:, place] = _four_digits()[(numbers - above * np.uint64(10_000)).view(np.int64)]
        numbers = above
    return words.view(np.uint8)[:, -count:]


def _scientific_piece(values: Floats, decimals: int, characters: NDArray[np.uint8]) -> None:
    """Fill rows of blanks from the right."""
    sizes = np.abs(values)
    usual = (sizes > 1e-98) & (sizes < 1e98)
    sizes = np.where(usual, sizes, 1.0)
    exponents = np.floor(np.log10(sizes)).astype(np.int64)
    product, rest = _times_power(sizes, decimals - exponents)
    whole = np.floor(product)
    rest += product - whole
    steps = np.rint(rest)
    mantissas = (whole.astype(np.uint64) + steps.astype(np.int64).view(np.uint64)) * usual
    settled = (np.abs(rest - steps) < 0.499999) & (mantissas > 10**decimals) & (mantissas < 10 ** (decimals + 1))
    digits = _digits(mantissas, decimals + 1)
    number = characters[:, -decimals - 7 :]
    number[:, 0] = np.where(np.signbit(values), ord("-"), ord(" "))
    number[:, 1] = digits[:, 0]
    number[:, 2] = ord(".")
    number[:, 3:-4] = digits[:, 1:]
    number[:, -4] = ord("e")
    number[:, -3] = np.where(exponents < 0, ord("-"), ord("+"))
    number[:, -2:] = _digits(np.abs(exponents).view(np.uint64), 2)
    for row in np.flatnonzero(~settled & (values != 0)):
        characters[row] = list(b"%*.*e" % (characters.shape[1], decimals, values[row]))


def scientific(values: Floats, decimals: int) -> NDArray[np.bytes_]:
    """Each of a list of values as ``%{decimals + 8}.{decimals}e`` writes it, for 1 to 18 decimals.

    That width holds any double, so all are of one length.

    >>> scientific(np.array([0.1, -2.5e-300]), 18).tolist()
    [b'  1.000000000000000056e-01', b'-2.499999999999999980e-300']
    """
    if not 0 < decimals < MOST_DIGITS:
        raise ValueError(f"{decimals} decimals are not from 1 to {MOST_DIGITS - 1}")
    characters = np.full((values.size, decimals + 8), ord(" "), np.uint8)
    for first in range(0, values.size, _PIECE):
        _scientific_piece(values[first : first + _PIECE], decimals, characters[first : first + _PIECE])
    return characters.view(f"S{decimals + 8}")[:, 0]

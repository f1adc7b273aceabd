"""Normalisations of the associated Legendre functions."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError

Normalisation = Literal["4pi", "unnormalised", "schmidt", "orthonormal"]

#: Beyond this degree, unnormalised sectorial coefficients leave the range of a double.
UNNORMALISED_DEGREE = 130


def normalising_factors(n: Integers, m: Integers, source: Normalisation) -> Floats:
    """Factors that turn coefficients of ``source`` into fully normalised (4 pi) ones.

    Divide by them to go back. No convention here has the Condon-Shortley phase.

    >>> normalising_factors(np.array([2]), np.array([0]), "unnormalised") ** -2
    array([5.])
    """
    if source == "4pi":
        return np.ones(n.shape)
    if source == "schmidt":
        return 1 / np.sqrt(2.0 * n + 1)
    if source == "orthonormal":
        return np.full(n.shape, 1 / math.sqrt(4 * math.pi))
    logs = np.array([math.lgamma(k + 1) for k in range(int((n + m).max(initial=0)) + 1)])
    exponent = (logs[n + m] - logs[n - m]) / 2
    if exponent.max(initial=0) > 650:
        raise TideError(f"unnormalised coefficients of order {m.max()} are beyond the range of a double")
    return np.asarray(np.exp(exponent) / np.sqrt((2 * n + 1) * np.where(m == 0, 1, 2)))  # eq. 6.2b, 6.3

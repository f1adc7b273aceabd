"""The leading term of each wave, and its ratio to the forcing."""

from __future__ import annotations

import math

import numpy as np

from tideformats.arrays import packed_index
from tideformats.conventions.surface import IERS_2010
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.tables.catalogue import shipped_catalogue
from tideformats.tables.love import shipped_love_numbers


def prograde_height(model: TideModel, row: int, n: int) -> complex:
    """C+ - i S+ of a wave at degree n and its own order, in metres of water, with the bias absorbed."""
    m = model.waves[row].doodson.tau
    (c_cos, s_cos), (c_sin, s_sin) = model.coefficients[row, :, :, packed_index(n, m)].tolist()
    per_metre = float(IERS_2010.per_metre(np.array([n]), shipped_love_numbers())[0])
    return complex(c_cos - s_sin, -c_sin - s_cos) / (2 if m else 1) / per_metre


def leading_heights(model: TideModel) -> dict[Doodson, complex]:
    """At degree 2, for the waves of species 0 to 2."""
    return {
        wave.doodson: prograde_height(model, row, 2)
        for row, wave in enumerate(model.waves)
        if wave.doodson.tau <= 2 <= wave.max_degree
    }


def forcing_height(species: int, amplitude: float) -> complex:
    """The same term of the tide-generating potential over g (Desai and Yuan 2006, eq. 1 and 7)."""
    return amplitude * (1j if species == 1 else 1) / math.sqrt(4 * math.pi * (2 if species else 1))


def responses(model: TideModel) -> dict[Doodson, complex]:
    """The admittance of the leading term, for the waves that the degree-2 potential forces."""
    return {
        line: height / forcing_height(line.tau, amplitude)
        for line, height in leading_heights(model).items()
        if abs(amplitude := shipped_catalogue().amplitude(line)) > 5e-5 and any(line)
    }

"""The resonance of the free core nutation in the diurnal admittance (Desai and Yuan 2006, section 3.2).

The ocean is forced by the potential times 1 + k - h, the tilt of the level surface against the sea floor.
The fluid core makes that factor swing near K1. So it is the admittance over this factor that is smooth.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tideformats.arrays import Floats
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.tables.catalogue import Catalogue

# Wahr's (1981) resonance formula, with frequencies in cycles per sidereal day. That of the nutation is the
# paper's 1.00492 cycles per solar day.
_SIDEREAL_DAY = math.tau * 1.002737909
_NUTATION = 1.0021714
_O1 = Doodson.parse("145.555").frequency / _SIDEREAL_DAY
_TILT_AT_O1, _STRENGTH = 1 + 0.298 - 0.603, -1.23e-3 + 2.46e-3


def resonance(line: Doodson, catalogue: Catalogue) -> float:
    """1 + k - h over its value at O1, for a diurnal line of the degree-2 potential; else 1."""
    if line.tau != 1 or catalogue.leading(line)[0] != 2:
        return 1.0
    frequency = line.frequency / _SIDEREAL_DAY
    return 1 + _STRENGTH / _TILT_AT_O1 * (frequency - _O1) / (_NUTATION - frequency)


def with_resonance(admittance: Admittance, waves: Sequence[Doodson], catalogue: Catalogue) -> Admittance:
    """The resonance is taken out of each pivot and put into each line, so the waves come back as they are."""

    def factors(lines: Sequence[Doodson]) -> Floats:
        return np.array([resonance(line, catalogue) for line in lines])

    of_waves = factors(waves)[:, None]
    matrix = admittance.matrix * (factors(admittance.lines) / of_waves)
    if (convolution := admittance.convolution) is not None:
        # The weights hold the smooth part, and the resonance joins the corrections (eq. 16).
        smooth = (admittance.matrix - convolution.corrections) / of_waves
        convolution = replace(convolution, weights=convolution.weights / of_waves, corrections=matrix - smooth)
    return replace(admittance, matrix=matrix, convolution=convolution)

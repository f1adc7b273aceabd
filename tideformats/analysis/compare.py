"""The difference between two models, wave by wave."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Complexes, packed_size, resized
from tideformats.errors import TideError
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS

_PERIHELION = math.radians(283.11)  # ps in 2010; it moves by 1.7 degrees a century


@dataclass(frozen=True)
class WaveDifference:
    """B is about ``gain`` times A, and leads it by ``phase`` degrees, over the degrees that both have."""

    wave: Doodson
    name: str
    gain: float
    phase: float
    #: What gain and phase leave unexplained, as a share of B.
    residual: float
    #: The size of B - A over all degrees, as a share of the larger of the two.
    difference: float
    #: RMS of the geoid height of B - A, in metres.
    geoid: float


@dataclass(frozen=True)
class Comparison:
    waves: tuple[WaveDifference, ...]
    only_in_a: tuple[Doodson, ...]
    only_in_b: tuple[Doodson, ...]
    #: The largest difference between the two admittance matrices.
    admittance: float
    notes: tuple[str, ...]

    def within(self, tolerance: float) -> bool:
        largest = max([self.admittance, *(wave.difference for wave in self.waves)])
        return largest <= tolerance and not self.only_in_a and not self.only_in_b


def paired_phasors(a: TideModel, b: TideModel) -> dict[Doodson, tuple[int, Complexes, Complexes]]:
    """For each wave of A that B has too: B's row, and both phasors with A's argument, GM and radius."""
    degree = max(a.max_degree, b.max_degree)
    first, second = (resized(model.rescaled(a.gm, a.radius).phasors(), degree) for model in (a, b))
    rows = {line: row for row, line in enumerate(b.doodsons)}
    pairs = {}
    for row, line in enumerate(a.doodsons):
        other = TWINS[line] if line not in rows and line in TWINS and TWINS[line] not in a.doodsons else line
        if other in rows:
            turn = cmath.rect(1, (other.perihelion - line.perihelion) * _PERIHELION)
            pairs[line] = rows[other], first[row], second[rows[other]] * turn
    return pairs


def _ratio(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom else 0.0


def compare(a: TideModel, b: TideModel, *, min_degree: int = 2, max_degree: int | None = None) -> Comparison:
    """Gain and phase of each wave of B against A. Degrees that one model lacks count as zero."""
    if max_degree is not None:
        a, b = a.truncated(max_degree), b.truncated(max_degree)
    if not 0 <= min_degree <= max(a.max_degree, b.max_degree):
        raise TideError(f"neither model has anything to compare from degree {min_degree}")
    pairs, low = paired_phasors(a, b), packed_size(min_degree - 1)
    waves, notes, below = [], [], False
    norm = np.linalg.norm
    for line, (row, first, second) in pairs.items():
        one, other = a.waves[a.index(line)], b.waves[row]
        if other.doodson != line:
            notes.append(f"{one.name} is {line} in A and {other.doodson} in B: they are compared as of 2010")
        shared = slice(low, packed_size(min(one.max_degree, other.max_degree)))
        x, y = first[:, shared], second[:, shared]
        factor = complex(np.vdot(x, y) / np.vdot(x, x)) if x.any() else complex(not y.any())
        distance = float(norm(second[:, low:] - first[:, low:]))
        size = float(max(norm(first[:, low:]), norm(second[:, low:])))
        below |= bool(norm(second[:, :low] - first[:, :low]) > 1e-4 * size)
        residual = _ratio(float(norm(y - factor * x)), float(norm(y)))
        phase, geoid = math.degrees(cmath.phase(factor)), a.radius * distance / math.sqrt(2)
        waves.append(WaveDifference(line, one.name, abs(factor), phase, residual, _ratio(distance, size), geoid))
    if below:
        notes.append(f"the models differ below degree {min_degree}, which is not compared; see --min-degree")
    if a.max_degree != b.max_degree:
        notes.append(f"A ends at degree {a.max_degree} and B at {b.max_degree}; see --max-degree")
    matched = {b.doodsons[row] for row, _, _ in pairs.values()}
    admittance = _matrix_difference(a, b)
    if admittance > 1e-6:
        notes.append(f"the admittances differ: A has {len(a.admittance.lines)} lines, B {len(b.admittance.lines)}")
    only_a = tuple(line for line in a.doodsons if line not in pairs)
    only_b = tuple(line for line in b.doodsons if line not in matched)
    return Comparison(tuple(waves), only_a, only_b, admittance, tuple(notes))


def _matrix_difference(a: TideModel, b: TideModel) -> float:
    shared = set(a.doodsons) & set(b.doodsons)
    entries: dict[tuple[Doodson, Doodson], float] = {}
    for sign, model in ((1, a), (-1, b)):
        waves, lines, matrix = model.doodsons, model.admittance.lines, model.admittance.matrix
        for row, column in np.argwhere(matrix):
            if waves[row] in shared:
                key = waves[row], lines[column]
                entries[key] = entries.get(key, 0.0) + sign * float(matrix[row, column])
    return max(map(abs, entries.values()), default=0.0)

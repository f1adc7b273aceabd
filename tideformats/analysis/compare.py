"""The difference between two models, wave by wave."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Complexes, packed_size, resized
from tideformats.errors import TideError, listed
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS, describe
from tideformats.text.display import as_html

HEADINGS = ["Doodson", "name", "gain", "phase, deg", "unexplained", "difference", "geoid RMS, mm"]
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

    def cells(self) -> list[str]:
        """Under ``HEADINGS``."""
        numbers = f"{self.gain:.6f} {self.phase:z.3f} {self.residual:.1e} {self.difference:.1e} {1e3 * self.geoid:.4f}"
        return [str(self.wave), self.name, *numbers.split()]


@dataclass(frozen=True, repr=False)
class Comparison:
    """How a model B differs from a model A."""

    waves: tuple[WaveDifference, ...]
    only_in_a: tuple[Doodson, ...]
    only_in_b: tuple[Doodson, ...]
    #: The largest difference between the two admittance matrices.
    admittance: float
    notes: tuple[str, ...]

    def within(self, tolerance: float) -> bool:
        return not self.differences(tolerance)

    def differences(self, tolerance: float) -> list[str]:
        """A sentence for each way in which the models differ by more than this share."""
        found = []
        if beyond := [wave for wave in self.waves if wave.difference > tolerance]:
            worst = max(beyond, key=lambda wave: wave.difference)
            found.append(
                f"The coefficients of {listed([wave.name or str(wave.wave) for wave in beyond])} differ beyond the "
                f"tolerance of {tolerance:g}: {describe(worst.wave)} most, by {worst.difference:.2g} of its size."
            )
        for side, lines in (("A", self.only_in_a), ("B", self.only_in_b)):
            if lines:
                found.append(f"Only {side} has {listed(list(map(describe, lines)))}.")
        if self.admittance > tolerance:
            found.append(f"The admittances differ, by up to {self.admittance:.2g} in a wave's share of a line.")
        return found

    def __repr__(self) -> str:
        largest = max((wave.difference for wave in self.waves), default=0.0)
        alone = len(self.only_in_a) + len(self.only_in_b)
        return (
            f"<Comparison: {len(self.waves)} waves differ by up to {largest:.2g}, {alone} are in one model only, "
            f"admittances differ by {self.admittance:.2g}>"
        )

    def _repr_html_(self) -> str:
        facts = {
            "only in A": listed(list(map(describe, self.only_in_a)), 20),
            "only in B": listed(list(map(describe, self.only_in_b)), 20),
            "notes": "; ".join(self.notes),
        }
        return as_html("B against A", facts, HEADINGS, (wave.cells() for wave in self.waves))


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


def compare(a: ModelLike, b: ModelLike, *, min_degree: int = 2, max_degree: int | None = None) -> Comparison:
    """Compare two models wave by wave, whatever their formats.

    With Z = cos field - i sin field, each wave is fitted as ``Z_B = gain exp(i phase) Z_A`` over the degrees
    that both have. In the whole difference, degrees that one model lacks count as zero.

    Args:
        a: The model to compare with, or its path. Its GM and radius are used.
        b: The model whose gain and phase lead are given, or its path.
        min_degree: The lowest degree compared.
        max_degree: The highest. Left out, all that there are.

    Returns:
        A ``Comparison``. Each of its ``waves`` has ``gain``, ``phase`` in degrees, ``difference`` as a share
        of the wave, and ``geoid`` in metres RMS. ``within(tolerance)`` gives the verdict, and
        ``differences(tolerance)`` says what differs.

    Example:
        >>> from tideformats import read
        >>> with_air = read("builtin:schwiderski", s2_atmosphere=True)
        >>> result = compare("builtin:schwiderski", with_air)
        >>> [wave.name for wave in result.waves if wave.difference > 0]
        ['S2']
    """
    a, b = as_model(a), as_model(b)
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
        one_has, other_has = (f"{len(m.admittance.lines)} lines ({m.admittance.method})" for m in (a, b))
        notes.append(f"the admittances differ: A has {one_has}, B {other_has}")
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

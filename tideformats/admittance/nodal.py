"""The classical 18.6-year nodal factors, as a matrix.

f exp(i u) of a wave is the sum over its satellite lines of (H_line / H_wave) exp(i k N'), which
is what Schureman's and Doodson's formulas approximate. So each wave feeds its own satellites.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import parents, resolve
from tideformats.tables.catalogue import Catalogue

_UNMODULATED = {
    *map(resolve, "Om1 Om2 056.554 056.555 Ssa Sta Pi1 P1 164.555 164.556 Psi1 Phi1 T2 S2 R2".split())  # noqa: SIM905
}
_WITH_PERIGEE = {resolve("L2"), resolve("155.655")}
_SMALLEST = 1e-4  # share of a wave that gets a line

Series = dict[tuple[int, int], float]  # by the steps in p and N'


def _modulation(wave: Doodson, catalogue: Catalogue, name: str = "") -> Series:
    """A compound wave has the product of its parents' series, conjugate for one that is subtracted."""
    series: Series = {(0, 0): 1.0}
    for sign, parent in parents(wave, name):
        product: Series = defaultdict(float)
        for (p, node), ratio in _modulation(parent, catalogue).items():
            for (other_p, other_node), other in series.items():
                product[sign * p + other_p, sign * node + other_node] += ratio * other
        series = product
    degree, amplitude = catalogue.leading(wave)
    if parents(wave, name) or wave in _UNMODULATED or wave.node or abs(amplitude) < 1e-4:
        return series
    steps = [(p, node) for p in ((-2, 0, 2) if wave in _WITH_PERIGEE else (0,)) for node in range(-3, 4)]
    return {step: catalogue.amplitude(_shifted(wave, step), degree) / amplitude for step in steps}


def _shifted(wave: Doodson, step: tuple[int, int]) -> Doodson:
    return wave._replace(p=wave.p + step[0], node=wave.node + step[1])


def nodal(
    waves: Sequence[Doodson], catalogue: Catalogue, *, every_line: bool = False, names: Sequence[str] = ()
) -> Admittance:
    """A satellite that is a wave of the model is left to itself, unless ``every_line`` is set.

    The waves' ``names`` tell apart those that share a line, as Delta2 from MKS2.
    """
    minor: dict[Doodson, dict[Doodson, float]] = {}
    own = {}
    for wave, name in zip(waves, names or [""] * len(waves), strict=True):
        for step, ratio in _modulation(wave, catalogue, name).items():
            line = _shifted(wave, step)
            if line == wave:  # Opposite satellites of two parents add up here: MKS2 keeps 0.989 of its line.
                own[wave] = ratio if abs(ratio - 1) >= _SMALLEST else 1.0
            elif abs(ratio) >= _SMALLEST and (every_line or line not in waves):
                minor.setdefault(line, {})[wave] = ratio
    admittance = Admittance.of_minor_lines(waves, minor, "nodal")
    matrix = admittance.matrix.copy()
    for row, wave in enumerate(waves):
        matrix[row, admittance.lines.index(wave)] = own[wave]
    return replace(admittance, matrix=matrix)

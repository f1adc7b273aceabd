"""Admittance that is linear in frequency between pivot waves (eq. 6.16)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from tideformats.admittance.lines import THRESHOLD, band, is_held
from tideformats.admittance.matrix import Admittance
from tideformats.doodson import Doodson
from tideformats.errors import listed, warn
from tideformats.names import describe
from tideformats.tables.catalogue import Catalogue
from tideformats.tables.pivots import PivotTable

_HALF_GROUP = math.pi / 27.3216  # rad/day


def _between(line: Doodson, low: Doodson, high: Doodson) -> dict[Doodson, float]:
    share = (line.frequency - low.frequency) / (high.frequency - low.frequency)
    return {low: 1 - share, high: share}


def from_table(waves: Sequence[Doodson], table: PivotTable, method: str) -> Admittance:
    """The secondary lines of Table 6.7, each from the two pivots that the table names."""
    minor, lacking, left = {}, set(), 0
    for line, pivots in table.pivots.items():
        if is_held(line, waves):
            continue
        if missing := set(pivots) - set(waves):
            lacking, left = lacking | missing, left + 1
            continue
        minor[line] = {
            pivot: share * table.amplitudes[line] / table.amplitudes[pivot]  # eq. 6.16
            for pivot, share in _between(line, *pivots).items()
        }
    if left:
        warn(f"{left} lines of the table are not inferred: the model lacks {listed(sorted(map(describe, lacking)))}")
    return Admittance.of_minor_lines(waves, minor, method)


def _shares(line: Doodson, pivots: list[Doodson]) -> dict[Doodson, float]:
    frequencies = np.array([pivot.frequency for pivot in pivots])
    if len(pivots) == 1:
        return {pivots[0]: 1.0}
    if frequencies[0] - _HALF_GROUP <= line.frequency <= frequencies[-1] + _HALF_GROUP:
        upper = min(max(int(np.searchsorted(frequencies, line.frequency)), 1), len(pivots) - 1)
        return _between(line, pivots[upper - 1], pivots[upper])
    offsets = frequencies - frequencies.mean()  # Further out: the least-squares line through all.
    shares = 1 / len(pivots) + offsets * (line.frequency - frequencies.mean()) / (offsets @ offsets)
    return dict(zip(pivots, shares.tolist(), strict=True))


def linear(waves: Sequence[Doodson], catalogue: Catalogue, threshold: float = THRESHOLD) -> Admittance:
    """The scheme of TU Graz, for each degree of the potential and each species. A lone pivot is constant."""
    minor: dict[Doodson, dict[Doodson, float]] = {}
    for degree, species in ((n, m) for n in (2, 3) for m in range(n + 1)):
        usable = band(catalogue, degree, species, THRESHOLD)
        pivots = sorted((wave for wave in waves if wave in usable), key=lambda wave: wave.frequency)
        for line, amplitude in band(catalogue, degree, species, threshold).items() if pivots else ():
            if not is_held(line, waves):
                weights = minor.setdefault(line, {})
                for pivot, share in _shares(line, pivots).items():
                    weights[pivot] = weights.get(pivot, 0.0) + share * amplitude / usable[pivot]
    return Admittance.of_minor_lines(waves, minor, "linear")

"""Admittance interpolated in frequency between pivot waves: linearly (eq. 6.16), or by a spline."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np

from tideformats.admittance.lines import RADIATIONAL, THRESHOLD, band, is_held
from tideformats.errors import listed, warn
from tideformats.formats.catalogues.pivot_table import PivotTable
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import describe
from tideformats.tables.catalogue import Catalogue

_HALF_GROUP = math.pi / 27.3216  # rad/day


def _between(line: Doodson, low: Doodson, high: Doodson) -> dict[Doodson, float]:
    share = (line.frequency - low.frequency) / (high.frequency - low.frequency)
    return {low: 1 - share, high: share}


def from_table(waves: Sequence[Doodson], table: PivotTable, method: str) -> Admittance:
    """The secondary lines of Table 6.7, each from the two pivots that the table names."""
    minor, lacking, left = {}, set[Doodson](), 0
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


def _spline_shares(line: Doodson, pivots: list[Doodson]) -> dict[Doodson, float]:
    x = np.array([pivot.frequency for pivot in pivots])
    at, values = min(max(line.frequency, x[0]), x[-1]), np.eye(x.size)
    if x.size < 4:
        return {pivot: float(np.interp(at, x, row)) for pivot, row in zip(pivots, values, strict=True)}
    h, slopes = np.diff(x), np.diff(values, axis=0) / np.diff(x)[:, None]
    # At each end the slope is that of the parabola through the three outer pivots.
    ends = [np.polyfit(x[part] - x[end], values[part], 2)[1] for end, part in ((0, slice(3)), (-1, slice(-3, None)))]
    system = np.diag(2 * (np.append(h, 0) + np.append(0, h))) + np.diag(h, 1) + np.diag(h, -1)
    curvatures = np.linalg.solve(system, 6 * np.diff([ends[0], *slopes, ends[1]], axis=0))
    k = min(int(np.searchsorted(x, at, "right")) - 1, h.size - 1)
    u = np.array([x[k + 1] - at, at - x[k]]) / h[k]
    shares = u @ values[k : k + 2] + (u**3 - u) @ curvatures[k : k + 2] * h[k] ** 2 / 6
    return dict(zip(pivots, shares.tolist(), strict=True))


def _inferred(
    waves: Sequence[Doodson],
    catalogue: Catalogue,
    threshold: float,
    shares: Callable[..., dict[Doodson, float]],
    no_pivots: Collection[Doodson] = (),
) -> dict[Doodson, dict[Doodson, float]]:
    """Separately for each degree of the potential and each species."""
    minor: dict[Doodson, dict[Doodson, float]] = {}
    for degree, species in ((n, m) for n in (2, 3) for m in range(n + 1)):
        usable = band(catalogue, degree, species, THRESHOLD)
        pivots = sorted((usable.keys() & set(waves)) - set(no_pivots), key=lambda wave: wave.frequency)
        for line, amplitude in band(catalogue, degree, species, threshold).items() if pivots else ():
            if not is_held(line, waves):
                weights = minor.setdefault(line, {})
                for pivot, share in shares(line, pivots).items():
                    weights[pivot] = weights.get(pivot, 0.0) + share * amplitude / usable[pivot]
    return minor


def linear(
    waves: Sequence[Doodson], catalogue: Catalogue, threshold: float = THRESHOLD, no_pivots: Collection[Doodson] = ()
) -> Admittance:
    """The scheme of TU Graz. A lone pivot gives its band a constant admittance."""
    return Admittance.of_minor_lines(waves, _inferred(waves, catalogue, threshold, _shares, no_pivots), "linear")


def spline(waves: Sequence[Doodson], catalogue: Catalogue, threshold: float = THRESHOLD) -> Admittance:
    """The scheme of the IERS's HARDISP, for the eleven waves of a BLQ file.

    A cubic spline through four or more pivots, straight lines through fewer, and constant beyond the
    outer ones. S1 is inferred like any other line.
    """
    minor = _inferred(waves, catalogue, threshold, _spline_shares)
    diurnal = sorted((w for w in waves if w in band(catalogue, 2, 1)), key=lambda wave: wave.frequency)
    for line in sorted(RADIATIONAL) if diurnal and RADIATIONAL.isdisjoint(waves) else ():
        if amplitude := catalogue.amplitude(line):
            shares = _spline_shares(line, diurnal).items()
            minor[line] = {pivot: share * amplitude / catalogue.amplitude(pivot) for pivot, share in shares}
    return Admittance.of_minor_lines(waves, minor, "spline")

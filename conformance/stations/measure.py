"""A program's displacements, and what can be measured in them with no guess at its mistake.

They are linear in the file's numbers, and each column has its own pattern over sites and components.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from conformance.stations.behaviour import Behaviour, Emulator
from tideformats.arrays import Complexes, Floats

#: A BLQ file's phases have a tenth of a degree, and programs' formulas for the arguments differ by a fifth of that.
FLOOR = 2e-3
#: What sound ways of inferring minor lines may differ by, as a share of the result.
OTHER_MINOR_LINES = 0.04
#: What frequencies of seven digits, as some sound programs have them, do to a wave within decades: about a degree.
ROUNDED_CONSTANTS = 0.02
_HALF_A_NODE = 9.3  # years
_SMALL_SITE = 1e-4  # metres
_SMALL_LINE = 3e-3  # as a share of a wave


def _rms(values: Floats, axis: int | tuple[int, ...] | None = None) -> Floats:
    return np.asarray(np.sqrt(np.mean(values**2, axis)))


def last_digit(values: Floats) -> float:
    """The step to which all are rounded, or 0."""
    for decimals in range(9):
        steps = values * 10.0**decimals
        if np.abs(steps - steps.round()).max() < 1e-4 and steps.round().any():
            return 10.0**-decimals
    return 0.0


@dataclass(frozen=True)
class Gains:
    """Each wave of the program over that of a behaviour. An angle above zero is a lead."""

    values: Complexes
    #: Three standard errors, or infinity for a wave that the data do not separate from the others.
    doubts: Floats
    #: The most that each gain moves when the result changes by its own RMS.
    leverages: Floats
    _gram: Floats
    _projections: Floats

    def cost(self, gains: Complexes) -> Floats:
        """The sum of squares that is left by each row of these gains, less a constant."""
        parts = np.concatenate([gains.real, gains.imag], axis=-1)
        return np.asarray(((parts @ self._gram - 2 * self._projections) * parts).sum(axis=-1))


class Observation:
    """``values[time, site, component]``, weighted so that each site and component counts about equally."""

    def __init__(self, emulator: Emulator, values: Floats, tolerance: float) -> None:
        self.emulator, self.values = emulator, values
        by_site = np.maximum(np.linalg.norm(emulator.table.amplitudes["lag"], axis=(1, 2)), _SMALL_SITE)[:, None]
        by_component = _rms(values / by_site, (0, 1))
        weights = 1 / (by_site * np.maximum(by_component, by_component.max() / 10))
        self.weights = weights / _rms(values * weights)
        self.step = last_digit(values)
        self.rounding = float(self.step / math.sqrt(12) * _rms(self.weights))
        #: A misfit up to this is no difference.
        self.tolerance = max(tolerance, FLOOR) + 1.2 * self.rounding
        self._misfits: dict[Behaviour, float] = {}

    def residuals(self, behaviour: Behaviour) -> Floats:
        return np.asarray((self.values - self.emulator.displacements(behaviour)) * self.weights)

    def misfit(self, behaviour: Behaviour) -> float:
        """The RMS of what this behaviour leaves, as a share of the program's result."""
        if behaviour not in self._misfits:
            self._misfits[behaviour] = float(_rms(self.residuals(behaviour)))
        return self._misfits[behaviour]

    @property
    def is_short(self) -> bool:
        """Whether the epochs span too little to part each wave from the minor lines beside it."""
        return bool(np.ptp(self.emulator.years) < _HALF_A_NODE)

    @cached_property
    def allowance(self) -> float:
        """What sound ways with minor lines may differ by. In a short series, that is all that those lines add."""
        if all(self.emulator.table.tides.air):
            return self.tolerance
        spline, nodal = (
            self.emulator.displacements(Behaviour(method)) * self.weights for method in ("spline", "nodal")
        )
        added = float(_rms(spline - nodal) / (_rms(spline) + 1e-30))
        return max(OTHER_MINOR_LINES, 1.25 * added if self.is_short else 0.0) + self.tolerance

    @cached_property
    def _tidal_series(self) -> Floats:
        """Orthonormal columns, which span all series that tidal lines of some size can make at these epochs."""
        spline = self.emulator.table.inferred("spline")
        lines, matrix = np.array(spline.lines), spline.matrix
        nodal = [wave._replace(node=wave.node + step) for wave in self.emulator.table.waves for step in range(-3, 4)]
        lines = np.unique(np.vstack([lines[np.abs(matrix).max(axis=0) > _SMALL_LINE], nodal]), axis=0)
        angles = self.emulator.epochs.arguments @ lines.T
        series, sizes, _ = np.linalg.svd(np.hstack([np.cos(angles), np.sin(angles)]), full_matrices=False)
        return np.asarray(series[:, sizes > 1e-3 * sizes[0]])

    @property
    def independent(self) -> int:
        """How many independent numbers a difference in minor lines comes to. A day of epochs has about ten."""
        return int(self._tidal_series.shape[1])

    def is_better(self, new: Behaviour, old: Behaviour) -> bool:
        """Whether the improvement matters, and is more than another way with minor lines could give by chance."""
        after, before = max(self.misfit(new), 1e-12), self.misfit(old)
        if before**2 - after**2 < max(self.tolerance - 1.2 * self.rounding, self.rounding / 2) ** 2 / 4:
            return False
        if self.is_short and before < 2 * self.allowance:
            # Other minor lines could look like any small error here, so only a full explanation counts.
            only_minor_lines = replace(new, minor_lines=old.minor_lines) == old
            return before > 5 * after and (only_minor_lines or after < self.tolerance)
        return before > 5 * after or 2 * self.independent * math.log(before / after) > 30

    def tidal_share(self, behaviour: Behaviour) -> float | None:
        """How much of the misfit's square lies at tidal lines, beyond chance. None if the epochs are too few."""
        count = len(self.values)
        if self.independent > 0.75 * count:
            return None
        residuals = self.residuals(behaviour).reshape(count, -1)
        rest = residuals - self._tidal_series @ (self._tidal_series.T @ residuals)
        not_tidal = (rest**2).mean() / (1 - self.independent / count) - self.rounding**2
        return float(1 - not_tidal / max((residuals**2).mean(), 1e-30))

    def gains(self, behaviour: Behaviour) -> Gains:
        """Of each wave together with its minor lines."""
        return self._fitted(self.emulator.factors(behaviour), self.emulator.amplitudes(behaviour))

    def own_gains(self, behaviour: Behaviour) -> Gains:
        """Of each wave under its nodal factor. Its other lines get a gain apart, so as to bring no blame on it."""
        lacks_nodal = behaviour.minor_lines in ("none", "without-nodal")
        own = self.emulator.factors(replace(behaviour, minor_lines="none" if lacks_nodal else "nodal"))
        factors = np.hstack([own, self.emulator.factors(behaviour) - own])
        both = self._fitted(factors, np.tile(self.emulator.amplitudes(behaviour), (1, 2, 1)))
        values, doubts = both.values[: own.shape[1]], both.doubts[: own.shape[1]]
        if self.is_short:  # There a difference in minor lines does not average out, and all of it may fall on one wave.
            doubts = doubts + min(self.misfit(behaviour), self.allowance) * both.leverages[: own.shape[1]]
        return replace(both, values=values, doubts=doubts)

    def _fitted(self, factors: Complexes, amplitudes: Complexes) -> Gains:
        """By least squares. The sums over epochs and over sites are formed apart, since each wave is their product."""
        amplitudes = (amplitudes * self.weights[:, None]).swapaxes(0, 1).reshape(factors.shape[1], -1)
        weighted = (self.values * self.weights).reshape(len(factors), -1)
        plain = (factors.T @ factors) * (amplitudes @ amplitudes.T)
        mixed = (factors.T @ factors.conj()) * (amplitudes @ amplitudes.conj().T)
        across = (mixed - plain).imag
        gram = np.block([[(plain + mixed).real, across], [across.T, (mixed - plain).real]]) / 2
        sums = ((factors.T @ weighted) * amplitudes).sum(axis=1)
        projections = np.concatenate([sums.real, -sums.imag])

        # What the data leave open stays at a gain of 1, and gets a large doubt.
        waves, right = len(sums), np.repeat([1.0, 0.0], len(sums))
        inverse = np.linalg.inv(gram + (1e-9 * np.trace(gram) + 1e-100) * np.eye(2 * waves))
        parts = right + inverse @ (projections - gram @ right)
        left = max((weighted**2).sum() + parts @ gram @ parts - 2 * parts @ projections, 0.0)
        variance = max(left, weighted.size * (self.tolerance / 10) ** 2) / self.independent
        leverages = np.sqrt(weighted.size * np.diag(inverse).reshape(2, waves).max(axis=0))
        doubts = 3 * np.sqrt(variance / weighted.size) * leverages
        if weighted.size < 4 * waves:
            doubts[:] = math.inf
        return Gains(parts[:waves] + 1j * parts[waves:], doubts, leverages, gram, projections)

    def follows_the_rows(self) -> bool | None:
        """Whether at each epoch each component is one and the same sum over a pair of rows, at every site.

        That holds whatever a program does with times, arguments and minor lines. It fails if numbers are misread.
        None if there are too few sites to tell.
        """
        amplitudes = self.emulator.table.amplitudes["lag"]
        sites, waves, _ = amplitudes.shape
        if sites < 2 * waves + 4:
            return None
        for component in range(3):
            weights = self.weights[:, component, None]
            given = self.values[:, :, component].T * weights
            rests = []
            for row in range(3):
                patterns = np.hstack([amplitudes[:, :, row].real, amplitudes[:, :, row].imag]) * weights
                rests.append(_rms(given - patterns @ np.linalg.lstsq(patterns, given)[0]))
            if min(rests) > self.tolerance:
                return False
        return True

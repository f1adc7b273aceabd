"""A program's output beside the simulation of it: coefficients, or accelerations along a track."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from conformance.diagnosis.behaviour import CORRECT, Behaviour
from conformance.diagnosis.simulation import EarthSimulation, WaveSimulation, accelerations
from synthesis.sources.base import Source
from synthesis.time.epochs import Epochs
from tideformats.arrays import Booleans, Complexes, Floats, Integers, degrees_orders, packed_size, resized
from tideformats.model import TideModel
from tideformats.model.reference import reference_factors

_SEARCHED = 90  # coefficients: the lowest ones tell every mistake of time and wave


class Observation(ABC):
    """The epochs rise. Degrees outside ``degrees`` are not judged."""

    values: Floats

    def __init__(
        self, label: str, model: TideModel | None, others: Sequence[Source], epochs: Epochs, degrees: tuple[int, int]
    ) -> None:
        self.label, self.epochs, self.degrees = label, epochs, degrees
        self.waves = WaveSimulation(label, model.truncated(degrees[1]), epochs) if model else None
        self.earth = EarthSimulation(others, epochs) if others else None

    @abstractmethod
    def of_waves(self, b: Behaviour, factors: Complexes | None = None) -> Floats:
        """The model's part of the result."""

    @abstractmethod
    def of_earth(self, b: Behaviour) -> Floats | float: ...

    @abstractmethod
    def misfit(self, b: Behaviour) -> Floats:
        """What is left, at unit size, when every factor that is constant in time has been fitted."""

    @abstractmethod
    def weights(self, b: Behaviour) -> Floats | float:
        """What brings the values of a program of this behaviour to an RMS of about 1."""

    def predicted(self, b: Behaviour) -> Floats:
        return self.of_waves(b) + self.of_earth(b)

    def residual(self, b: Behaviour) -> float:
        """The share of the result that a behaviour does not explain."""
        return _rms((self.values - self.predicted(b)) * self.weights(b))

    def effect(self, b: Behaviour, against: Behaviour = CORRECT) -> float:
        return _rms((self.predicted(b) - self.predicted(against)) * self.weights(against))

    def wave_gains(self, b: Behaviour) -> Complexes:
        """By least squares, against the waves of a program of this behaviour."""
        if self.waves is None:
            return np.zeros(0, complex)
        factors, weights = self.waves.factors(b), self.weights(b)
        picks = np.eye(len(factors))[:, :, None]
        every = max(1, self.values.size * len(factors) // 5_000_000) | 1
        design = [
            (self.of_waves(b, turn * pick * factors) * weights).ravel()[::every] for pick in picks for turn in (1, 1j)
        ]
        left = ((self.values - self.predicted(b)) * weights).ravel()[::every]
        change = np.linalg.lstsq(np.transpose(design), left, 1e-9)[0]
        return np.asarray(1 + change[0::2] + 1j * change[1::2])


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.clip(values, -1e150, 1e150) ** 2)))


class Coefficients(Observation):
    """``values[time, C or S, nm]``, for the judged degrees. Rows that the program left out are zero."""

    def __init__(
        self,
        label: str,
        model: TideModel | None,
        others: Sequence[Source],
        epochs: Epochs,
        degrees: tuple[int, int],
        values: Floats,
    ) -> None:
        super().__init__(label, model, others, epochs, degrees)
        self._judged = slice(packed_size(degrees[0] - 1), packed_size(degrees[1]))
        self.n, self.m = (index[self._judged] for index in degrees_orders(degrees[1]))
        self.values = resized(values, degrees[1])[..., self._judged]
        zonal = self.m == 0
        self.has_zonal_sine = bool(
            np.abs(self.values[:, 1, zonal]).sum() > 1e-9 * np.abs(self.values[:, 0, zonal]).sum()
        )
        self.values[:, 1, zonal] = 0
        self.present: Booleans = np.asarray(self.values.any(axis=(0, 1)))
        self._searched = np.flatnonzero(self.present)[:_SEARCHED]
        self._fields: dict[tuple[bool, bool, bool], Floats] = {}

    def _unscaled(self, b: Behaviour, factors: Complexes | None = None, *, searched: bool = False) -> Floats:
        if self.waves is None:
            return np.zeros_like(self.values[..., self._searched] if searched else self.values)
        key = b.prograde_only, b.conjugate, searched
        if key not in self._fields:
            phasors = resized(self.waves.phasors(*key[:2]), self.degrees[1])[..., self._judged]
            phasors = phasors[..., self._searched] if searched else phasors
            self._fields[key] = np.vstack([phasors.real, -phasors.imag]).reshape(2 * len(phasors), -1)
        factors = self.waves.factors(b) if factors is None else factors
        return (np.vstack([factors.real, factors.imag]).T @ self._fields[key]).reshape(len(self.epochs), 2, -1)

    def of_waves(self, b: Behaviour, factors: Complexes | None = None) -> Floats:
        return self._unscaled(b, factors) * b.gains(self.n, self.m)

    def of_earth(self, b: Behaviour) -> Floats | float:
        if self.earth is None:
            return 0.0
        total, sources = np.zeros_like(self.values), self.earth.sources(b)
        reference = self.waves.model if self.waves else sources[0]
        for source in sources:
            fields = np.array([resized(field, self.degrees[1])[:, self._judged] for field in source.fields])
            fields *= reference_factors(self.n, source.gm, source.radius, reference.gm, reference.radius)
            total += np.tensordot(source.factors(self.epochs), fields, (0, 0))
        return total * CORRECT.but(extent=b.extent).gains(self.n, self.m)

    @cached_property
    def _sizes(self) -> tuple[Floats, Floats]:
        """The RMS that each coefficient has from the waves in the long run, and from the other sources."""
        waves = np.zeros(self.n.size)
        if self.waves:
            squares = np.sum(self.waves.model.coefficients**2, axis=(0, 1, 2)) / 4
            waves = np.sqrt(resized(squares, self.degrees[1])[self._judged])
        return waves, np.sqrt(np.mean((self.of_earth(CORRECT) + 0 * self.values) ** 2, axis=(0, 1)))

    @property
    def expected(self) -> Booleans:
        """The coefficients that a correct program does not leave zero."""
        return np.asarray(np.maximum(*self._sizes) > 1e-7 * np.max(self._sizes))

    def weights(self, b: Behaviour) -> Floats:
        gains = np.abs(b.without("extent").gains(self.n, self.m))
        return np.asarray(
            1
            / np.maximum(np.hypot(self._sizes[0] * gains, self._sizes[1]), 1e-5 * gains * np.max(self._sizes) + 1e-300)
        )

    def residual(self, b: Behaviour) -> float:
        """So that one wrong coefficient among thousands counts, the worst counts with a third of its own RMS."""
        left = np.clip((self.values - self.predicted(b)) * self.weights(b), -1e150, 1e150)
        return max(_rms(left), float(np.sqrt(np.mean(left**2, axis=(0, 1)).max())) / 3)

    def misfit(self, b: Behaviour) -> Floats:
        seen = self.values[..., self._searched]
        size = np.abs(seen).max(axis=(0, 1))
        left = (self.values - self.of_earth(b))[..., self._searched] / size if self.earth else seen / size
        unscaled = self._unscaled(b, searched=True)
        left = left - _projection(left, unscaled) * unscaled
        return np.asarray(left / np.sqrt(np.sum((seen / size) ** 2, axis=(0, 1)) * max(size.size, 1))).ravel()

    def fitted_gains(self, b: Behaviour) -> tuple[Integers, Integers, Floats]:
        """n, m and the factor on the model's part, for the coefficients in which that shows."""
        unscaled = self._unscaled(b)
        shown = self.present & (
            np.sqrt(np.mean(unscaled**2, axis=(0, 1))) > np.maximum(0.05 * self._sizes[0], 1e-4 * self._sizes[1])
        )
        shown &= self.expected
        return self.n[shown], self.m[shown], _projection(self.values - self.of_earth(b), unscaled)[shown]


def _projection(values: Floats, onto: Floats) -> Floats:
    squares = np.einsum("tpi,tpi->i", onto, onto)
    return np.asarray(np.einsum("tpi,tpi->i", values, onto) / np.where(squares > 0, squares, 1))


class Accelerations(Observation):
    """``values[time, axis]`` at Earth-fixed positions."""

    def __init__(
        self,
        label: str,
        model: TideModel | None,
        others: Sequence[Source],
        epochs: Epochs,
        degrees: tuple[int, int],
        values: Floats,
        positions: Floats,
    ) -> None:
        super().__init__(label, model, others, epochs, degrees)
        self.values, self._positions = values, positions

    def _of(self, sources: Sequence[Source]) -> Floats:
        return accelerations(sources, self.epochs, self._positions, *self.degrees)

    def of_waves(self, b: Behaviour, factors: Complexes | None = None) -> Floats:
        return self._of([self.waves.source(b, factors)]) if self.waves else np.zeros_like(self._positions)

    def of_earth(self, b: Behaviour) -> Floats | float:
        return self._of(self.earth.sources(b)) if self.earth else 0.0

    def weights(self, b: Behaviour) -> float:
        return 1 / (_rms(self.predicted(b)) or 1.0)

    def _parts(self, b: Behaviour) -> tuple[Floats, Floats, float]:
        left, waves = self.values - self.of_earth(b), self.of_waves(b)
        size = float(np.abs(waves).max()) or 1.0
        waves = waves / size
        return left, waves * size, float(np.vdot(waves, left) / (np.vdot(waves, waves) or 1.0)) / size

    def fitted_scale(self, b: Behaviour) -> float:
        return self._parts(b)[2] * b.scale if self.waves else 1.0

    def misfit(self, b: Behaviour) -> Floats:
        left, waves, scale = self._parts(b)
        return np.asarray((left - scale * waves).ravel() / (np.linalg.norm(self.values) or 1.0))

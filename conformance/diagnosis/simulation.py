"""What a program of a given behaviour makes of a model, or of the solid Earth and pole tides."""

from __future__ import annotations

import copy
import warnings
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from conformance.diagnosis.behaviour import Behaviour
from synthesis.lines import LineSum
from synthesis.sources.base import Source, unit_field
from synthesis.sources.pole import PoleTide
from synthesis.sources.solid import SolidEarthTide
from synthesis.synthesizer import Synthesizer
from synthesis.time import orientation
from synthesis.time.arguments import ROTATION_RATE, doodson_arguments
from synthesis.time.epochs import Epochs
from synthesis.time.scales import SECOND, utc_minus_tai
from tideformats.admittance.methods import with_admittance
from tideformats.admittance.nodal import nodal
from tideformats.arrays import Complexes, Floats, degrees_orders
from tideformats.model import TideModel
from tideformats.model.doodson import RATES, Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import TWINS
from tideformats.model.tide_systems import permanent_c20
from tideformats.tables.catalogue import shipped_catalogue

NODAL_STEPS = np.arange(-3, 4)
_SIDEREAL = np.array([ROTATION_RATE, 0, 0, 0, 0, 0])
_SLOW = np.array(RATES) / 86_400 - _SIDEREAL


class WaveSimulation:
    """A coefficient is the real part of the sum over waves of ``factors`` times ``phasors``."""

    def __init__(self, label: str, model: TideModel, epochs: Epochs) -> None:
        self.label, self.model, self.epochs, self.waves = label, model, epochs, model.doodsons
        self.leaps = -utc_minus_tai(epochs.tai)
        self._arguments = epochs.arguments, doodson_arguments(epochs.tai, -self.leaps)
        self._sums, self._lines = lru_cache(64)(self._sum), lru_cache(8)(self._line_sum)
        self.phasors = lru_cache(4)(self._phasors)
        lines = set(model.admittance.lines)
        self.has_nodal_lines = any(line.tau and line.node and line._replace(node=0) in lines for line in lines)

    def _phasors(self, prograde_only: bool, conjugate: bool) -> Complexes:
        """``[wave, C or S, nm]``."""
        phasors = self.model.phasors()
        if prograde_only:
            prograde = (phasors[:, 0] - 1j * phasors[:, 1]) / 2
            zonal = degrees_orders(self.model.max_degree)[1] == 0
            phasors = np.where(zonal, phasors, np.stack([prograde, 1j * prograde], axis=1))
        return np.asarray(phasors * np.array([[1], [-1 if conjugate else 1]]))

    def _line_sum(self, method: str) -> LineSum:
        admittance = self.model.admittance
        if method == "none":
            admittance = Admittance.identity(self.waves)
        elif method == "nodal":
            admittance = nodal(self.waves, shipped_catalogue(), every_line=True)
        elif method:
            with warnings.catch_warnings(action="ignore"):
                other = with_admittance(self.model, method).admittance
            admittance = other if len(other.matrix) == len(self.waves) else admittance
        return LineSum(admittance.lines, admittance.matrix)

    def _sum(self, method: str, from_utc: bool, clock: tuple[float, float, int]) -> Complexes:
        sidereal, slow = (offset + clock[2] * self.leaps[:, None] for offset in clock[:2])
        sums = self._lines(method)(self._arguments[from_utc] + sidereal * _SIDEREAL + slow * _SLOW)
        return sums[:, 0] + 1j * sums[:, 1]

    @cached_property
    def _nodal_factors(self) -> Complexes:
        return self._sums("nodal", False, (0, 0, 0)) / self._sums("none", False, (0, 0, 0))

    def nodal_terms(self, b: Behaviour) -> Complexes:
        """``[own line or minor lines, step, wave, time]``: the factors times exp(i step N')."""
        own, whole = (self._sums(method, b.sidereal_from_utc, b.clock) for method in ("none", b.admittance))
        steps = np.exp(1j * NODAL_STEPS[:, None, None] * self.epochs.arguments[:, 4])
        return np.asarray(np.stack([own, whole - own])[:, None] * steps)

    def finish(self, b: Behaviour, factors: Complexes) -> Complexes:
        """Apply what is constant for a wave."""
        signs = [0 if line in b.missing else (-1) ** (line.tau * b.without_pi) for line in self.waves]
        if b.twins:
            steps = [TWINS[line].perihelion - line.perihelion if line in b.twins else 0 for line in self.waves]
            factors = factors * np.exp(1j * np.outer(steps, self.epochs.arguments[:, 5]))
        turns = np.exp(1j * np.radians([b.turn(line) for line in self.waves])) * signs
        return np.asarray((factors.conj() if b.backwards else factors) * turns[:, None])

    def factors(self, b: Behaviour) -> Complexes:
        """``[wave, time]``."""
        factors = self._sums(b.admittance, b.sidereal_from_utc, b.clock)
        if b.nodal_twice if self.has_nodal_lines else b.nodal_alone:
            if not b.nodal_series:
                factors = factors * self._nodal_factors
            elif self.label in b.nodal_series:
                factors = factors + np.einsum("psw,pswt->wt", b.nodal_series[self.label], self.nodal_terms(b))
        return self.finish(b, factors)

    def source(self, b: Behaviour, factors: Complexes | None = None) -> Source:
        phasors = self.phasors(b.prograde_only, b.conjugate) * b.gains(*degrees_orders(self.model.max_degree))
        factors = self.factors(b) if factors is None else factors
        fields, rows = [*phasors.real, *-phasors.imag], np.vstack([factors.real, factors.imag])
        return _Tabulated(fields, rows, self.epochs, self.model.gm, self.model.radius)

    def is_beyond_the_table(self, line: Doodson) -> bool:
        return shipped_catalogue().leading(line)[0] != 2


class _Tabulated(Source):
    """Factors that are known at some epochs, in rising order."""

    name = "simulation"

    def __init__(self, fields: Sequence[Floats], factors: Floats, epochs: Epochs, gm: float, radius: float) -> None:
        self.fields, self._factors, self._tai, self.gm, self.radius = fields, factors, epochs.tai, gm, radius

    def factors(self, epochs: Epochs) -> Floats:
        return self._factors[:, np.searchsorted(self._tai, epochs.tai)]


class EarthSimulation:
    """The sources besides the model. A wrong clock shifts them too."""

    def __init__(self, sources: Sequence[Source], epochs: Epochs) -> None:
        self._sources, self._epochs = sources, epochs
        self.solid = next((source for source in sources if isinstance(source, SolidEarthTide)), None)
        self.pole = next((source for source in sources if isinstance(source, PoleTide)), None)
        self._cached = lru_cache(256)(self._factors)

    def _factors(self, index: int, shift: int, changes: tuple[object, ...]) -> Floats:
        source, tai = self._sources[index], self._epochs.tai + shift * SECOND
        epochs = Epochs(tai.view("datetime64[ns]"), "tai")
        if isinstance(source, SolidEarthTide):
            without_step_2, elastic = map(bool, changes[:2])
            source = source.changed(elastic=elastic, step_2=not without_step_2) if any(changes[:2]) else source
        if isinstance(source, PoleTide):
            mean_pole, daily = changes[2:]
            pole = orientation.pole(tai) if daily else epochs.pole
            source = copy.copy(source)
            if mean_pole == "none":
                pole = pole + orientation.mean_pole(tai, source.mean_pole)
            elif mean_pole:
                source.mean_pole = "2010" if mean_pole == "2010" else "secular"
            epochs = Epochs(epochs.times, "tai", pole=pole)
        return source.factors(epochs)

    def sources(self, b: Behaviour) -> list[Source]:
        seconds = b.clock[0] - b.clock[2] * utc_minus_tai(self._epochs.tai)
        middle = 600 * round(float(np.mean(seconds)) / 600)
        x, changes = (seconds - middle) / 60, (b.without_step_2, b.elastic, b.mean_pole, b.daily_pole)
        found: list[Source] = []
        for index, source in enumerate(self._sources):
            before, now, after = (self._cached(index, middle + shift, changes) for shift in (-60, 0, 60))
            factors = now + x * (after - before) / 2 + x * x * ((after + before) / 2 - now)
            fields = list(source.fields)
            if isinstance(source, PoleTide):
                factors = factors * np.array(b.wobble)[:, None]
            if source is self.solid:
                fields.append(unit_field(2, 0, 0))
                factors = np.vstack([factors, np.full(len(self._epochs), b.permanent * permanent_c20("zero_tide"))])
            found.append(_Tabulated(fields, factors, self._epochs, source.gm, source.radius))
        return found


def accelerations(
    sources: Sequence[Source], epochs: Epochs, positions: Floats, min_degree: int, max_degree: int | None
) -> Floats:
    available = max(field.shape[1] for source in sources for field in source.fields)
    if available <= min_degree * (min_degree + 1) // 2:
        return np.zeros_like(positions)
    return Synthesizer(*sources, min_degree=min_degree, max_degree=max_degree).acceleration(epochs, positions)

"""From observations to a report."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from conformance.diagnosis.behaviour import CORRECT, Behaviour
from conformance.diagnosis.observations import Accelerations, Coefficients, Observation
from conformance.diagnosis.reproducer import reproducer
from conformance.diagnosis.search import NODAL_TOLERANCE, Search, complexity
from conformance.diagnosis.wording import Worded, worded
from conformance.findings import Finding, Report, WaveGain
from synthesis.time.scales import utc_minus_tai
from tideformats.errors import listed
from tideformats.model.names import describe, name_of

#: The share of a result that may stay unexplained. UT1 against UTC, which is acceptable, makes 1.3e-4.
TOLERANCE = 2e-4
_ORDER = {"error": 0, "warning": 1, "note": 2}


@dataclass(frozen=True)
class Verdict:
    search: Search
    behaviour: Behaviour
    tolerance: float

    @classmethod
    def of(cls, search: Search, tolerance: float) -> Verdict:
        return cls(search, search.run(tolerance), tolerance)

    def _worded(self, b: Behaviour) -> list[Worded]:
        leaps = -utc_minus_tai(self.search.observations[0].epochs.tai)
        return worded(b, self.search.waves, self.search.format, leaps, self.tolerance)

    def _errors(self, b: Behaviour) -> set[str]:
        return {finding.id for finding, _ in self._worded(b) if finding.severity == "error"}

    def _gains(self, b: Behaviour) -> list[WaveGain]:
        gains: dict[object, WaveGain] = {}
        for o in self.search.observations:
            for line, gain in zip(o.waves.waves if o.waves else (), o.wave_gains(b).tolist(), strict=True):
                phase = math.degrees(cmath.phase(gain)) if abs(gain) > 1e-6 else 0.0
                gains.setdefault(line, WaveGain(line, name_of(line), abs(gain), phase))
        return sorted(gains.values(), key=lambda gain: gain.wave.frequency)

    def _unexplained(self, b: Behaviour, residual: float) -> Finding:
        def distance(gain: WaveGain) -> float:
            return abs(cmath.rect(gain.gain, math.radians(gain.phase)) - 1)

        gains = sorted(self._gains(b), key=distance, reverse=True)
        off = [gain for gain in gains if distance(gain) > max(self.tolerance, distance(gains[0]) / 5)]
        worst = max(self.search.observations, key=lambda o: o.residual(b))
        message = f"{residual:.1e} of the result is left that no known mistake accounts for"
        if isinstance(worst, Coefficients):
            left = np.abs((worst.values - worst.predicted(b)) * worst.weights(b))
            time, _, column = np.unravel_index(np.argmax(left), left.shape)
            message += f", most at ({worst.n[column]},{worst.m[column]}) on {worst.epochs.times[time].astype('M8[s]')}"
        details = [f"{describe(gain.wave)} gain {gain.gain:.4f}, phase {gain.phase:+.2f} deg" for gain in off]
        message += f". By wave: {listed(details, 6)}." if details else ". No wave's gain or phase stands out."
        return Finding("unexplained", "error", tuple(gain.wave for gain in off), message, "eq. 6.15", size=residual)

    def _limits(self) -> Iterator[str]:
        b, search = self.behaviour, self.search
        own = self._errors(b)
        others = {frozenset(self._errors(x)) for x in search.equals(b) if complexity(x)[0] <= complexity(b)[0]}
        for ids in sorted(map(sorted, others - {frozenset(own)})):
            instead, named = (" with ".join(sorted(some)) for some in (set(ids) - own, own - set(ids)))
            yield f"These data cannot separate {named} from {instead}: both give the same result."
        options = search.options()
        if any(o.waves for o in search.observations):
            options |= {"condon_shortley": [True], "zonal": [2.0], "load": ["left out"], "clock": [(18.0, 18.0, 0)]}
        hidden: set[str] = set()
        for name, values in options.items():
            for other in (b.but(**{name: value}) for value in values if getattr(b, name) == getattr(CORRECT, name)):
                new = self._errors(other) - own - hidden
                if new and all(o.effect(other, b) < self.tolerance for o in search.observations):
                    hidden |= new
        if hidden:
            yield f"These data cannot show {', '.join(sorted(hidden))}."
        if b.is_nodal:
            yield "Nodal factors are approximations, so beside them a difference of up to 2 % goes unreported."
        first = search.observations[0]
        if "time-scale" in own and np.ptp(first.epochs.tai) < 1e16:
            yield "Over so short a time, UT1 - UTC (up to 0.9 s) cannot be told from the clock offset."
        if isinstance(first, Accelerations):
            yield "Accelerations cannot show zonal-sine, nor degrees too high to be felt at this altitude."

    def report(
        self, title: str, cost: Callable[[Behaviour], float] | None = None, whole: Observation | None = None
    ) -> Report:
        """``whole`` has all the epochs, where the search had a sample of them."""
        b, search = self.behaviour, self.search
        residual, findings = max(search.residual(b), whole.residual(b) if whole else 0.0), []
        allowed = max(self.tolerance, NODAL_TOLERANCE * b.is_nodal)
        if residual > allowed and abs(b.scale - 1) < min(4 * residual, 0.5):  # Then the factor is no evidence.
            b = b.without("scale", "by_degree")
            residual = search.residual(b)
        for finding, names in self._worded(b):
            if names:
                alone = b.only(*names)
                showing = max(
                    search.observations, key=lambda o: round(math.log2(o.effect(alone) + 1e-30)) - o.degrees[1] / 10
                )
                lacking = b.without(*names)
                evidence = f"Left unexplained: {residual:.1e} with it, {search.residual(lacking):.1e} without it."
                finding = replace(finding, size=showing.effect(alone), evidence=evidence)
                if finding.severity == "error":
                    files = reproducer(alone, showing, search.format) if showing.waves and not showing.earth else None
                    finding = replace(finding, reproducer=files, orbit_mm=cost(alone) if cost else None)
            findings.append(finding)
        if any(isinstance(o, Coefficients) and o.has_zonal_sine for o in search.observations):
            message = "S(n,0) is not zero, as in GROOPS and Orekit. It has no effect on potential or acceleration."
            findings.append(Finding("zonal-sine", "note", (), message, "eq. 6.1"))
        if residual > allowed:
            findings.append(self._unexplained(b, residual))
        findings.sort(key=lambda finding: _ORDER[finding.severity])
        # Against the right waves, but with the program's factors by degree and order, which would swamp them.
        shown = b.only("normalisation", "condon_shortley", "zonal", "load", "extent")
        return Report(title, tuple(findings), tuple(self._gains(shown)), tuple(self._limits()))


def all_zero(title: str, observations: Sequence[Observation]) -> Report | None:
    if any(o.values.any() for o in observations):
        return None
    waves = tuple(observations[0].waves.waves) if observations[0].waves else ()
    return Report(
        title, (Finding("wave-missing", "error", waves, "The result is zero throughout.", "eq. 6.15", size=1.0),)
    )

"""The simplest behaviour that explains what a program gave.

Mistakes of bias, direction and sign mask one another, so all their combinations are tried. The others
are added one at a time while they help. Last, whatever the explanation can do without is taken out.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from conformance.diagnosis import scales
from conformance.diagnosis.behaviour import CORRECT, HEIGHT_FORMATS, LOADS, NORMALISATIONS, Behaviour
from conformance.diagnosis.observations import Accelerations, Coefficients, Observation
from conformance.diagnosis.simulation import NODAL_STEPS
from tideformats.arrays import Floats
from tideformats.limits import DEGREE
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS

_FLOOR = 1e-6  # six digits: nothing smaller is worth explaining
_NEEDED = 1.5  # times which the misfit must grow without a departure, for that to stay
NODAL_TOLERANCE = 0.02  # The classical formulas for nodal factors are themselves approximations.
_HOURS = (*range(-12, 0), *range(1, 13), -24, 24)


class Search:
    """``fixed`` are waves whose bias is taken as known although Table 6.6 lacks it."""

    def __init__(
        self, observations: Sequence[Observation], format: str, allowance: float, fixed: Sequence[Doodson] = ()
    ) -> None:
        self.observations, self.format, self.allowance = observations, format, allowance
        self._tables = [o for o in observations if isinstance(o, Coefficients)]
        self._track = next((o for o in observations if isinstance(o, Accelerations)), None)
        self._models = [o.waves for o in observations if o.waves]
        self._earth = observations[0].earth
        self.waves = list(dict.fromkeys(line for model in self._models for line in model.waves))
        self._free = [
            w for w in self.waves if w not in fixed and (w in TWINS or self._models[0].is_beyond_the_table(w))
        ]

    def _misfit(self, b: Behaviour) -> Floats:
        return np.concatenate([o.misfit(b) for o in self.observations]) / math.sqrt(len(self.observations))

    def cost(self, b: Behaviour) -> float:
        with np.errstate(all="ignore"):
            misfit = self._misfit(b)
            cost = math.hypot(math.sqrt(np.einsum("i,i", misfit, misfit)), _FLOOR)
        return cost if math.isfinite(cost) else math.inf

    def residual(self, b: Behaviour) -> float:
        return max(o.residual(b) for o in self.observations)

    def _large(self) -> dict[str, Sequence[object]]:
        heights = self.format in HEIGHT_FORMATS
        options: dict[str, Sequence[object]] = {
            "bias": ("", "omitted", "reversed", "twice", "positive", "negative")
            if heights
            else ("", "twice", "undone"),
            "backwards": ("", "argument", "argument and bias")[: 2 + heights],
            **dict.fromkeys(("prograde_only", "conjugate", "without_pi"), (False, True)),
        }
        return options if self._models else {}

    def combinations(self, b: Behaviour) -> Iterator[Behaviour]:
        large = self._large()
        return (b.but(**dict(zip(large, values, strict=True))) for values in itertools.product(*large.values()))

    def options(self) -> dict[str, Sequence[object]]:
        options = self._large() | {"sidereal_from_utc": (False, True)} if self._models else {}
        if self._models:
            with_matrix = any(model.model.has_admittance for model in self._models)
            options["admittance"] = ("", *["none"] * with_matrix, "iers2010", "linear")
            for with_lines in {model.has_nodal_lines for model in self._models}:
                options["nodal_twice" if with_lines else "nodal_alone"] = (False, True)
        if self._models and self._track:
            options |= {"normalisation": [("", 0), *NORMALISATIONS], "load": ("", *LOADS)}
            options |= {"condon_shortley": (False, True), "zonal": (1.0, 2.0, 0.5)}
        if self._earth and self._earth.solid:
            options |= {"permanent": (0, 1, -1), "without_step_2": (False, True), "elastic": (False, True)}
        if self._earth and self._earth.pole:
            other = "2010" if self._earth.pole.mean_pole == "secular" else "secular"
            options |= {"wobble": list(itertools.product((1, -1), repeat=2)), "mean_pole": ("", other, "none")}
            options["daily_pole"] = (False, True)
        return options

    def _moves(self, b: Behaviour) -> Iterator[Behaviour]:
        for name, values in self.options().items():
            yield from (b.but(**{name: value}) for value in values if value != getattr(b, name))
        for line in self.waves if len(self.waves) <= 120 else ():
            yield b.but(missing=b.missing ^ {line})
        for line in self._free:
            for quarters in range(4) if self.format in HEIGHT_FORMATS or b.bias else (0,):
                turns = {wave: turn for wave, turn in {**b.turns, line: quarters}.items() if turn}
                yield b.but(turns=turns, twins=b.twins - {line})
                if line in TWINS:
                    yield b.but(turns=turns, twins=b.twins | {line})

    def _clock(self, b: Behaviour, tied: bool) -> Behaviour:
        """By Gauss-Newton: one offset for all arguments, or one each for sidereal time and the others."""
        directions = np.array([[1.0, 1.0]] if tied else [[1.0, 0.0], [0.0, 1.0]])
        offsets = np.array([b.clock[0], b.clock[0] if tied else b.clock[1]])

        def at(values: Floats) -> Behaviour:
            return b.but(clock=(float(values[0]), float(values[1]), b.clock[2]))

        for _ in range(4):
            misfit = self._misfit(at(offsets))
            slopes = np.array([self._misfit(at(offsets + step)) - misfit for step in directions])
            step = (
                -np.linalg.lstsq(np.einsum("ai,bi->ab", slopes, slopes), np.einsum("ai,i->a", slopes, misfit))[0]
                @ directions
            )
            offsets = offsets + np.clip(step, -7200, 7200)
            if np.abs(step).max() < 5:
                break
        # Apart by half a day, the two would only stand in for a missing pi.
        return at(offsets) if abs(offsets[0] - offsets[1]) < 21_000 else b

    def _clocks(self, b: Behaviour) -> Iterator[Behaviour]:
        leaps = self._models[0].leaps if self._models else np.zeros(1)
        for from_utc in (False, True)[: 1 + bool(self._models)]:
            for count in (0, 1, -1) if np.ptp(leaps) else (0,):
                shift = (b.clock[2] - count) * float(leaps.mean())
                start = b.but(sidereal_from_utc=from_utc, clock=(b.clock[0] + shift, b.clock[1] + shift, count))
                yield from (self._clock(start, tied) for tied in (True, False)[: 1 + bool(self._models)])

    def _extents(self, b: Behaviour) -> Iterator[Behaviour]:
        """Coefficients show their extent directly. In accelerations it is found by ever finer scans."""
        if not (self._track and self._models):
            return
        first, last = self._track.degrees
        yield from (b.but(extent=(low, *b.extent[1:])) for low in (0, first + 1))
        for place in (1, 2):
            low, high, best = first if place == 1 else 0, last, b
            while high - low > 1:
                values = np.unique(np.linspace(low, high, 7).round().astype(int)).tolist()
                ends = [DEGREE if value == last else value for value in values]
                tried = [b.but(extent=(*b.extent[:place], end, *b.extent[place + 1 :])) for end in ends]
                at = int(np.argmin([self.cost(candidate) for candidate in tried]))
                best, low, high = tried[at], values[max(at - 1, 0)], values[min(at + 1, len(values) - 1)]
                if len(values) < 7:
                    break
            yield best
        if self.cost(b) < 2 * self.allowance:
            yield scales.fit_degrees(b, self._track, self.allowance)

    def _descend(self, b: Behaviour) -> Behaviour:
        cost = self.cost(b)
        while cost > 2 * _FLOOR:
            best = min(self._moves(b), key=self.cost, default=b)
            if self.cost(best) > 0.8 * cost:
                best = min([best, *self._clocks(b), *self._extents(b)], key=self.cost)
            if self.cost(best) > 0.99 * cost:
                break
            b, cost = best, self.cost(best)
        return b

    def _simpler(self, b: Behaviour) -> Iterator[Behaviour]:
        for name in b.departures():
            if name in ("missing", "twins"):
                yield from (b.but(**{name: getattr(b, name) - {line}}) for line in sorted(getattr(b, name)))
            elif name == "turns":
                yield from (b.but(turns={k: v for k, v in b.turns.items() if k != line}) for line in b.turns)
            elif name == "clock":
                yield from (
                    b.without(name).but(sidereal_from_utc=value) for value in (False, True)[: 1 + bool(self._models)]
                )
                if b.clock[0] != b.clock[1]:
                    yield self._clock(b, tied=True)
            elif name == "sidereal_from_utc" and any(b.clock):
                yield self._clock(b.without(name), b.clock[0] == b.clock[1])
            else:
                yield b.without(name)

    def _pruned(self, b: Behaviour, factor: float) -> Behaviour:
        ceiling = factor * self.cost(b)
        while (simpler := min(self._simpler(b), key=self.cost, default=None)) and self.cost(simpler) <= ceiling:
            b = simpler
        return b

    def settled(self, b: Behaviour) -> Behaviour:
        """With the factors by degree and order that go with it."""
        if self._track:
            return scales.explain_accelerations(b, self._track, self.allowance)
        return scales.explain_coefficients(b, self._tables, self.allowance)

    def _with_nodal_series(self, b: Behaviour) -> Behaviour:
        """Programs approximate nodal factors in many ways. Over a nodal cycle, theirs can be fitted."""
        b = b.without("nodal_series")
        scaled, series = self.settled(b).without("nodal_twice", "nodal_alone"), {}
        for o in self._tables:
            if (
                not o.waves
                or len(o.epochs) < 30
                or np.ptp(o.epochs.tai) < 5e17
                or o.values.size * len(o.waves.waves) > 400_000
            ):
                continue
            terms, weights = o.waves.nodal_terms(scaled), o.weights(scaled)
            picks = np.eye(terms.shape[2])[:, :, None]
            design = np.array(
                [
                    o.of_waves(scaled, o.waves.finish(scaled, term * pick)) * weights
                    for part in terms
                    for term in part
                    for pick in picks
                ]
            )
            design = design.reshape(len(design), -1)
            left = ((o.values - o.predicted(scaled)) * weights).ravel()
            fit = np.linalg.lstsq(design @ design.T, design @ left, 1e-10)[0].reshape(terms.shape[:3])
            fit[:, NODAL_STEPS == 0] = np.clip(fit[:, NODAL_STEPS == 0], -0.05, 0.05)
            if np.abs(fit[0, NODAL_STEPS != 0]).max() > 5e-3:
                series[o.label] = fit
        flags = {"nodal_twice" if m.has_nodal_lines else "nodal_alone": True for m in self._models if m.label in series}
        return b.but(nodal_series=series, **flags)

    def _with_own_nodal_factors(self, b: Behaviour, tolerance: float) -> Behaviour:
        if self.cost(b) <= tolerance or b.nodal_series or not (self._models and self._tables):
            return b
        fitted = b
        for _ in range(2):
            if not (fitted := self._with_nodal_series(fitted)).nodal_series:
                return b
            fitted = self._descend(fitted)
        return fitted if self.cost(fitted) < min(self.cost(b) / 3, 5e-3) else b

    def _restarts(self, b: Behaviour) -> Iterator[Behaviour]:
        yield min((CORRECT.but(clock=(3600.0 * hours, 3600.0 * hours, 0)) for hours in _HOURS), key=self.cost)
        yield min(self.combinations(b), key=self.cost)
        yield from sorted(self._moves(CORRECT), key=self.cost)[: 4 if self._track else 1]

    def run(self, tolerance: float) -> Behaviour:
        best = min(self.combinations(CORRECT), key=self.cost) if self.cost(CORRECT) > 0.02 else CORRECT
        best = self._descend(best)
        if best.is_nodal:
            best = self._with_own_nodal_factors(best, tolerance)
        for start in self._restarts(best) if self.cost(best) > tolerance and not best.nodal_series else ():
            if self.cost(best := min(best, self._descend(start), key=self.cost)) <= tolerance:
                break
        best = self._with_own_nodal_factors(best, tolerance)
        if best.is_nodal and not best.nodal_series and self.cost(best) > _FLOOR * 10:
            # Over a short time, another approximation of the nodal factors looks like a small clock offset.
            plain = best.without("clock", "sidereal_from_utc")
            best = plain if self.cost(plain) < NODAL_TOLERANCE else best
        explained = self.cost(best) <= (NODAL_TOLERANCE if best.is_nodal else tolerance)
        # Beside something unexplained, a small gain is no evidence.
        return min(self.equals(self._pruned(best, _NEEDED if explained else 2.0)), key=complexity)

    def equals(self, b: Behaviour) -> list[Behaviour]:
        """The explanations that the data cannot tell from this one, and itself."""
        b = b if self._track else b.without(*scales.OF_SPACE)
        ceiling = 1.05 * self.cost(b)
        large = set(self._large()) & set(b.departures())
        others = self.combinations(b) if large else ()
        return [self.settled(other) for other in (b, *others) if self.cost(other) <= ceiling]


def complexity(b: Behaviour) -> tuple[int, bool]:
    """The number of mistakes. Of two equal explanations, the one with the more usual mistake comes first."""
    return len(set(b.departures()) - {"by_degree"}), b.without_pi

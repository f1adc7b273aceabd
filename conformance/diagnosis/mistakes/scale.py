"""Factors that are constant in time: the unit, the normalisation, and the loading."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Fit, rms
from conformance.diagnosis.forms import FITTED, RARE, USUAL, Form, by_rule
from conformance.diagnosis.measure.numbers import channel_gains
from conformance.diagnosis.measure.waves import solved
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from tideformats.arrays import Floats, Integers
from tideformats.conventions.normalisation import UNNORMALISED_DEGREE, normalising_factors
from tideformats.errors import listed
from tideformats.formats.catalogues.love_numbers import love_numbers

_UNITS = {
    10.0: "as from the header 1e-12",
    0.1: "as from the header 1e-12",
    100.0: "cm taken for m",
    0.01: "m taken for cm",
    -1.0: "every sign is reversed",
}
#: The first degree of each group that accelerations give a gain of its own.
_GROUPS = (0, 2, 3, 4, 5, 6, 7, 9, 12, 17, 25, 40, 60)


def _factor(message: str, factor: Callable[[Integers, Integers], Floats | float], price: float = USUAL) -> Form:
    def change(gains: Floats, seen: Observation) -> Floats:
        return np.asarray(gains * seen.remembered("factors", change, lambda: factor(seen.n, seen.m), 64))

    return Form(message, Step.GAINS, change, price=price)


def _unnormalised(n: Integers, m: Integers) -> Floats:
    """Kept within what squares in a double; no program survives beyond."""
    capped = np.minimum(n, UNNORMALISED_DEGREE)
    return np.minimum(normalising_factors(capped, np.minimum(m, capped), "unnormalised"), 1e100)


@mistake("normalisation", ("scale",), "eq. 6.2, 6.3", kind=Kind.SHAPE, of_waves=False)
def normalisation(fit: Fit) -> Iterator[Form]:
    ways: dict[str, Callable[[Integers, Integers], Floats]] = {
        "Fully normalised coefficients are taken for unnormalised ones, and normalised again.": _unnormalised,
        "Unnormalised coefficients are taken for fully normalised (4 pi) ones, or are the output.": (
            lambda n, m: 1 / _unnormalised(n, m)
        ),
        "Fully normalised coefficients are taken for Schmidt ones: a factor 1 / sqrt(2n + 1).": (
            lambda n, m: 1 / np.sqrt(2.0 * n + 1)
        ),
        "Schmidt coefficients stand in place of fully normalised ones: a factor sqrt(2n + 1).": (
            lambda n, m: np.sqrt(2.0 * n + 1)
        ),
        "The normalisation lacks its 2 - delta: terms with m > 0 are sqrt(2) too large.": (
            lambda n, m: np.where(m == 0, 1, math.sqrt(2))
        ),
        "The normalisation has its 2 - delta twice: terms with m > 0 are sqrt(2) too small.": (
            lambda n, m: np.where(m == 0, 1, math.sqrt(0.5))
        ),
    }
    return (_factor(message, factor) for message, factor in ways.items())


@mistake("condon-shortley", ("scale",), "eq. 6.2", kind=Kind.SHAPE, of_waves=False)
def condon_shortley(fit: Fit) -> Iterator[Form]:
    yield replace(
        _factor("Odd orders have the wrong sign: a factor (-1)^m.", lambda n, m: np.where(m % 2, -1.0, 1.0)), masks=True
    )


@mistake("zonal-factor", ("scale", "sum"), "eq. 6.15", kind=Kind.SHAPE, of_waves=False)
def zonal_factor(fit: Fit) -> Iterator[Form]:
    yield _factor("The terms with m = 0 are doubled.", lambda n, m: np.where(m == 0, 2.0, 1.0))
    yield _factor("The terms with m = 0 are halved.", lambda n, m: np.where(m == 0, 0.5, 1.0))


def _load(n: Integers) -> Floats:
    return np.asarray(1 + love_numbers().k[n])


@mistake("load-factor", ("scale",), "eq. 6.21", kind=Kind.SHAPE)
def load_factor(fit: Fit) -> Iterator[Form]:
    ways: dict[str, Callable[[Integers, Integers], Floats]] = {
        "left out": lambda n, m: 1 / _load(n),
        "applied twice": lambda n, m: _load(n),
        "taken from the next degree": lambda n, m: _load(n + 1) / _load(n),
        "taken from the degree before": lambda n, m: _load(np.maximum(n - 1, 0)) / _load(n),
        "taken as 1 - k'": lambda n, m: (2 - _load(n)) / _load(n),
    }
    return (_factor(f"The load factor 1 + k' is {how}.", factor) for how, factor in ways.items())


def measured_gains(fit: Fit) -> tuple[Integers, Integers, Floats]:
    """n, m and the gain of each coefficient in which it shows. Accelerations give none."""
    found = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    for comparison in fit.comparisons:
        if not comparison.seen.is_track:
            gains = channel_gains(comparison)
            shown = gains.shown & (gains.values != 0) & np.isfinite(gains.values)
            found.append((comparison.seen.n[shown], comparison.seen.m[shown], gains.values[shown]))
    n, m, values = (np.concatenate(parts) for parts in zip(*found, strict=True))
    return n, m, values


def shapes_of_the_gains(fit: Fit, choices: list[list[Form]]) -> list[Form]:
    """At most one form of each list, such that the measured gains are most nearly one number."""
    n, _, gains = measured_gains(fit)
    if not gains.size:
        return []
    tables = [each for each in fit.comparisons if not each.seen.is_track]
    shown = np.concatenate([g.shown & (g.values != 0) & np.isfinite(g.values) for g in map(channel_gains, tables)])
    logarithms = {
        form: np.log(np.concatenate([form.change(1.0 + 0j, each.seen) + 0 * each.seen.n for each in tables])[shown])
        for form in itertools.chain(*choices)
    }
    weights = 1 / (n + 1.0) ** 3  # The low degrees show a pattern best, and every program has them.
    weights, measured = weights / weights.sum(), np.log(gains + 0j)

    def score(forms: list[Form]) -> float:
        left = measured - sum(logarithms[form] for form in forms)
        size_scatter = math.sqrt(weights @ (left.real - weights @ left.real) ** 2)
        sign_scatter = 1 - abs(weights @ np.cos(left.imag))
        return math.log(math.hypot(size_scatter, sign_scatter, fit.allowance / 3)) + 0.5 * len(forms)

    combinations = itertools.product(*([None, *forms] for forms in choices))
    return min(([form for form in combination if form] for combination in combinations), key=score)


def gains_by_degree(fit: Fit) -> dict[int, float]:
    n, _, gains = measured_gains(fit)
    if gains.size:
        return {int(degree): float(np.median(gains[n == degree])) for degree in np.unique(n)}
    comparison = max(fit.comparisons, key=lambda each: each.seen.degrees[1])
    seen, whole = comparison.seen, float(channel_gains(fit.comparisons[0]).values[0])
    degrees = np.unique(seen.n)
    if not seen.is_track or not whole:
        return {}
    groups = np.searchsorted(_GROUPS, seen.n, "right")
    parts = []
    for group in np.unique(groups):
        only = Form("", Step.GAINS, by_rule(np.multiply, groups == group))
        parts.append(replace(fit, observations=(seen,)).plus(only).comparisons[0].emulation.scaled_part[:, :, 0])
    amounts, left = solved(comparison, np.array(parts) * comparison.scale)
    uniform = solved(comparison, np.sum(parts, axis=0)[None] * comparison.scale)[1]
    if left.size < 6 * len(parts) or rms(left) > 0.7 * rms(uniform):
        return dict.fromkeys(degrees.tolist(), whole)
    # A degree that is hardly felt gets a wild gain, which must not count.
    base = float(comparison.scale[0] / comparison.weights[0])
    limited = np.clip(base * (1 + amounts) / whole, 1 - fit.allowance, 1 + fit.allowance) * whole
    of_group = dict(zip(np.unique(groups).tolist(), limited.tolist(), strict=True))
    return {int(degree): of_group[int(np.searchsorted(_GROUPS, degree, "right"))] for degree in degrees}


def _common_gain(fit: Fit) -> float:
    lowest = [gain for _, gain in sorted(gains_by_degree(fit).items())[:5]]
    return float(np.median(lowest)) if lowest and np.isfinite(lowest).all() and np.median(lowest) else 1.0


def _power_of_ten(gain: float, allowance: float) -> float | None:
    nearest = math.copysign(10.0 ** round(math.log10(abs(gain))), gain)
    return nearest if abs(gain / nearest - 1) <= allowance else None


@mistake("normalisation", ("scale",), "eq. 6.2", kind=Kind.GAIN, of_waves=False)
def orthonormal(fit: Fit) -> Iterator[Form]:
    gain, root = _common_gain(fit), math.sqrt(4 * math.pi)
    for factor, message in (
        (root, "Orthonormal coefficients stand in place of fully normalised ones: a factor sqrt(4 pi)."),
        (1 / root, "Orthonormal coefficients are expected, where the file's are fully normalised: 1 / sqrt(4 pi)."),
    ):
        if _power_of_ten(gain / factor, fit.allowance):
            yield Form(message, Step.GAINS, by_rule(np.multiply, factor), slot="orthonormal")


@mistake("unit-scale", ("reading", "scale", "minor-lines", "sum"), "eq. 6.21", kind=Kind.GAIN, of_waves=False)
def unit_scale(fit: Fit) -> Iterator[Form]:
    gain = _common_gain(fit)
    gain = _power_of_ten(gain, fit.allowance) or gain
    if gain != 1:
        hint = f" ({_UNITS[gain]})" if gain in _UNITS else ""
        is_a_unit = gain > 0 and _power_of_ten(gain, 0)
        form = _factor(f"The result is {gain:.6g} times the right one{hint}.", lambda n, m: gain, RARE)
        yield replace(form, price=USUAL, stages=("reading", "scale")) if is_a_unit else form


def _by_degree(message: str, gains: Mapping[int, float]) -> Form:
    return _factor(message, lambda n, m: np.array([gains.get(degree, 1.0) for degree in range(n.max() + 1)])[n], FITTED)


@mistake("load-factor", ("scale",), "eq. 6.21", kind=Kind.GAIN)
def load_factor_at_some_degrees(fit: Fit) -> Iterator[Form]:
    bare = {
        degree: float(1 / _load(np.array(degree)))
        for degree, gain in gains_by_degree(fit).items()
        if abs(gain * _load(np.array(degree)) - 1) < min(fit.allowance, abs(gain - 1) / 3)
    }
    if any(abs(gain - 1) > fit.allowance for gain in bare.values()):
        message = f"The load factor 1 + k' is left out at degree {listed(list(map(str, bare)))}."
        yield replace(_by_degree(message, bare), slot="unloaded degrees")


def _constants(gains: Mapping[int, float], tolerance: float) -> Form:
    largest = max(abs(gain - 1) for gain in gains.values())
    message = f"The degrees differ by up to {100 * largest:.2f} %, as with other published Love numbers or constants."
    return replace(_by_degree(message, gains), reported=largest > tolerance)


@mistake("other-constants", ("scale",), "eq. 6.21", severity="note", kind=Kind.GAIN, of_waves=False)
def other_constants(fit: Fit) -> Iterator[Form]:
    near = {degree: gain for degree, gain in gains_by_degree(fit).items() if abs(gain - 1) <= 1.001 * fit.allowance}
    if near and fit.allowance > fit.tolerance:
        yield _constants(near, fit.tolerance)


@mistake("other-constants", ("scale",), "eq. 6.21", severity="note")
def other_constants_in_accelerations(fit: Fit) -> Iterator[Form]:
    """Accelerations have one free gain for all degrees, so small mistakes would hide behind other Love numbers."""
    if fit.free_gains and fit.worst.seen.is_track and fit.tolerance < fit.allowance and fit.misfit < 2 * fit.allowance:
        plain = fit.vacating("other-constants")
        common = _common_gain(plain)
        if gains := {degree: gain / common for degree, gain in gains_by_degree(plain).items()}:
            yield _constants(gains, fit.tolerance)

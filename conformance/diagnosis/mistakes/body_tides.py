"""Mistakes in the solid Earth tide and the pole tides."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from conformance.diagnosis import earth
from conformance.diagnosis.emulation import Emulation
from conformance.diagnosis.entries import Kind, mistake
from conformance.diagnosis.fit import Comparison, Fit, rms
from conformance.diagnosis.forms import FITTED, RARE, USUAL, Form, by_rule
from conformance.diagnosis.measure.waves import solved
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step
from synthesis.sources.solid import ANELASTIC, ELASTIC
from synthesis.time import orientation
from tideformats.arrays import Complexes, Floats, degrees_orders, packed_index
from tideformats.model.tide_systems import permanent_c20

_N, _M = degrees_orders(earth.SOLID_DEGREE)
#: The places of the ten terms of Table 6.3 in the triangle.
_TERMS = np.flatnonzero((_N >= 2) & ((_N < 4) | (_M <= 2)))
#: Analytic series put the Moon within some minutes of arc and a few hundred kilometres.
EPHEMERIS_TOLERANCE = 5e-3


def _of_solid(fit: Fit, *forms: Form) -> Iterator[Form]:
    return iter(forms if earth.solid_tide(fit.observations[0]) else ())


def _of_pole(fit: Fit, *forms: Form) -> Iterator[Form]:
    return iter(forms if earth.pole_tide(fit.observations[0]) else ())


def _love_numbers_times(ratios: Complexes | Floats) -> Callable[[Complexes, Observation], Complexes]:
    factors = np.ones((2, 1, _N.size), np.complex128)
    factors[0, 0, _TERMS] = ratios
    return lambda terms, seen: terms * factors


def _with_permanent_tide(message: str, count: float) -> Form:
    extra = np.zeros((2, 1, _N.size))
    extra[0, 0, packed_index(2, 0)] = count * permanent_c20("zero_tide")
    return Form(message, Step.SOLID, lambda terms, seen: terms + extra, slot="permanent tide", order=1)


@mistake("permanent-tide-twice", ("sum",), "eq. 6.13, 6.14", of_waves=False)
def permanent_tide_twice(fit: Fit) -> Iterator[Form]:
    message = "C20 is off by -4.2e-9: the permanent tide is counted twice, as when a zero-tide field lacks step 3."
    return _of_solid(fit, _with_permanent_tide(message, 1))


@mistake("permanent-tide-missing", ("sum",), "eq. 6.13, 6.14", of_waves=False)
def permanent_tide_missing(fit: Fit) -> Iterator[Form]:
    message = "C20 lacks the permanent tide. That is right for a zero-tide field only; see --tide-system."
    return _of_solid(fit, _with_permanent_tide(message, -1))


@mistake("step-2-missing", ("minor-lines",), "eq. 6.8", of_waves=False)
def step_2_missing(fit: Fit) -> Iterator[Form]:
    def without(message: str, orders: tuple[int, ...], price: float) -> Form:
        kept = np.stack([np.ones(_N.size), ~np.isin(_M, orders)])[:, None]
        return Form(message, Step.SOLID, lambda terms, seen: terms * kept, price=price)

    bands = {(0,): "long-period", (2,): "semidiurnal", (0, 2): "long-period and semidiurnal", (1,): "diurnal"}
    return _of_solid(
        fit,
        without("The solid Earth tide lacks step 2, the corrections for frequency dependence.", (0, 1, 2), USUAL),
        *(without(f"Step 2 of the solid Earth tide lacks its {band} lines.", m, FITTED) for m, band in bands.items()),
    )


@mistake("truncation", ("sum",), "eq. 6.6, 6.7", of_waves=False)
def solid_degrees_missing(fit: Fit) -> Iterator[Form]:
    forms = []
    for degrees, name in (([4], "degree 4"), ([3], "degree 3"), ([3, 4], "degrees 3 and 4")):
        change = _love_numbers_times(np.where(np.isin(_N[_TERMS], degrees), 0.0, 1.0))
        forms.append(Form(f"The solid Earth tide lacks its {name}.", Step.SOLID, change, slot="solid degrees"))
    return _of_solid(fit, *forms)


@mistake("elastic-earth", ("scale",), "Table 6.3", severity="note", of_waves=False)
def elastic_earth(fit: Fit) -> Iterator[Form]:
    other = "The solid Earth tide uses the other column of Love numbers, elastic or anelastic."
    real = "The solid Earth tide uses real Love numbers, and so has no lag."
    ways = ((other, ELASTIC / ANELASTIC), (other, ANELASTIC / ELASTIC), (real, ANELASTIC.real / ANELASTIC))
    return _of_solid(fit, *(Form(text, Step.SOLID, _love_numbers_times(ratios)) for text, ratios in ways))


@mistake("lag-reversed", ("scale",), "eq. 6.6, Table 6.3", of_waves=False)
def lag_reversed(fit: Fit) -> Iterator[Form]:
    message = "The imaginary parts of the Love numbers have the wrong sign, so the solid Earth tide leads its force."
    change = _love_numbers_times(ANELASTIC.conj() / ANELASTIC)
    return _of_solid(fit, Form(message, Step.SOLID, change, slot="elastic-earth"))


def _term_gains(comparison: Comparison, directions: tuple[complex, ...]) -> tuple[Complexes, Floats]:
    """The measured change of each Love number, as a share of it, and the remainder that this leaves."""
    design = []
    for direction in directions:
        for unit in np.eye(_TERMS.size):
            form = Form("", Step.SOLID, _love_numbers_times(1 + direction * unit), order=-1)
            changed = Emulation(comparison.seen, [*comparison.emulation.forms, form])
            design.append(comparison.remainder - comparison.remainder_of(changed))
    amounts, remainder = solved(comparison, np.array(design))
    return np.array(directions) @ amounts.reshape(len(directions), -1), remainder


@mistake("other-constants", ("scale",), "Table 6.3", severity="note", of_waves=False)
def other_love_numbers(fit: Fit) -> Iterator[Form]:
    if earth.solid_tide(fit.observations[0]) and fit.misfit < 0.03 and fit.worst.remainder.size > 60:
        changes = _term_gains(fit.vacating("Love numbers").worst, (1,))[0].real
        limits = np.where(_N[_TERMS] == 2, 0.015, 0.05)  # The small numbers are often given to two digits.
        changes = np.clip(changes, -limits, limits)
        message = f"The Love numbers k2m of the solid Earth tide differ by up to {100 * max(abs(changes[:3])):.2f} %."
        yield Form(message, Step.SOLID, _love_numbers_times(1 + changes), price=RARE + 0.3, slot="Love numbers")


@mistake("unexplained", ("scale", "sum"), "eq. 6.6", kind=Kind.REMAINDER, of_waves=False)
def solid_terms_changed(fit: Fit) -> Iterator[Form]:
    comparison = fit.worst
    if earth.solid_tide(comparison.seen) and comparison.remainder.size > 60:
        changes, remainder = _term_gains(comparison, (1, 1j))
        if rms(remainder) < rms(comparison.remainder) / 3:
            worst = np.argsort(-np.abs(changes) * np.abs(ANELASTIC) * np.where(_N[_TERMS] == 3, 0.017, 1))[:3]
            terms = [
                f"({_N[_TERMS[i]]},{_M[_TERMS[i]]}) has gain {abs(1 + changes[i]):.4f} and phase "
                f"{np.angle(1 + changes[i], deg=True):+.2f} deg"
                for i in worst
            ]
            message = f"Terms of the solid Earth tide are off by constant factors: {', '.join(terms)}."
            yield comparison.accounting(Form(message, price=2), remainder)


def _displaced(bodies: Floats, share: Floats) -> Floats:
    return np.asarray(bodies + share * np.linalg.norm(bodies, axis=2, keepdims=True))


@mistake("other-ephemeris", ("arguments",), "eq. 6.6", severity="note", kind=Kind.REMAINDER, of_waves=False)
def other_ephemeris(fit: Fit) -> Iterator[Form]:
    """What is left is small, and moving the Sun and the Moon a little at each epoch gives it."""
    comparison = fit.worst
    if not earth.solid_tide(comparison.seen):
        return

    def effect_of(form: Form) -> Floats:
        changed = Emulation(comparison.seen, [*comparison.emulation.forms, form])
        return comparison.remainder - comparison.remainder_of(changed)

    solid = effect_of(Form("", Step.SOLID, lambda terms, seen: 2 * terms, order=9))
    share = rms(comparison.remainder) / (rms(solid) or 1.0)
    steps = 1e-4 * np.eye(6).reshape(6, 2, 1, 3)
    slopes = [effect_of(Form("", Step.BODIES, by_rule(_displaced, step))) for step in steps]
    design = np.stack(slopes, axis=2)
    moves = np.linalg.pinv(design, 1e-3) @ comparison.remainder[:, :, None]
    remainder = comparison.remainder - (design @ moves)[:, :, 0]
    if share < EPHEMERIS_TOLERANCE and comparison.share_of(remainder) < max(fit.tolerance, comparison.residual / 4):
        message = (
            f"The solid Earth tide scatters by {100 * share:.2g} %, as with an analytic Sun and Moon. "
            "Name the program's own ephemeris with --ephemeris, if it has a file."
        )
        yield comparison.accounting(Form(message, price=2.5, reported=True), remainder)


def _wobble(message: str, matrix: list[list[int]], price: float = USUAL) -> Form:
    def change(pole: Floats, seen: Observation) -> Floats:
        mean = _mean_pole(seen)
        return np.asarray(mean + (pole - mean) @ np.transpose(matrix))

    return Form(f"{message}: m1 = xp - xs and m2 = -(yp - ys).", Step.POLE, change, price=price, order=2)


def _mean_pole(seen: Observation) -> Floats:
    tide = earth.pole_tide(seen)
    assert tide is not None
    return orientation.mean_pole(seen.epochs.tai, tide.mean_pole)


@mistake("wobble-sign", ("sum",), "eq. 6.22, 7.24", of_waves=False)
def wobble_sign(fit: Fit) -> Iterator[Form]:
    return _of_pole(
        fit,
        _wobble("The sign of m1 is wrong", [[-1, 0], [0, 1]]),
        _wobble("The sign of m2 is wrong", [[1, 0], [0, -1]]),
        _wobble("The sign of m1 and m2 is wrong", [[-1, 0], [0, -1]]),
    )


@mistake("mean-pole-missing", ("sum",), "eq. 7.24", of_waves=False)
def mean_pole_missing(fit: Fit) -> Iterator[Form]:
    message = "The mean pole is not subtracted from the pole."
    return _of_pole(
        fit, Form(message, Step.POLE, lambda pole, seen: pole + _mean_pole(seen), slot="mean pole", order=1)
    )


@mistake("other-mean-pole", ("sum",), severity="note", of_waves=False)
def other_mean_pole(fit: Fit) -> Iterator[Form]:
    tide = earth.pole_tide(fit.observations[0])
    other: orientation.MeanPole = "2010" if tide and tide.mean_pole == "secular" else "secular"

    def change(pole: Floats, seen: Observation) -> Floats:
        return pole + _mean_pole(seen) - orientation.mean_pole(seen.epochs.tai, other)

    message = f"The wobble is reckoned from the {other} mean pole."
    return _of_pole(fit, Form(message, Step.POLE, change, slot="mean pole", order=1, reported=True))


@mistake("daily-pole", ("sum",), "Table 8.2", severity="note", subtle=True, of_waves=False)
def daily_pole(fit: Fit) -> Iterator[Form]:
    message = "The pole lacks its diurnal and semidiurnal motion."
    return _of_pole(fit, Form(message, Step.POLE, lambda pole, seen: orientation.pole(seen.epochs.tai), reported=True))

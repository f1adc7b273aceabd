"""Where no rule fits: the measurement of one freed stage that accounts for the result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from conformance.diagnosis import catalogue
from conformance.diagnosis.entries import Kind
from conformance.diagnosis.fit import Comparison, Fit
from conformance.diagnosis.forms import Form
from conformance.diagnosis.mistakes.body_tides import elastic_earth
from conformance.diagnosis.mistakes.clocks import sidereal_from_utc
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.proof import only_demanded
from conformance.diagnosis.rules import descended
from conformance.diagnosis.steps import Step


def _bases(fit: Fit, proven: Fit, failing: Observation) -> Iterator[Fit]:
    """The sets of rules beside which a measurement of the remainder is tried."""
    sound = tuple(each.seen for each in proven.comparisons if each.residual <= proven.allowed)
    elsewhere = only_demanded(replace(proven, observations=sound)).forms if sound else ()
    of_gains = [form for form in fit.forms if form.step is Step.GAINS and form not in elsewhere]
    absences = [form for form in of_gains if form.id == "truncation"]  # These are seen, where other gains are fitted.
    sets = [elsewhere, proven.forms, (*elsewhere, *absences), (*elsewhere, *of_gains)]
    if failing.label == fit.observations[0].label:  # Only the richest can bear out rules that are not yet proven.
        sets.append(fit.forms)
    for forms in {frozenset(forms): forms for forms in sets}.values():
        base = replace(fit, observations=(failing,), forms=tuple(forms))
        if base.residual < 3e-3 and base.vacating("sidereal-from-utc") is base:
            from_utc = replace(sidereal_from_utc.forms(base)[0], reported=False, price=0.0)
            yield base.plus(from_utc)
        yield base


def _measured(base: Fit, dearest: float) -> Fit | None:
    """The base with the cheapest measurement that accounts for what it leaves."""
    if base.is_complete or base.price + 0.7 > dearest:
        return None
    forms = [form for entry in catalogue.entries(Kind.REMAINDER) for form in entry.forms(base)]
    if not forms:
        return None
    best = min(forms, key=lambda form: form.price)
    equals = [form for form in forms if form.id == best.id == "unexplained" and form.price < best.price + 0.1]
    stages = dict.fromkeys(stage for form in (best, *equals) for stage in form.stages)
    return base.plus(replace(best, stages=tuple(stages)))


def located(fit: Fit, proven: Fit) -> Fit:
    """Where the rules leave something, the cheapest account of the first observation that shows it."""
    failing = next(each for each in proven.comparisons if each.residual > proven.allowed).seen
    if Comparison(failing.low_degrees, proven.forms, False).residual > proven.allowed:
        failing = failing.low_degrees
    best: Fit | None = None
    for base in _bases(fit, proven, failing):
        found = _measured(base, best.price if best else 99.0)
        if found and (best is None or found.price < best.price):
            best = found
    if best is None:
        return proven
    if fit.residual < (best.forms[-1].leaves or 0):  # The rules fit better than that, if what they leave is harmless.
        found = _measured(replace(fit, observations=(failing,)), 99.0)
        best = found if found and found.forms[-1].severity == "note" else best
    if best.forms[-1].severity == "note":  # Scatter is no excuse for a mistake that stands out from it.
        found = _beside_scatter(fit, best.forms[-1])
        return found if found.is_complete else proven
    rules = fit.having(best.forms[:-1])
    sound = [
        each.seen for each in rules.comparisons if each.residual <= rules.allowed and each.seen.label != failing.label
    ]
    return replace(best, observations=(failing, *sound))


def _without_lag(fit: Fit) -> Fit:
    """Real Love numbers, which are no mistake, turn the solid tide as a clock would that is a minute ahead."""
    turning = [form for form in fit.forms if form.id in ("time-scale", "lag-reversed")]
    trials = [fit.minus(*turning).plus(form) for form in elastic_earth.forms(fit)] if turning else []
    if not trials:
        return fit
    trial = descended(min(trials, key=lambda each: each.misfit))
    return trial if trial.score < fit.score + 0.1 else fit


def _beside_scatter(fit: Fit, scatter: Form) -> Fit:
    fit = _without_lag(fit)
    # Without this margin, dropping one needless form would leave too much, and put all others in doubt.
    scatter = replace(scatter, allows=1.2 * scatter.allows)
    demanded = only_demanded(fit.plus(scatter)).minus(scatter)
    measured = [_measured(replace(demanded, observations=(seen,)), 99.0) for seen in demanded.observations]
    found = [each.forms[-1] for each in measured if each]
    return demanded.plus(max(found, key=lambda form: (form.severity == "error", form.allows))) if found else demanded


def simplest(fit: Fit) -> Fit:
    """Several named mistakes can add up to one that has no name, such as one wrong sign in the sum."""
    errors = [form for form in fit.forms if form.severity == "error"]
    if len(errors) < 2 or any(fit.minus(form).comparisons[0].residual <= fit.allowed for form in errors):
        return fit
    base = replace(fit, observations=(fit.observations[0].low_degrees,)).minus(*errors)
    found = _measured(base, fit.price)
    return found if found and found.price < fit.price and found.forms[-1].severity == "error" else fit

"""From observations to the mistakes that explain them.

1. With each coefficient's gain left free, the rules that the measurements suggest are added while they help.
2. The gains are measured, and named.
3. If something is left, one stage after another is freed, to see where it lies.
4. Whatever the data do not demand is taken out again.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from conformance.diagnosis import catalogue
from conformance.diagnosis.entries import Kind
from conformance.diagnosis.fit import FLOOR, GROSS, Comparison, Fit
from conformance.diagnosis.forms import FITTED, USUAL, Form
from conformance.diagnosis.mistakes.clocks import sidereal_from_utc
from conformance.diagnosis.mistakes.scale import shapes_of_the_gains
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Step

_MOST_STEPS, _SHORT_LIST = 8, 10
#: The difference in price up to which a mistake that fits equally well is named too.
_COMPARABLE = 0.22


@dataclass(frozen=True)
class Explanation:
    #: Of the observations that were examined, with the gains as named.
    fit: Fit
    #: For some of its forms, the others that fit as well.
    alternatives: dict[Form, list[Form]]


def _spoils(fit: Fit, trial: Fit) -> bool:
    """Whether a trial ruins an observation that was explained."""
    pairs = zip(fit.comparisons, trial.comparisons, strict=True)
    return any(before.misfit < 0.02 and after.misfit > 3 * before.misfit + 0.002 for before, after in pairs)


def _trials(fit: Fit, forms: Iterable[Form], hasty: bool = False) -> list[Fit]:
    """The fit with each form, best first. A ``hasty`` trial ends at a usual mistake that explains nearly all."""
    one = fit if len(fit.observations) == 1 else replace(fit, observations=(fit.worst.seen,))
    trials = []
    for form in forms:
        trials.append(one.plus(form).adjusted() if form.amounts else one.plus(form))
        if hasty and one is fit and form.price < FITTED and trials[-1].misfit < max(2 * FLOOR, one.misfit / 300):
            break
    trials.sort(key=lambda trial: trial.score)
    if one is not fit:  # The observation that is worst off picks the forms that the others need to see.
        wider = (fit.plus(trial.forms[-1]) for trial in trials[: 5 * _SHORT_LIST])
        harmless = (trial for trial in wider if not _spoils(fit, trial))
        trials = sorted(itertools.islice(harmless, _SHORT_LIST), key=lambda trial: trial.score)
    for place, trial in enumerate(trials):
        # A rule for the time may make up for part of a fitted clock, so the two are judged together.
        is_of_time = trial.forms[-1].step in (Step.CLOCKS, Step.ARGUMENTS) and not trial.forms[-1].amounts
        if place < 2 or (is_of_time and trial.misfit < 0.05):
            trials[place] = trial.adjusted()
    return sorted(trials, key=lambda trial: trial.score)


def _pruned(fit: Fit) -> Fit:
    # Free gains make a form for the gains needless, but it guides the measurements.
    is_guide = fit.free_gains and not fit.observations[0].is_track
    while forms := [form for form in fit.forms if not (is_guide and form.step is Step.GAINS)]:
        simpler = min((fit.minus(form).adjusted() for form in forms), key=lambda trial: trial.score)
        if simpler.score > fit.score:
            break
        fit = simpler
    return fit


def _descended(fit: Fit, first_trials: list[Fit] | None = None) -> Fit:
    for _ in range(_MOST_STEPS):
        # Over a short time, another approximation of the nodal factors looks like a small clock offset.
        is_short = np.ptp(fit.observations[0].years) < 1
        if fit.misfit < 2 * FLOOR or (is_short and fit.allowed > fit.tolerance and fit.misfit < fit.allowed / 2):
            break
        trials = first_trials or _trials(fit, catalogue.proposals(fit), hasty=True)
        if not trials or trials[0].score > fit.score - 0.02:
            break
        fit, first_trials = _pruned(trials[0]), None
    return fit


def _reconsidered(fit: Fit) -> Fit:
    """A form with two free numbers may stand for two mistakes that partly cancel, so that neither helped alone."""
    for form in [form for form in fit.forms if len(form.amounts) > 1]:
        base = fit.minus(form)
        forms = list(catalogue.proposals(base))
        exact = [base.plus(other) for other in forms if other.slot == form.slot and not other.amounts]
        others = [other for other in forms if other.slot != form.slot and other.amounts and other.price < form.price]
        for start in sorted(exact, key=lambda trial: trial.misfit)[:3] if others else ():
            pair = _trials(start, others)[0]
            if pair.misfit < 2 * fit.misfit:
                fit = min(fit, _descended(pair), key=lambda trial: trial.score)
    return fit


def _unmasked(fit: Fit, forms: Iterable[Form]) -> Fit:
    """The best one, two or three of the gross mistakes, none of which may help alone."""
    masking = [form for form in forms if form.masks]
    fit = fit.having(form for form in fit.forms if not form.masks or form.amounts)
    some = (forms for count in (1, 2, 3) for forms in itertools.combinations(masking, count))
    distinct = (forms for forms in some if len({form.slot for form in forms}) == len(forms))
    one = replace(fit, observations=fit.observations[:1])
    ranked = sorted(distinct, key=lambda forms: one.plus(*forms).score)[:_SHORT_LIST]
    return min((fit.plus(*forms) for forms in ranked), key=lambda trial: trial.score, default=fit).adjusted()


def _by_rules(fit: Fit) -> Fit:
    if fit.misfit < GROSS / 2:
        return _descended(fit)
    tried, forms = itertools.tee(catalogue.proposals(fit))
    trials = _trials(fit, tried, hasty=True)
    if not trials or (trials[0].misfit < GROSS / 10 and trials[0].forms[-1].price < 2 * USUAL + 0.1):
        return _descended(fit, trials)
    unmasked = _unmasked(fit, forms)
    best = _descended(_pruned(unmasked)) if unmasked.score < trials[0].score and not _spoils(fit, unmasked) else fit
    if best.misfit > fit.tolerance:
        best = min(best, _descended(fit, trials), key=lambda trial: trial.score)
    return best


def _times_and_waves(whole: Fit) -> Fit:
    """The rules are found on the first observation, and further ones are taken in only if they disagree."""
    views = [seen.low_degrees for seen in whole.observations]
    fit = _by_rules(replace(whole, observations=(views[0],), free_gains=True))
    while fit.misfit < 0.02:
        limit = max(whole.tolerance / 4, 3 * fit.misfit)
        others = [seen for seen in views if seen not in fit.observations]
        failing = [seen for seen in others if Comparison(seen, fit.forms, True).residual > limit]
        if not failing:
            break
        if not views[0].is_track:
            fit = fit.having(_with_named_gains(replace(fit, free_gains=False)).forms)
        fit = _by_rules(replace(fit, observations=(*fit.observations, *failing)).adjusted())
    return _reconsidered(fit) if fit.misfit < 0.02 else fit


def _with_named_gains(fit: Fit) -> Fit:
    fit = fit.vacating("other-constants")
    if not fit.observations[0].is_track:
        fit = fit.having(form for form in fit.forms if form.step is not Step.GAINS)
    # Where the waves are not yet explained, the gains mean nothing.
    first, *rest = fit.observations
    sound = [seen for seen in rest if Comparison(seen.low_degrees, fit.forms, True).misfit < 0.05]
    whole, fit = fit, replace(fit, observations=(first, *sound))
    choices = [entry.forms(fit) for entry in catalogue.entries(Kind.SHAPE)]
    fit = fit.plus(*shapes_of_the_gains(fit, choices))
    for entry in catalogue.entries(Kind.GAIN):
        forms = entry.forms(fit)
        fit = fit.plus(*forms) if forms else fit
    return whole.having(fit.forms)


def _is_demanded(fit: Fit, form: Form) -> bool:
    """Whether some observation is explained with the form, or nearly so, and is far from it without."""
    without = fit.minus(form).adjusted()
    pairs = list(zip(fit.comparisons, without.comparisons, strict=True))
    if any(kept.residual > max(2 * lacking.residual, fit.allowed) for kept, lacking in pairs):
        pairs = pairs[:1] * (pairs[0][0].residual <= fit.allowed)  # Then only the richest, if it is explained, counts.
    has_scatter = any(other.leaves is not None for other in fit.forms)
    for kept, lacking in pairs:
        ratio = max(lacking.misfit / (kept.misfit + FLOOR), lacking.residual / (kept.residual + FLOOR))
        if kept.residual > fit.allowed:
            needed = 12.0
        elif form.severity != "error":
            needed = 1.3
        else:
            needed = 1.4 if has_scatter and not form.amounts else 2.5 + len(form.amounts)
        if ratio >= needed and (kept.seen.present.any() or form.id in ("wave-missing", "terms-dropped")):
            return True
    return False


def _demanded(fit: Fit) -> Fit:
    while doubtful := [form for form in fit.forms if form.leaves is None and not _is_demanded(fit, form)]:
        fit = min((fit.minus(form).adjusted() for form in doubtful), key=lambda trial: trial.score)
    errors = [form for form in fit.forms if form.severity == "error" and form.leaves is None]
    if len(errors) > 2 and not fit.is_complete:  # So many are more likely one unknown mistake.
        first = replace(fit, observations=fit.observations[:1])
        return fit.having(_demanded(first).forms) if first.is_complete else fit.minus(*errors)
    return fit


def _bases(fit: Fit, proven: Fit, failing: Observation) -> Iterator[Fit]:
    """The sets of rules beside which a measurement of the remainder is tried."""
    sound = tuple(each.seen for each in proven.comparisons if each.residual <= proven.allowed)
    elsewhere = _demanded(replace(proven, observations=sound)).forms if sound else ()
    of_gains = [form for form in fit.forms if form.step is Step.GAINS]
    sets = [elsewhere, proven.forms, (*elsewhere, *(form for form in of_gains if form not in elsewhere))]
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


def _located(fit: Fit, proven: Fit) -> Fit:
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
    if best.forms[-1].severity == "note":  # Scatter is no excuse for a mistake that stands out from it.
        return _beside_scatter(fit, best.forms[-1])
    rules = fit.having(best.forms[:-1])
    sound = [
        each.seen for each in rules.comparisons if each.residual <= rules.allowed and each.seen.label != failing.label
    ]
    return replace(best, observations=(failing, *sound))


def _beside_scatter(fit: Fit, scatter: Form) -> Fit:
    demanded = _demanded(fit.plus(scatter)).minus(scatter)
    measured = [_measured(replace(demanded, observations=(seen,)), 99.0) for seen in demanded.observations]
    found = [each.forms[-1] for each in measured if each]
    return demanded.plus(max(found, key=lambda form: (form.severity == "error", form.allows))) if found else demanded


def _simplest(fit: Fit) -> Fit:
    """Several named mistakes can add up to one that has no name, such as one wrong sign in the sum."""
    errors = [form for form in fit.forms if form.severity == "error"]
    if len(errors) < 2 or any(fit.minus(form).comparisons[0].residual <= fit.allowed for form in errors):
        return fit
    base = replace(fit, observations=(fit.observations[0].low_degrees,)).minus(*errors)
    found = _measured(base, fit.price)
    return found if found and found.price < fit.price and found.forms[-1].severity == "error" else fit


def _equals(fit: Fit, form: Form) -> list[Form]:
    """The forms that can take the place of this one, with no loss of fit."""
    showing = max(fit.minus(form).comparisons, key=lambda each: each.misfit / each.seen.values.size**0.5).seen
    base = replace(fit, observations=(showing.low_degrees,)).minus(form)
    if base.residual <= fit.tolerance / 10:
        return []
    held = {other.slot for other in base.forms}
    # Forms that change the patterns are slow to try, and none imitates a wrong time.
    is_of_time = form.step in (Step.CLOCKS, Step.ARGUMENTS, Step.LINES, Step.ANGLES, Step.FACTORS)
    skipped = (Step.NUMBERS, Step.FRAME, Step.GAINS) if is_of_time else ()
    forms = [other for other in catalogue.proposals(base, searches=False) if other.step not in skipped]
    forms = [other for other in forms if other.slot not in held and other.price < form.price + 0.4]
    ceiling = 1.2 * base.plus(form).misfit + FLOOR
    near = [trial.forms[-1] for trial in _trials(base, forms) if trial.misfit <= ceiling]
    return [other for other in near if fit.minus(form).plus(other).adjusted().misfit <= 1.2 * fit.misfit + FLOOR]


def _claim(form: Form) -> tuple[object, ...]:
    return form.id, form.waves, form.direction


def _with_alternatives(fit: Fit) -> Explanation:
    alternatives = {}
    for form in fit.forms if fit.is_complete else ():
        if form.severity != "error" or form.leaves is not None or form.reported is False:
            continue
        if form.step is Step.GAINS and form.price < 0.5:  # No rule for times or waves looks like these.
            continue
        equals = [form, *_equals(fit, form)]
        best = min(equals, key=lambda other: (round(other.price, 3), other is not form))
        if best is not form:
            fit = fit.minus(form).plus(best)
        others = [other for other in equals if _claim(other) != _claim(best)]
        alternatives[best] = [other for other in others if other.price <= best.price + _COMPARABLE]
    return Explanation(fit, alternatives)


def explain(whole: Fit) -> Explanation:
    """``whole`` has the observations, of which the first should be the richest, and no forms."""
    fit = _with_named_gains(whole.having(_times_and_waves(whole).forms))
    failing = tuple(each.seen for each in fit.comparisons if each.residual > fit.allowed)
    if failing and (fit.comparisons[0].residual <= 0.05 or len(failing) < len(whole.observations)):
        # What only high degrees show, or what the free gains took up.
        fit = whole.having(_descended(replace(fit, observations=failing)).forms)
    proven = _demanded(fit.adjusted())
    return _with_alternatives(_simplest(proven) if proven.is_complete else _located(fit, proven))

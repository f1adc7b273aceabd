"""Adding the rules that the measurements suggest, one by one, and naming the gains."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from conformance.diagnosis import catalogue
from conformance.diagnosis.entries import Kind
from conformance.diagnosis.fit import FLOOR, GROSS, Comparison, Fit
from conformance.diagnosis.forms import FITTED, USUAL, Form
from conformance.diagnosis.mistakes.body_tides import elastic_earth
from conformance.diagnosis.mistakes.scale import shapes_of_the_gains
from conformance.diagnosis.steps import Step

_MOST_STEPS, _SHORT_LIST = 8, 10


def _spoils(fit: Fit, trial: Fit) -> bool:
    """Whether a trial ruins an observation that was explained."""
    pairs = zip(fit.comparisons, trial.comparisons, strict=True)
    return any(before.misfit < 0.02 and after.misfit > 3 * before.misfit + 0.002 for before, after in pairs)


def ranked_trials(fit: Fit, forms: Iterable[Form], hasty: bool = False) -> list[Fit]:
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


def descended(fit: Fit, first_trials: list[Fit] | None = None) -> Fit:
    """With the best form added, and any that this makes needless removed, for as long as the fit improves."""
    for _ in range(_MOST_STEPS):
        # Over a short time, another approximation of the nodal factors looks like a small clock offset.
        is_short = np.ptp(fit.observations[0].years) < 1
        if fit.misfit < 2 * FLOOR or (is_short and fit.allowed > fit.tolerance and fit.misfit < fit.allowed / 2):
            break
        trials = first_trials or ranked_trials(fit, catalogue.proposals(fit), hasty=True)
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
        others = [other for other in forms if other.slot != form.slot and other.price < form.price]
        others = [other for other in others if other.amounts or other.id == "time-scale"]
        # A usual mistake is tried however badly it fits, since the forms beside it may be making up for it.
        exact.sort(key=lambda trial: (trial.forms[-1].price > USUAL, trial.misfit))
        for start in exact[:4] if others else ():
            pair = ranked_trials(start, others)[0]
            if pair.misfit < fit.tolerance / 20 and pair.price < fit.price:  # A closer fit is not worth a free number.
                fit = pair
            elif pair.misfit < 2 * fit.misfit:
                fit = min(fit, descended(pair), key=lambda trial: trial.score)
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
        return descended(fit)
    tried, forms = itertools.tee(catalogue.proposals(fit))
    trials = ranked_trials(fit, tried, hasty=True)
    if not trials or (trials[0].misfit < GROSS / 10 and trials[0].forms[-1].price < 2 * USUAL + 0.1):
        return descended(fit, trials)
    unmasked = _unmasked(fit, forms)
    helps = unmasked.score < trials[0].score or unmasked.misfit < GROSS / 5
    best = descended(_pruned(unmasked)) if helps and not _spoils(fit, unmasked) else fit
    if best.misfit > fit.tolerance or trials[0].score < unmasked.score:
        best = min(best, descended(fit, trials), key=lambda trial: trial.score)
    return best


def rules_for_times_and_waves(whole: Fit) -> Fit:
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
            fit = fit.having(with_named_gains(replace(fit, free_gains=False)).forms)
        fit = _by_rules(replace(fit, observations=(*fit.observations, *failing)).adjusted())
    return _reconsidered(fit) if fit.misfit < 0.02 else fit


def with_named_gains(fit: Fit) -> Fit:
    fit = fit.vacating("other-constants")
    if not fit.observations[0].is_track:
        fit = fit.having(form for form in fit.forms if form.step is not Step.GAINS)
        if any(form.id == "elastic-earth" for form in fit.forms):  # With free gains, all real Love numbers fit alike.
            fit = min((fit.plus(form) for form in elastic_earth.forms(fit)), key=lambda trial: trial.misfit)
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

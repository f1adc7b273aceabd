"""Which mistakes the data demand, and which others fit them as well."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from conformance.diagnosis import catalogue
from conformance.diagnosis.fit import FLOOR, GROSS, Fit
from conformance.diagnosis.forms import Form
from conformance.diagnosis.rules import ranked_trials
from conformance.diagnosis.steps import Step

#: The difference in price up to which a mistake that fits equally well is named too.
_COMPARABLE = 0.22


@dataclass(frozen=True)
class Explanation:
    #: Of the observations that were examined, with the gains as named.
    fit: Fit
    #: For some of its forms, the others that fit as well.
    alternatives: dict[Form, list[Form]]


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
            needed = 12.0 if kept.misfit < GROSS / 2 else math.inf
        elif form.severity != "error":
            needed = 1.3
        else:
            needed = (1.4 if has_scatter else 2.5) + len(form.amounts)
        if ratio >= needed and (kept.seen.present.any() or form.id in ("wave-missing", "terms-dropped")):
            return True
    return False


def only_demanded(fit: Fit) -> Fit:
    """Without the forms for which the evidence is too weak."""
    while doubtful := [form for form in fit.forms if form.leaves is None and not _is_demanded(fit, form)]:
        fit = min((fit.minus(form).adjusted() for form in doubtful), key=lambda trial: trial.score)
    errors = [form for form in fit.forms if form.severity == "error" and form.leaves is None]
    if len(errors) > 2 and not fit.is_complete:  # So many are more likely one unknown mistake.
        first = replace(fit, observations=fit.observations[:1])
        return fit.having(only_demanded(first).forms) if first.is_complete else fit.minus(*errors)
    return fit


def _equals(fit: Fit, form: Form) -> list[Form]:
    """The forms that can take the place of this one, with no loss of fit."""
    showing = max(fit.minus(form).comparisons, key=lambda each: each.misfit / each.seen.values.size**0.5).seen
    base = replace(fit, observations=(showing.low_degrees,)).minus(form)
    ceiling = 1.2 * base.plus(form).misfit + FLOOR
    if base.residual <= fit.tolerance / 10 or base.misfit <= ceiling:  # Then any form would do, and so would none.
        return []
    held = {other.slot for other in base.forms}
    # Forms that change the patterns are slow to try, and none imitates a wrong time.
    is_of_time = form.step in (Step.CLOCKS, Step.ARGUMENTS, Step.LINES, Step.ANGLES, Step.FACTORS)
    skipped = (Step.NUMBERS, Step.FRAME, Step.GAINS) if is_of_time else ()
    forms = [other for other in catalogue.proposals(base, searches=False) if other.step not in skipped]
    forms = [other for other in forms if other.slot not in held and other.price < form.price + 0.4]
    near = [trial.forms[-1] for trial in ranked_trials(base, forms) if trial.misfit <= ceiling]
    return [other for other in near if fit.minus(form).plus(other).adjusted().misfit <= 1.2 * fit.misfit + FLOOR]


def _claim(form: Form) -> tuple[object, ...]:
    return form.id, form.waves, form.direction


def with_alternatives(fit: Fit) -> Explanation:
    """Of the forms that fit equally well, the cheapest takes the place, and the others stand beside it."""
    alternatives = {}
    for form in fit.forms if fit.is_complete else ():
        if form.severity != "error" or form.leaves is not None or form.reported is False:
            continue
        if form.step is Step.GAINS and form.price < 0.5:  # No rule for times or waves looks like these.
            continue
        equals = [form, *_equals(fit, form)]
        # One that fits only if the free numbers of the other forms change cannot take the place by itself.
        swapped = {other: fit.minus(form).plus(other) for other in equals[1:]}
        able = [other for other, each in swapped.items() if each.is_complete and each.misfit < 1.2 * fit.misfit + FLOOR]
        best = min([form, *able], key=lambda other: (round(other.price, 3), other is not form))
        if best is not form:
            fit = fit.minus(form).plus(best)
        others = [other for other in equals if _claim(other) != _claim(best)]
        alternatives[best] = [other for other in others if other.price <= best.price + _COMPARABLE]
    return Explanation(fit, alternatives)

"""From observations to the mistakes that explain them.

1. With each coefficient's gain left free, the rules that measurements suggest are added while they help (``rules``).
2. The gains are measured, and named (``rules``).
3. Whatever the data do not demand is taken out again (``proof``).
4. If something is left, one stage after another is freed, to see where it lies (``locating``).
"""

from __future__ import annotations

from dataclasses import replace

from conformance.diagnosis.fit import Fit
from conformance.diagnosis.locating import located, simplest
from conformance.diagnosis.proof import Explanation, only_demanded, with_alternatives
from conformance.diagnosis.rules import descended, rules_for_times_and_waves, with_named_gains


def explain(whole: Fit) -> Explanation:
    """``whole`` has the observations, of which the first should be the richest, and no forms."""
    fit = with_named_gains(whole.having(rules_for_times_and_waves(whole).forms))
    failing = tuple(each.seen for each in fit.comparisons if each.residual > fit.allowed)
    if failing and (fit.comparisons[0].residual <= 0.05 or len(failing) < len(whole.observations)):
        # What only high degrees show, or what the free gains took up.
        fit = whole.having(descended(replace(fit, observations=failing)).forms)
    proven = only_demanded(fit.adjusted())
    return with_alternatives(simplest(proven) if proven.is_complete else located(fit, proven))

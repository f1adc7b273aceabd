"""What the data of a check could not show or separate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from conformance.diagnosis import catalogue
from conformance.diagnosis.emulation import Emulation
from conformance.diagnosis.fit import Fit, worst_share
from conformance.diagnosis.forms import Form
from conformance.diagnosis.steps import Step
from conformance.findings import Finding

#: The classical mistakes, of which a user should know if the data are blind to them.
_CLASSICAL = {"condon-shortley", "zonal-factor", "load-factor", "sine-sign", "sidereal-pi", "retrograde-swapped"}
_CLASSICAL |= {"retrograde-dropped", "bias-omitted", "bias-reversed", "bias-applied-twice", "bias-ignores-sign"}
_CLASSICAL |= {"admittance-missing", "step-2-missing", "permanent-tide-twice", "wobble-sign", "mean-pole-missing"}
_NODE_REVERSED = Form("", Step.ARGUMENTS, lambda arguments, seen: arguments * [1, 1, 1, 1, -1, 1])


def _shows(fit: Fit, form: Form) -> bool:
    for comparison in fit.comparisons:
        other = Emulation(comparison.seen, [*fit.forms, form])
        if worst_share((other.result - comparison.emulation.result) * comparison.weights) > fit.tolerance:
            return True
    return False


def _hidden(fit: Fit) -> list[str]:
    right = replace(fit, observations=tuple(seen.low_degrees for seen in fit.observations), forms=())
    if fit.format == "schwiderski":  # It has no retrograde terms to lose.
        return sorted(set(_hidden_from(right)) - {"retrograde-dropped"})
    return sorted(set(_hidden_from(right)))


def _hidden_from(fit: Fit) -> Iterator[str]:
    for entry in catalogue.ENTRIES:
        if entry.id in _CLASSICAL and entry.kind.name in ("RULE", "SHAPE"):
            yield from (form.id for form in entry.forms(fit)[:2] if not _shows(fit, form))


def limits_of(fit: Fit, findings: Sequence[Finding], slight: Sequence[Form]) -> Iterator[str]:
    """``slight`` are the forms that were measured, but are too small to be findings."""
    ids = {finding.id for finding in findings}
    for finding in findings:
        for other in finding.alternatives if finding.severity == "error" else ():
            yield f"These data cannot separate {finding.id} from {other}: both give the same result."
    if hidden := [id for id in _hidden(fit) if id not in ids]:
        yield f"These data cannot show {', '.join(hidden)}."
    if fit.waves and "argument" not in ids and not _shows(replace(fit, forms=()), _NODE_REVERSED):
        yield "These data cannot show a wrong sign of N', since no wave of the model depends on it."
    for form in slight:
        yield f"Within the tolerance, and so no finding: {form.message}"
    if ids & {"nodal-twice", "nodal-factors"} and fit.residual > fit.tolerance:
        yield "Nodal factors are approximations, so beside them a difference of up to 2 % goes unreported."
    if "other-ephemeris" in ids:
        yield f"Beside another ephemeris, a mistake of less than about {100 * fit.residual:.1g} % goes unreported."
    first = fit.observations[0]
    if "time-scale" in ids and np.ptp(first.years) < 0.3:
        yield "Over so short a time, UT1 - UTC (up to 0.9 s) cannot be told from the clock offset."
    if first.is_track:
        yield "Accelerations cannot show zonal-sine, nor degrees too high to be felt at this altitude."

"""The table of stages: which steps of a program are right, which are wrong, and which the data cannot show."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

from conformance.diagnosis.fit import Fit
from conformance.diagnosis.forms import Form
from conformance.diagnosis.mistakes.bias import bias_of
from conformance.diagnosis.mistakes.minor_lines import has_nodal_lines
from conformance.diagnosis.steps import Step
from conformance.findings import Finding, Stage, StageName

STAGE_NAMES: tuple[StageName, ...] = get_args(StageName)


def _has_accelerations(fit: Fit) -> bool:
    return any(seen.is_track or seen.from_accelerations for seen in fit.observations)


def stages_of(form: Form, fit: Fit) -> tuple[StageName, ...]:
    """Where a form may lie. In accelerations, a wrong coefficient looks like a wrong Legendre function."""
    is_by_coefficient = form.step in (Step.GAINS, Step.PATTERNS) or "scale" in (*form.stages, *form.hides)
    if is_by_coefficient and _has_accelerations(fit) and "acceleration" not in form.stages:
        return (*form.stages, "acceleration")
    return form.stages


def _blind_spots(fit: Fit) -> dict[StageName, str]:
    """The stages that these inputs do not exercise."""
    blind: dict[StageName, str] = {}
    if not fit.waves:
        blind["reading"] = "there is no model"
    if not any(bias_of(line) for line in fit.waves):
        blind["bias"] = "no wave has a bias"
    has_solid_lines = any(source.name == "solid Earth tide" for source in fit.observations[0].others)
    if not fit.waves and not has_solid_lines:
        blind["time"] = blind["arguments"] = "no tide here turns quickly"
    if not has_solid_lines and not any(
        o.model and (o.model.has_admittance or has_nodal_lines(o)) for o in fit.observations
    ):
        blind["minor-lines"] = "the model has none"
    if not _has_accelerations(fit):
        blind["acceleration"] = "the result is coefficients"
    return blind


def table(fit: Fit, findings: Sequence[Finding]) -> tuple[Stage, ...]:
    """A stage is right only if the result is accounted for with that stage as it should be."""
    blind = _blind_spots(fit)
    for form in fit.forms:
        blind = dict.fromkeys(form.hides, f"hidden by {form.id}") | blind
    if not fit.is_complete:
        blind = dict.fromkeys(STAGE_NAMES, "hidden by what is unexplained") | blind
    stages = []
    for name in STAGE_NAMES:
        here = [finding for finding in findings if finding.severity == "error" and name in finding.stages]
        if here:
            causes = [finding.id + " (here or elsewhere)" * (len(finding.stages) > 1) for finding in here]
            stages.append(Stage(name, "wrong", ", ".join(causes)))
        else:
            stages.append(Stage(name, "not observable", blind[name]) if name in blind else Stage(name, "right"))
    return tuple(stages)


def unobserved(why: str) -> tuple[Stage, ...]:
    return tuple(Stage(name, "not observable", why) for name in STAGE_NAMES)

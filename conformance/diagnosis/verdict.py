"""From an explanation to a report."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from conformance.diagnosis import evidence, stages
from conformance.diagnosis.emulation import Emulation
from conformance.diagnosis.fit import Comparison, Fit, rms, worst_share
from conformance.diagnosis.forms import Form
from conformance.diagnosis.limits import limits_of
from conformance.diagnosis.measure.angles import SIDEREAL_CLOCK
from conformance.diagnosis.measure.numbers import numbers_used
from conformance.diagnosis.measure.waves import wave_factors, wave_gains
from conformance.diagnosis.observation import Observation
from conformance.diagnosis.proof import Explanation
from conformance.diagnosis.reproducer import as_observed, reproducer
from conformance.diagnosis.steps import Step
from conformance.findings import Finding, Report, StageName, WaveGain
from tideformats.errors import listed
from tideformats.model.names import describe, name_of

#: From a form, and the observation that shows it, to its cost in an orbit.
Cost = Callable[[Form, Observation], float | None]
_ORDER = {"error": 0, "warning": 1, "note": 2}


def _effects(fit: Fit, form: Form) -> list[float]:
    """The share by which a form changes each observation."""
    pairs = zip(fit.comparisons, fit.minus(form).comparisons, strict=True)
    if form.step is None:
        return [lacking.residual for _, lacking in pairs]
    return [worst_share((kept.emulation.result - lacking.emulation.result) * kept.weights) for kept, lacking in pairs]


def _significant(fit: Fit) -> list[Form]:
    """The forms that are worth a finding. Small ones count if together they exceed the tolerance."""
    effects = {form: max(_effects(fit, form)) for form in fit.forms if form.reported is None and form.step}
    small = [form for form, effect in effects.items() if effect <= fit.tolerance and form.severity == "error"]
    least = fit.tolerance / 4 if small and fit.is_complete and not fit.minus(*small).is_complete else fit.tolerance
    forms = [form for form in fit.forms if (effects[form] > least if form in effects else form.reported is not False)]
    # Sidereal time from TT lacks UT1 - UTC too, but it would be untrue to say that it is from UTC.
    has_other_scale = any(form.direction is SIDEREAL_CLOCK for form in forms)
    return [form for form in forms if not (has_other_scale and form.id == "sidereal-from-utc")]


def _finding(explanation: Explanation, form: Form, cost: Cost | None) -> Finding:
    fit, effects = explanation.fit, _effects(explanation.fit, form)
    place = next(place for place, effect in enumerate(effects) if effect >= max(effects) / 3)
    named, without = fit.comparisons[place], fit.minus(form).comparisons[place]
    seen, size = named.seen, without.misfit
    if form.step:
        right = Comparison(seen, (), False)
        size = float(rms((Emulation(seen, [form]).result - right.emulation.result) * right.weights))
    if form.leaves is None:
        proof = f"Left unexplained: {named.residual:.1e} with it, {without.residual:.1e} without it."
    else:
        proof = f"Left unexplained: {form.leaves:.1e} with this measured freely, {without.residual:.1e} without."
    finding = Finding(form.id, form.severity or "error", form.waves, form.message, form.equation, proof, size)
    if finding.severity != "error":
        return finding
    others = explanation.alternatives.get(form, [])
    message = form.message
    if form.id in ("numbers-misread", "terms-dropped") and form.step in (Step.NUMBERS, None):
        message += evidence.spoilt_number(form, without)
    for waves in {o.waves for o in others if o.id == form.id and o.waves and not set(o.waves) & set(form.waves)}:
        message += f" The data fit as well with {listed(list(map(describe, waves)))} in that place."
    directions = {other.direction for other in others if other.id == form.id} - {form.direction}
    if angles := {direction.name for direction in directions if direction}:
        message += f" The data fit as well if it lies in {' or '.join(sorted(angles))}."
    alternatives = tuple(dict.fromkeys([*(other.id for other in others if other.id != form.id), *form.alike]))
    where = {name for each in (form, *others) for name in stages.stages_of(each, fit)}
    return replace(
        finding,
        message=message + f" The data cannot tell this from {' or '.join(alternatives)}." * bool(alternatives),
        orbit_mm=cost(form, seen) if cost else None,
        reproducer=reproducer(form, without),
        stages=tuple(name for name in stages.STAGE_NAMES if name in where),
        alternatives=alternatives,
        series=evidence.convicting_series(form, without, named if form.step else None),
    )


def _merged(findings: Sequence[Finding]) -> Iterator[Finding]:
    """One finding for each identifier. The largest gives its evidence."""
    for key in dict.fromkeys((finding.id, finding.severity) for finding in findings):
        group = sorted((f for f in findings if (f.id, f.severity) == key), key=lambda f: -(f.size or 0))
        yield replace(
            group[0],
            message=" ".join(dict.fromkeys(finding.message for finding in group)),
            waves=tuple(dict.fromkeys(line for finding in group for line in finding.waves)),
            stages=tuple(dict.fromkeys(name for finding in group for name in finding.stages)),
        )


def _equally_good(explanation: Explanation, reported: Sequence[Form]) -> Iterator[Finding]:
    """A mistake that fits as well as a named one is a note beside it."""
    ids = {form.id for form in reported}
    for form in reported:
        for other in explanation.alternatives.get(form, []):
            if other.id not in ids:
                ids.add(other.id)
                message = f"This fits the data as well as {form.id}, and may be the cause instead: {other.message}"
                yield Finding(other.id, "note", other.waves, message, other.equation, alternatives=(form.id,))


def _gains(fit: Fit, observations: Sequence[Observation]) -> tuple[WaveGain, ...]:
    """Against the right waves, but with the program's factors by degree and order, which would swamp them."""
    shapes = [
        form for form in fit.forms if form.step is Step.GAINS and form.id not in ("unit-scale", "other-constants")
    ]
    gains: dict[object, WaveGain] = {}
    for seen in observations:
        if set(seen.waves) - set(gains) and (measured := wave_gains(Comparison(seen.low_degrees, shapes, False))):
            for line, gain in zip(seen.waves, np.nan_to_num(measured.values).tolist(), strict=True):
                phase = math.degrees(cmath.phase(gain)) if abs(gain) > 1e-6 else 0.0
                gains.setdefault(line, WaveGain(line, name_of(line), abs(gain), phase))
    return tuple(sorted(gains.values(), key=lambda gain: gain.wave.frequency))


def _unlocated(fit: Fit, no_gradient: float) -> Finding:
    """For what no single stage accounts for."""
    worst = next(each for each in fit.comparisons if each.residual > fit.allowed)
    seen = worst.seen
    time, part, channel = np.unravel_index(np.argmax(np.abs(np.nan_to_num(worst.left))), worst.left.shape)
    place = f"a{'xyz'[part]}" if seen.is_track else f"{'CS'[part]}({seen.n[channel]},{seen.m[channel]})"
    message = f"{worst.residual:.1e} of the result is left that no known mistake accounts for, most in {place} on "
    message += f"{seen.epochs.times[time].astype('M8[s]')}."
    where: tuple[StageName, ...] = ()
    factors = wave_factors(worst)
    if no_gradient:
        message += f" At one epoch, {no_gradient:.1e} of the accelerations is the gradient of no field of this degree."
        where = ("acceleration",)
    elif factors and factors.is_tested and numbers_used(worst):
        message += " It is neither the file's waves with other factors, nor the right factors with other numbers."
        where = ("sum", "acceleration") if seen.from_accelerations else ("sum",)
    else:
        message += " These data are too few to locate it; conform run chooses data that can."
    series = evidence.convicting_series(None, worst, None)
    finding = Finding("unexplained", "error", (), message, "eq. 6.15", size=worst.residual)
    return replace(finding, reproducer=as_observed(worst), stages=where, series=series)


def report(
    title: str,
    explanation: Explanation,
    observations: Sequence[Observation],
    cost: Cost | None = None,
    no_gradient: float = 0.0,
) -> Report:
    """``no_gradient`` is the share of the program's accelerations that no gravity field gives, if that is known."""
    fit = explanation.fit
    reported = _significant(fit)
    findings = [*_merged([_finding(explanation, form, cost) for form in reported])]
    findings += _equally_good(explanation, reported)
    if not fit.is_complete:
        findings.append(_unlocated(fit, no_gradient))
    if any(seen.has_zonal_sine for seen in observations):
        message = "S(n,0) is not zero, as in GROOPS and Orekit. It has no effect on potential or acceleration."
        findings.append(Finding("zonal-sine", "note", (), message, "eq. 6.1"))
    findings.sort(key=lambda finding: _ORDER[finding.severity])
    slight = [form for form in fit.forms if form not in reported and form.severity == "error" and form.reported is None]
    limits = list(limits_of(fit, findings, slight))
    if len(fit.observations) < len(observations):
        limits.append("What is located here may hide other mistakes. Mend it, and test again.")
    return Report(title, tuple(findings), _gains(fit, observations), tuple(limits), stages=stages.table(fit, findings))


def all_zero(title: str, observations: Sequence[Observation]) -> Report | None:
    if any(seen.values.any() for seen in observations):
        return None
    first = observations[0]
    where: tuple[StageName, ...] = (
        "reading",
        "scale",
        "minor-lines",
        "sum",
        *(("acceleration",) if first.is_track else ()),
    )
    finding = Finding(
        "wave-missing", "error", tuple(first.waves), "The result is zero throughout.", "eq. 6.15", size=1.0
    )
    finding = replace(finding, stages=where, reproducer=as_observed(Comparison(first, (), False)))
    return Report(title, (finding,), stages=stages.table(Fit(tuple(observations)), [finding]))

"""Testing a program by what it makes of the probes."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from conformance import cases, protocol, stations
from conformance.cases import Case
from conformance.diagnosis import stages, verdict
from conformance.diagnosis.columns import HEIGHT_FORMATS
from conformance.diagnosis.explain import explain
from conformance.diagnosis.fit import CONSTANTS, TOLERANCE, Fit
from conformance.diagnosis.forms import Form
from conformance.diagnosis.gravity import coefficients_behind
from conformance.diagnosis.observation import Observation, added_sources, highest_degree, quietly
from conformance.diagnosis.proof import Explanation
from conformance.diagnosis.reproducer import orbit_cost
from conformance.findings import Finding, Report
from conformance.launcher import TIMEOUT, Command, Function, Launch, ProgramFailure, call_function
from conformance.probes import Probes
from conformance.protocol import Quantity
from synthesis.orbits.elements import Orbit, orbit_named
from synthesis.sources.base import Source
from synthesis.sources.gather import Given
from synthesis.time.epochs import Epochs
from tideformats.admittance.methods import Method, with_admittance
from tideformats.arrays import Floats, packed_size
from tideformats.errors import TideError, quiet
from tideformats.formats.tide_models.files import ModelLike, as_model

#: To this degree, the coefficients are solved from accelerations at several points of one epoch.
_SOLVED_DEGREE = 8
#: The slots of the mistakes that only a terdiurnal wave tells apart.
_TIED = ("bias", "sidereal-pi", "direction")


@dataclass
class _Session:
    """The launches of one program."""

    program: Callable[[Launch], Floats]
    probes: Probes
    others: Sequence[Source]
    admittance: Method | None
    plain_epochs: bool
    launches: int = 0
    failures: list[Finding] = field(default_factory=list)

    def observe(self, case: Case) -> Observation:
        format, model, path = self.probes.format or "", case.model, None
        with tempfile.TemporaryDirectory(prefix="tideformats-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            if model:
                with quiet():
                    model, path = cases.write_model(model, folder, format), protocol.model_path(folder, format)
                    model = model if model.has_admittance else with_admittance(model, self.admittance)
            if case.has_zonal_sines:
                cases.add_zonal_sines(folder)
            files = cases.texts_in(folder)
            (folder / "epochs.csv").write_text(
                protocol.epochs_text(case.times, case.positions, plain=self.plain_epochs)
            )
            degree = min(highest_degree(model, self.others), self.probes.max_degree)
            self.launches += 1
            values = self.program(Launch(folder, path, case.times, case.positions, degree + 1))
        is_whole = model and not self.others and degree == model.max_degree
        if case.positions is None and is_whole and values[..., packed_size(degree) :].any():
            raise ProgramFailure("program-output", f"The output goes beyond the model's degree of {degree}.")
        seen = Observation.of(
            case.label, model, format, self.others, Epochs(case.times), (2, degree), values, case.positions
        )
        return replace(seen, files=files)

    def observe_first(self, case: Case) -> Observation:
        """A command that fails may be one that takes each whole line of the epochs file for an epoch."""
        try:
            return self.observe(case)
        except ProgramFailure as failure:
            if self.plain_epochs or failure.id == "program-timeout" or not isinstance(self.program, Command):
                raise
            self.plain_epochs = True
            try:
                return self.observe(case)
            except ProgramFailure:
                raise failure from None

    def observe_all(self) -> list[Observation]:
        observations: list[Observation] = []
        for case in self.probes.cases():
            try:
                observations.append(self.observe(case) if observations else self.observe_first(case))
            except ProgramFailure as failure:
                # A program may refuse what it does not know. It may not hang or write rubbish.
                refused = failure.id == "program-crashed" and case.may_be_refused
                waves, message = (
                    tuple(case.model.doodsons if case.model else ()),
                    f"On the probe {case.label}: {failure}",
                )
                finding = Finding(failure.id, "warning" if refused else "error", waves, message)
                self.failures.append(finding if refused else replace(finding, reproducer=self._inputs(case)))
                if not observations or failure.id == "program-timeout":
                    break
        return observations

    def _inputs(self, case: Case) -> dict[str, str]:
        with tempfile.TemporaryDirectory() as name, quiet():
            if case.model and case.model.max_degree <= 20:
                cases.write_model(case.model, Path(name), self.probes.format or "")
            return cases.texts_in(Path(name)) | {"epochs.csv": protocol.epochs_text(case.times, case.positions)}

    def follow_up(self, case: Case) -> Observation | None:
        """A launch that only sharpens the diagnosis, so that its failure is no finding."""
        if any(failure.id == "program-timeout" for failure in self.failures):
            return None
        try:
            return self.observe(case)
        except ProgramFailure:
            return None

    def solved(self, case: Case, degree: int) -> tuple[Observation, float] | None:
        """The coefficients behind a program's accelerations, and the share of those that no field gives."""
        points = cases.scattered_positions(packed_size(degree))
        repeated = replace(case, times=case.times.repeat(len(points)), positions=np.tile(points, (case.times.size, 1)))
        if (seen := self.follow_up(repeated)) is None:
            return None
        values, left = coefficients_behind(seen.values.reshape(-1, len(points), 3), points, *seen.reference, degree)
        table = Observation.of(
            seen.label, seen.model, seen.format, seen.others, Epochs(case.times), seen.degrees, values
        )
        return replace(table, from_accelerations=True, files=seen.files), left


def _is_named(explanation: Explanation) -> bool:
    unnamed = [form for form in explanation.fit.forms if form.leaves is not None and form.severity == "error"]
    return explanation.fit.is_complete and not unnamed


def _through_coefficients(session: _Session, whole: Fit, found: Explanation) -> tuple[Explanation, float]:
    """Three numbers an epoch cannot locate a mistake. Many points at each epoch give the coefficients themselves."""
    failing = [each.seen for each in whole.comparisons if each.residual > whole.tolerance]
    by_label = {case.label: case for case in session.probes.cases()}
    tables = []
    for seen in [seen for seen in failing if seen.degrees[1] <= _SOLVED_DEGREE][:3]:
        if (solution := session.solved(by_label[seen.label], seen.degrees[1])) is None:
            break
        if solution[1] > whole.tolerance / 4:
            is_there = any("acceleration" in form.stages for form in found.fit.forms if form.leaves is not None)
            return found if is_there else Explanation(whole, {}), solution[1]
        tables.append(solution[0])
        if seen is whole.observations[0]:
            break
    return explain(replace(whole, observations=tuple(tables))) if tables else found, 0.0


def _with_ties_broken(session: _Session, found: Explanation) -> Explanation:
    fit = found.fit
    if not (_is_named(found) and any(form.slot in _TIED for form in fit.forms)):
        return found
    for case in session.probes.tie_breakers():
        if (seen := session.follow_up(case)) is None:
            continue
        both = replace(fit, observations=(*fit.observations, replace(seen, biases_are_settled=True)), forms=())
        again = explain(both)
        # A program that skips a wave which it does not know tells nothing about the tie.
        if _is_named(again) and _untied(again) == _untied(found):
            return again
    return found


def _untied(found: Explanation) -> set[tuple[object, ...]]:
    errors = (form for form in found.fit.forms if form.severity == "error" and form.reported is not False)
    return {(form.id, form.waves) for form in errors if form.slot not in _TIED}


def _zonal_sines(session: _Session, first: Observation, found: Explanation) -> Explanation:
    """Published .gfc files have an S(n,0). It multiplies sin(0), so the accelerations must not notice it."""
    has_errors = any(form.severity == "error" and form.reported is not False for form in found.fit.forms)
    if not (first.is_track and first.format == "icgem-matrix") or has_errors or not found.fit.is_complete:
        return found
    seen = session.follow_up(replace(session.probes.cases()[0], label="zonal-sines", has_zonal_sines=True))
    if seen is None or (both := replace(found.fit, observations=(seen, first))).is_complete:
        return found
    message = "The accelerations change if the files have an S(n,0), as published ones do. It must have no effect."
    form = Form(message, id="unexplained", severity="error", stages=("reading", "acceleration"), equation="eq. 6.1")
    return Explanation(both.plus(both.comparisons[0].accounting(form, both.comparisons[1].left)), {})


def _diagnosis(session: _Session, observations: list[Observation], tolerance: float) -> tuple[Explanation, float]:
    has_constants = session.probes.format in (*HEIGHT_FORMATS, None)
    whole = Fit(tuple(observations), tolerance=tolerance, allowance=CONSTANTS if has_constants else tolerance)
    found, no_gradient = explain(whole), 0.0
    if observations[0].is_track and not _is_named(found):
        found, no_gradient = _through_coefficients(session, whole, found)
    return _zonal_sines(session, observations[0], _with_ties_broken(session, found)), no_gradient


def run(
    program: str | Sequence[str] | Function,
    format: str | None = None,
    *,
    quantity: Quantity = "stokes",
    add: Given | Sequence[Given] = (),
    like: ModelLike | None = None,
    admittance: Method | None = None,
    max_degree: int | None = None,
    plain_epochs: bool = False,
    timeout: float = TIMEOUT,
    tolerance: float = TOLERANCE,
    orbit: str | Orbit | None = None,
    cost_model: ModelLike | None = None,
) -> Report:
    """Test a command line, or a Python function, against eq. 6.15 of the IERS Conventions (2010).

    The program is started at most 20 times, on made-up models.

    Args:
        program: A command with the places {model}, {epochs} and {output}; or a function. That takes a model's
            path and UTC epochs, and returns C and S of shape (time, n, m). For accelerations it takes Earth-fixed
            positions in metres too, and returns m/s^2 of shape (time, 3).
        format: The format that the program reads. With ``add`` it may be left out, and no model is given.
        quantity: What the program gives: ``stokes`` or ``acceleration``.
        add: The tides that the program adds to the model's, such as ``solid-earth``.
        like: A model, for a program that insists on a whole real file. Each probe gets its waves and rows.
        admittance: The method by which the program is meant to infer minor lines where a file has no matrix.
        max_degree: The highest degree of the probes, by default 60. With ``like``, the degree to which the program
            sums, by default the model's.
        plain_epochs: Leave the columns of clocks and pole out of the epochs file.
        timeout: Seconds for each launch.
        tolerance: The share of a result that may stay unexplained.
        orbit: A satellite's name, or an orbit. Each error then states its cost there.
        cost_model: The model on which that cost is simulated; Schwiderski's, if left out.

    Returns:
        The findings, and each stage of the program marked right, wrong or not observable.

    >>> import numpy as np
    >>> def nothing_yet(model, times):
    ...     return np.zeros((2, len(times), 7, 7))
    >>> run(nothing_yet, "iers-stokes", max_degree=6).ids()
    {'wave-missing'}
    """
    if format == "blq":
        if quantity != "stokes" or add or like or max_degree is not None or orbit:
            raise TideError(
                "a BLQ program gives displacements, so --quantity, --add, --like, --max-degree and --orbit do not apply"
            )
        return stations.run(
            program, admittance=admittance, plain_epochs=plain_epochs, timeout=timeout, tolerance=tolerance
        )
    others, shape = added_sources(add), as_model(like) if like is not None else None
    format = format or (shape.provenance.format if shape else None)
    if not format and not others:
        raise TideError("there is nothing to test\n  Give the --format that the program reads, or a tide to --add.")
    launch = partial(call_function, program) if callable(program) else Command(program, timeout)
    session = _Session(launch, Probes.of(format, quantity, max_degree, shape), others, admittance, plain_epochs)
    name = getattr(program, "__name__", "function") if callable(program) else program
    title = f"conform run on {format or 'no model'}: {name if isinstance(name, str) else ' '.join(name)}"
    satellite = orbit_named(orbit) if orbit else None
    real = as_model(cost_model or "builtin:schwiderski") if satellite and format else None

    def cost(form: Form, seen: Observation) -> float | None:
        on_the_model = replace(seen, model=real, degrees=(2, highest_degree(real, others)))
        return orbit_cost(form, on_the_model, satellite) if satellite else None

    observations = session.observe_all()
    if not observations:
        return Report(title, tuple(session.failures), launches=session.launches, stages=stages.unobserved("no result"))
    with quietly():
        report = verdict.all_zero(title, observations)
        if report is None:
            explanation, no_gradient = _diagnosis(session, observations, tolerance)
            report = verdict.report(title, explanation, observations, cost if satellite else None, no_gradient)
    limits = report.limits
    if session.plain_epochs and not plain_epochs:
        limits += ("The program failed on the whole epochs file, so it got the plain one: give --plain-epochs.",)
    under = f" under {real.provenance.name}" if real else ""
    simulated = f"one day of {orbit}{under}, with the initial state kept" if satellite else ""
    findings = (*report.findings, *session.failures)
    return replace(report, findings=findings, limits=limits, launches=session.launches, orbit=simulated)

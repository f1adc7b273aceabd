"""Testing a program by what it makes of the probe models."""

from __future__ import annotations

import re
import tempfile
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from conformance import cases
from conformance.cases import MAX_DEGREE, Case
from conformance.diagnosis.behaviour import HEIGHT_FORMATS
from conformance.diagnosis.observations import Accelerations, Coefficients, Observation
from conformance.diagnosis.reproducer import orbit_cost
from conformance.diagnosis.scales import CONSTANTS
from conformance.diagnosis.search import Search
from conformance.diagnosis.verdict import TOLERANCE, Verdict, all_zero
from conformance.findings import Finding, Report
from conformance.launcher import TIMEOUT, Command, Function, Launch, ProgramFailure, call_function
from conformance.protocol import Quantity, model_path
from synthesis.orbits.elements import Orbit, orbit_named
from synthesis.synthesizer import Synthesizer
from synthesis.time.epochs import Epochs
from tideformats.admittance.methods import Method, with_admittance
from tideformats.arrays import Floats, packed_size
from tideformats.errors import TideWarning
from tideformats.formats.tide_models import files
from tideformats.model import TideModel
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

_Program = Callable[[Launch], Floats]
_EXPORTED = re.compile(
    r"README\.txt|model(\.dat)?|epochs\.csv|expected(-utc)?\.csv|probe_.*|(main|minor|s1|high|terdiurnal)-.*"
)


def _observe(program: _Program, case: Case, format: str, admittance: Method | None, plain: bool) -> Observation:
    with tempfile.TemporaryDirectory(prefix="tideformats-", ignore_cleanup_errors=True) as name:
        with warnings.catch_warnings(action="ignore", category=TideWarning):
            model = case.written(Path(name), format, plain).model
            model = model if model.has_admittance else with_admittance(model, admittance)
        path = model_path(Path(name), format)
        values = program(Launch(Path(name), path, case.times, case.positions, model.max_degree + 1))
    shared = case.label, model, (), Epochs(case.times), (2, model.max_degree), values
    if case.positions is not None:
        return Accelerations(*shared, case.positions)
    if values[..., packed_size(model.max_degree) :].any():
        raise ProgramFailure("program-output", f"The output goes beyond the model's degree of {model.max_degree}.")
    return Coefficients(*shared)


def run(
    program: str | Sequence[str] | Function,
    format: str,
    *,
    quantity: Quantity = "stokes",
    plain_epochs: bool = False,
    admittance: Method | None = None,
    max_degree: int = MAX_DEGREE,
    timeout: float = TIMEOUT,
    tolerance: float = TOLERANCE,
    orbit: str | Orbit | None = None,
    cost_model: TideModel | None = None,
) -> Report:
    """Test a command line, or a Python function, with at most seven launches.

    A command has the places {model}, {epochs} and {output}. A function takes a model's path and UTC
    epochs, and returns C and S of shape (time, n, m). ``admittance`` is what the program is meant to infer
    where a file has no matrix. With an ``orbit``, each error states its cost on ``cost_model``.
    """
    launch: _Program = partial(call_function, program) if callable(program) else Command(program, timeout)
    name = (
        getattr(program, "__name__", "function")
        if callable(program)
        else program
        if isinstance(program, str)
        else " ".join(program)
    )
    title, satellite = f"conform run on {format}: {name}", orbit_named(orbit) if orbit else None
    observations, failures, launches = list[Observation](), list[Finding](), 0
    for case in cases.probes(format, max_degree):
        if quantity == "acceleration":
            case = replace(case, positions=cases.scattered_positions(case.times.size))
        launches += 1
        try:
            try:
                observations.append(_observe(launch, case, format, admittance, plain_epochs))
            except ProgramFailure as failure:
                if observations or plain_epochs or callable(program) or failure.id == "program-timeout":
                    raise
                launches, plain_epochs = launches + 1, True
                observations.append(_observe(launch, case, format, admittance, plain_epochs))
        except ProgramFailure as failure:
            # Beyond the main waves, a program may refuse what it does not know. It may not hang or write rubbish.
            refused = bool(observations) and failure.id == "program-crashed" and not case.model.has_admittance
            message = f"On the probe {case.label}: {failure}"
            failures.append(Finding(failure.id, "warning" if refused else "error", tuple(case.model.doodsons), message))
            if not observations or failure.id == "program-timeout":
                break
    if not observations:
        return Report(title, tuple(failures), launches=launches)
    if empty := all_zero(title, observations):
        return replace(empty, launches=launches)
    allowance = CONSTANTS if format in HEIGHT_FORMATS else tolerance
    verdict = Verdict.of(Search(observations, format, allowance), tolerance)
    if ((b := verdict.behaviour).bias or b.without_pi or b.backwards) and quantity == "stokes":
        for case in cases.tie_breakers(format, max_degree):
            launches += 1
            try:
                extra = _observe(launch, case, format, admittance, plain_epochs)
            except ProgramFailure as failure:
                if failure.id == "program-timeout":
                    break
                continue
            both = Verdict.of(Search([*observations, extra], format, allowance, case.model.doodsons[-1:]), tolerance)
            if (
                both.search.residual(both.behaviour) < max(tolerance, 2 * verdict.search.residual(b))
                and both.behaviour.missing == b.missing
            ):
                verdict = both
                break
    real = cost_model or (files.read("builtin:schwiderski") if satellite else None)
    cost = (
        partial(orbit_cost, model=real, others=[], degrees=(2, real.max_degree), orbit=satellite)
        if real and satellite
        else None
    )
    report = verdict.report(title, cost)
    simulated = f"one day of {orbit} under {real.provenance.name}, with the initial state kept" if real and cost else ""
    return replace(report, findings=(*report.findings, *failures), launches=launches, orbit=simulated)


def export(destination: PathLike, format: str, *, max_degree: int = MAX_DEGREE, force: bool = False) -> None:
    """Write the probes and their right results as plain files, for a test suite that cannot call us."""
    chosen = [*cases.probes(format, max_degree), cases.tie_breakers(format, max_degree)[-1]]
    with Destination(destination, force).folder(_EXPORTED.fullmatch) as root:
        for case in chosen:
            (folder := root / case.label).mkdir()
            tides = Synthesizer(case.written(folder, format, plain=True).model)
            for file, epochs in (
                ("expected.csv", Epochs(case.times)),
                ("expected-utc.csv", Epochs(case.times, ut1="utc")),
            ):
                cases.write_result(folder / file, case.times, *tides.indices, tides.coefficients(epochs).swapaxes(0, 1))
        model = model_path(Path("CASE"), format)
        (root / "README.txt").write_text(
            f"Each folder is a case for a program that reads the format {format}.\n\n"
            f"  {model.name:<18}the tide model\n"
            "  epochs.csv        the epochs, in UTC\n"
            "  expected.csv      fully normalised Stokes coefficients, with sidereal time from UT1\n"
            "  expected-utc.csv  the same, with sidereal time from UTC; either is acceptable\n\n"
            f"A result should agree within {TOLERANCE:g} of each coefficient's RMS. S(n,0) need not be zero.\n"
            + "Other published Love numbers and constants may scale a degree by up to 1.5 %.\n"
            * (format in HEIGHT_FORMATS)
            + f"To name the cause of a difference: tideformats conform check {model.as_posix()} RESULT.csv\n"
        )

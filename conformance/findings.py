"""What a check found, and its plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tideformats.errors import listed, printable
from tideformats.model.doodson import Doodson
from tideformats.model.names import name_of
from tideformats.text import display

Severity = Literal["error", "warning", "note"]
StageName = Literal["reading", "scale", "bias", "time", "arguments", "minor-lines", "sum", "acceleration"]
State = Literal["right", "wrong", "not observable"]


@dataclass(frozen=True)
class Stage:
    """One step of a tide program, and what the program's result shows of it.

    Args:
        name: reading, scale, bias, time, arguments, minor-lines, sum or acceleration.
        state: right, wrong or not observable.
        detail: The findings that lie there, or why the stage cannot be judged.

    >>> Stage("bias", "wrong", "bias-omitted").state
    'wrong'
    """

    name: StageName
    state: State
    detail: str = ""


@dataclass(frozen=True)
class Series:
    """The measurement that convicts a mistake, as points to plot."""

    title: str
    x_label: str
    y_label: str
    x: tuple[float, ...]
    #: For each x: what the program does, what a right program does, and what the named mistake would do.
    measured: tuple[float, ...]
    right: tuple[float, ...]
    explained: tuple[float, ...] = ()


@dataclass(frozen=True, repr=False)
class Finding:
    """One mistake, doubt or remark.

    Args:
        id: Its identifier, such as ``bias-omitted``.
        severity: Only an error fails a check.
        waves: The waves that it concerns, if not all.
        message: What is wrong, in a sentence or two.
        equation: The equation or table of the IERS Conventions (2010) that it breaks.
        evidence: How much of the result is unexplained with it, and without it.
        size: The RMS of its own effect, as a share of the right result.
        orbit_mm: Its simulated effect on an orbit, as 3-D RMS in millimetres.
        reproducer: A small case that shows it: the content of each file, by relative path.
        stages: The stages in which it may lie. There are several if no output can tell them apart.
        alternatives: The identifiers of other mistakes that fit the data equally well.
        series: The measurement that shows it.

    >>> Finding("condon-shortley", "error", (), "Odd orders have the wrong sign.")
    <Finding error condon-shortley: Odd orders have the wrong sign.>
    """

    id: str
    severity: Severity
    waves: tuple[Doodson, ...]
    message: str
    equation: str = ""
    evidence: str = ""
    size: float | None = None
    orbit_mm: float | None = None
    reproducer: Mapping[str, str] | None = None
    stages: tuple[StageName, ...] = ()
    alternatives: tuple[str, ...] = ()
    series: Series | None = None

    def __repr__(self) -> str:
        return f"<Finding {self.severity} {self.id}: {printable(self.message, 80)}>"

    def _repr_html_(self) -> str:
        return display.as_html(f"{self.severity}: {self.id}", {"message": self.message, **dict(details(self))})


@dataclass(frozen=True)
class WaveGain:
    """The program's wave against the right one. A positive phase, in degrees, is a lead."""

    wave: Doodson
    name: str
    gain: float
    phase: float


@dataclass(frozen=True, repr=False)
class Report:
    """The outcome of ``run``, ``check`` or ``validate``. Print it for the whole text.

    Args:
        title: What was checked.
        findings: The errors first, then the warnings and the notes.
        gains: Each wave of the program against the right one.
        limits: What the data could not show or separate.
        launches: How often the program was started.
        orbit: How ``orbit_mm`` of the findings was simulated.
        stages: Each step of the program, marked right, wrong or not observable. A model file has none.

    >>> import conformance
    >>> report = conformance.validate("builtin:schwiderski")
    >>> report.passed, report.ids("error")
    (True, set())
    """

    title: str
    findings: tuple[Finding, ...]
    gains: tuple[WaveGain, ...] = ()
    limits: tuple[str, ...] = ()
    launches: int = 0
    orbit: str = ""
    stages: tuple[Stage, ...] = ()

    def ids(self, severity: Severity = "error") -> set[str]:
        """The identifiers of the findings of one severity."""
        return {finding.id for finding in self.findings if finding.severity == severity}

    @property
    def passed(self) -> bool:
        """Whether no finding is an error."""
        return not self.ids()

    def __str__(self) -> str:
        return as_text(self)

    def __repr__(self) -> str:
        errors = f" ({listed(sorted(self.ids()), 4)})" if self.ids() else ""
        return f"<Report {summary(self).removesuffix('.')}{errors}>"

    def _repr_html_(self) -> str:
        facts = {"checked": self.title} | {stage.name: stage.state for stage in self.stages}
        rows = [(finding.severity, finding.id, finding.message) for finding in self.findings]
        return display.as_html(summary(self), facts, ("severity", "id", "message") if rows else (), rows)


def summary(report: Report) -> str:
    counts = {
        severity: sum(f.severity == severity for f in report.findings) for severity in ("error", "warning", "note")
    }
    parts = [f"{count} {severity}{'s' * (count != 1)}" for severity, count in counts.items() if count] or ["no finding"]
    parts += [f"{report.launches} launch{'es' * (report.launches != 1)}"] * bool(report.launches)
    return f"{'Passed' if report.passed else 'Failed'}: {', '.join(parts)}."


def details(finding: Finding, orbit: str = "") -> list[tuple[str, str]]:
    rows = [
        ("waves", listed([name_of(line) or str(line) for line in finding.waves], 12)),
        (
            "see" if finding.severity == "note" else "breaks",
            finding.equation and f"IERS Conventions, {finding.equation}",
        ),
        ("stage", " or ".join(finding.stages) if finding.severity == "error" else ""),
        ("size", "" if finding.size is None else f"{100 * finding.size:.3g} % of the right result"),
        (
            "in orbit",
            "" if finding.orbit_mm is None else f"{finding.orbit_mm:.1f} mm RMS" + f" ({orbit})" * bool(orbit),
        ),
        ("evidence", finding.evidence),
    ]
    return [(label, printable(value, 2000)) for label, value in rows if value]


def as_text(report: Report) -> str:
    def wrapped(text: str) -> str:
        return textwrap.fill(
            printable(text, 2000), 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
        )

    lines = [printable(report.title, 400)]
    for finding in report.findings:
        lines += ["", f"{finding.severity}: {finding.id}", wrapped(finding.message)]
        lines += [f"  {label:<10}{value}" for label, value in details(finding, report.orbit)]
    if report.stages:
        rows = (f"  {stage.name:<14}{stage.state:<16}{stage.detail}".rstrip() for stage in report.stages)
        lines += ["", "stages:", *rows]
    if report.limits:
        lines += ["", "limits:", *map(wrapped, report.limits)]
    return "\n".join([*lines, "", summary(report)])

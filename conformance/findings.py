"""What a check found, and its plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tideformats.errors import listed, printable
from tideformats.model.doodson import Doodson
from tideformats.model.names import name_of

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    id: str
    severity: Severity
    waves: tuple[Doodson, ...]
    message: str
    #: The equation or table that the mistake breaks.
    equation: str = ""
    evidence: str = ""
    #: The RMS of this mistake's own effect, as a share of the right result.
    size: float | None = None
    #: Its simulated effect on an orbit, as 3-D RMS in millimetres.
    orbit_mm: float | None = None
    #: A minimal case that shows it: the content of each file, by relative path.
    reproducer: Mapping[str, str] | None = None


@dataclass(frozen=True)
class WaveGain:
    """The program's wave against the right one. A positive phase, in degrees, is a lead."""

    wave: Doodson
    name: str
    gain: float
    phase: float


@dataclass(frozen=True)
class Report:
    title: str
    findings: tuple[Finding, ...]
    gains: tuple[WaveGain, ...] = ()
    #: What the data could not show or separate.
    limits: tuple[str, ...] = ()
    launches: int = 0
    #: How ``orbit_mm`` was simulated.
    orbit: str = ""

    def ids(self, severity: Severity = "error") -> set[str]:
        return {finding.id for finding in self.findings if finding.severity == severity}

    @property
    def passed(self) -> bool:
        return not self.ids()

    def __str__(self) -> str:
        return as_text(self)


def summary(report: Report) -> str:
    counts = {
        severity: sum(f.severity == severity for f in report.findings) for severity in ("error", "warning", "note")
    }
    parts = [f"{count} {severity}{'s' * (count != 1)}" for severity, count in counts.items() if count] or ["no finding"]
    parts += [f"{report.launches} launch{'es' * (report.launches != 1)}"] * bool(report.launches)
    return f"{'Passed' if report.passed else 'Failed'}: {', '.join(parts)}."


def details(finding: Finding, report: Report) -> list[tuple[str, str]]:
    rows = [
        ("waves", listed([name_of(line) or str(line) for line in finding.waves], 12)),
        (
            "see" if finding.severity == "note" else "breaks",
            finding.equation and f"IERS Conventions, {finding.equation}",
        ),
        ("size", "" if finding.size is None else f"{100 * finding.size:.3g} % of the right result"),
        ("in orbit", "" if finding.orbit_mm is None else f"{finding.orbit_mm:.1f} mm RMS ({report.orbit})"),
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
        lines += [f"  {label:<10}{value}" for label, value in details(finding, report)]
    if report.limits:
        lines += ["", "limits:", *map(wrapped, report.limits)]
    return "\n".join([*lines, "", summary(report)])

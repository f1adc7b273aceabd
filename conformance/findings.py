"""What a check found."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tideformats.doodson import Doodson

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
        from conformance.reports.plain import as_text

        return as_text(self)

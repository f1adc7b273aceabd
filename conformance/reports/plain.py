"""For the terminal, and for machines."""

from __future__ import annotations

import textwrap
from dataclasses import asdict
from typing import Any
from xml.etree import ElementTree

from conformance.findings import Finding, Report
from tideformats.errors import listed, printable
from tideformats.names import name_of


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


def as_json(report: Report) -> dict[str, Any]:
    return {
        "title": report.title,
        "passed": report.passed,
        "findings": [asdict(finding) | {"waves": list(map(str, finding.waves))} for finding in report.findings],
        "gains": [asdict(gain) | {"wave": str(gain.wave)} for gain in report.gains],
        "limits": list(report.limits),
        "launches": report.launches,
        "orbit": report.orbit,
    }


def as_junit(report: Report) -> str:
    """A test case for each finding, which fails if that is an error; and one for the whole."""
    failures = sum(finding.severity == "error" for finding in report.findings)
    counts = {"tests": str(len(report.findings) + report.passed), "failures": str(failures), "errors": "0"}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name=printable(report.title, 400))
    for finding in report.findings:
        case = ElementTree.SubElement(suite, "testcase", classname="tideformats", name=finding.id)
        message = printable(finding.message, 2000)
        if finding.severity == "error":
            body = ElementTree.SubElement(case, "failure", message=message, type=finding.id)
        else:
            body = ElementTree.SubElement(case, "system-out")
        body.text = "\n".join([message, *(f"{label}: {value}" for label, value in details(finding, report))])
    if report.passed:
        ElementTree.SubElement(suite, "testcase", classname="tideformats", name="conforms")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"

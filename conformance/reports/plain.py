"""A report for machines: JSON and JUnit."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any
from xml.etree import ElementTree

from conformance.findings import Report, details
from tideformats.errors import printable


def as_json(report: Report) -> dict[str, Any]:
    return {
        "title": report.title,
        "passed": report.passed,
        "findings": [asdict(finding) | {"waves": list(map(str, finding.waves))} for finding in report.findings],
        "stages": [asdict(stage) for stage in report.stages],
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
        body.text = "\n".join([message, *(f"{label}: {value}" for label, value in details(finding, report.orbit))])
    if report.passed:
        ElementTree.SubElement(suite, "testcase", classname="tideformats", name="conforms")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"

"""The pytest fixture ``tide_kit`` and the marker ``tide_conformance``.

pytest loads this module in every project that has tideformats installed, so it imports the kit only when it is used.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from conformance.findings import Report


class TideKit:
    """The kit's checks as assertions. Each takes the arguments of its namesake, and returns the report if it passes.

    ``accept`` names errors that are known and tolerated. One that no longer occurs fails the test too,
    so that the list cannot go stale.
    """

    def __init__(self, record: Callable[[Report], None]) -> None:
        self._record = record

    def run(self, *arguments: Any, accept: str | Collection[str] = (), **options: Any) -> Report:
        """Test a command or a Python function, as :func:`conformance.run` does."""
        __tracebackhide__ = True
        return self._judged("run", accept, arguments, options)

    def check(self, *arguments: Any, accept: str | Collection[str] = (), **options: Any) -> Report:
        """Test a file of results, as :func:`conformance.check` does."""
        __tracebackhide__ = True
        return self._judged("check", accept, arguments, options)

    def validate(self, *arguments: Any, accept: str | Collection[str] = (), **options: Any) -> Report:
        """Test a model, as :func:`conformance.validate` does."""
        __tracebackhide__ = True
        return self._judged("validate", accept, arguments, options)

    def _judged(
        self, name: str, accept: str | Collection[str], arguments: tuple[Any, ...], options: dict[str, Any]
    ) -> Report:
        __tracebackhide__ = True
        import conformance

        report: Report = getattr(conformance, name)(*arguments, **options)
        self._record(report)
        accepted = {accept} if isinstance(accept, str) else set(accept)
        if errors := report.ids() - accepted:
            raise AssertionError(f"the kit found {', '.join(sorted(errors))}\n\n{report}")
        if gone := accepted - report.ids():
            raise AssertionError(f"the kit does not find {', '.join(sorted(gone))}: take it out of accept\n\n{report}")
        return report


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("tideformats").addoption(
        "--tide-reports", metavar="FOLDER", help="Write each report of the fixture tide_kit there, as an HTML page."
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "tide_conformance: uses the fixture tide_kit (given automatically)")


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if "tide_kit" in getattr(item, "fixturenames", ()):
            item.add_marker("tide_conformance")


def _write_page(report: Report, folder: Path, test: str) -> None:
    """Under the test's name, and a number if that is taken: an earlier page is never replaced."""
    from conformance.reports.page import as_html
    from tideformats.text.output import Destination

    stem = re.sub(r"[^A-Za-z0-9_]+", "-", test).strip("-")[-150:]
    path, number = folder / f"{stem}.html", 1
    while path.exists():
        number += 1
        path = folder / f"{stem}.{number}.html"
    with Destination(path).text() as stream:
        stream.write(as_html(report))


@pytest.fixture
def tide_kit(request: pytest.FixtureRequest) -> TideKit:
    """tideformats' checks as assertions: tide_kit.run(program, format), .check(model, result), .validate(model)."""

    def record(report: Report) -> None:
        for finding in report.findings:  # pytest puts these into its JUnit file.
            request.node.user_properties.append((f"{finding.severity}: {finding.id}", finding.message))
        if folder := request.config.getoption("tide_reports"):
            _write_page(report, request.config.invocation_params.dir / folder, request.node.nodeid)

    return TideKit(record)

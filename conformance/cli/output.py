"""Where a report goes."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Annotated

from typer import Exit, Option

from conformance.findings import Report, as_text
from conformance.reports.page import as_html
from conformance.reports.plain import as_json, as_junit
from synthesis.orbits.elements import SATELLITES
from tideformats.cli import options
from tideformats.cli.printing import print_json
from tideformats.text.output import Destination

Satellite = Annotated[
    str | None, Option("--orbit", metavar="NAME", help=f"State each fault's cost in mm for {', '.join(SATELLITES)}.")
]
_OURS = re.compile(
    r"[0-9]+-[a-z0-9-]+|model(\.dat|\.blq)?|(epochs|expected|with-this-mistake)\.csv|README\.txt|.*\.(gfc|xml|asc)|.*_\d*[A-Za-z]+\.txt"
)


@dataclass(frozen=True)
class Outputs:
    json: bool
    html: Destination | None
    junit: Destination | None
    reproducers: Destination | None

    def finish(self, report: Report) -> None:
        """Print and write the report, and end with status 1 if it has an error."""
        if self.json:
            print_json(as_json(report))
        else:
            print(as_text(report))
            if not self.reproducers and not self.html and any(finding.reproducer for finding in report.findings):
                print("For a minimal case of each error, give --reproducers FOLDER or --html FILE.")
        for destination, render in ((self.html, as_html), (self.junit, as_junit)):
            if destination:
                with destination.text() as stream:
                    stream.write(render(report))
        if self.reproducers:
            with self.reproducers.folder(_OURS.fullmatch) as folder:
                for number, finding in enumerate(report.findings, 1):
                    for name, content in (finding.reproducer or {}).items():
                        path = folder / f"{number}-{finding.id}" / name
                        path.parent.mkdir(parents=True, exist_ok=True)
                        path.write_text(content)
        raise Exit(0 if report.passed else 1)


def outputs(
    json: options.Json = False,
    html: Annotated[str | None, Option(metavar="FILE", help="Write a self-contained page too.")] = None,
    junit: Annotated[str | None, Option(metavar="FILE", help="Write JUnit XML too.")] = None,
    reproducers: Annotated[
        str | None, Option(metavar="FOLDER", help="conform: write a minimal case of each error.")
    ] = None,
    force: options.Force = False,
) -> Outputs:
    page, xml, folder = (Destination(path, force) if path else None for path in (html, junit, reproducers))
    return Outputs(json, page, xml, folder)

"""tideformats catalogue"""

from __future__ import annotations

from typing import Annotated, Literal

from typer import Argument, Option

from tideformats.cli import options
from tideformats.cli.printing import print_facts
from tideformats.formats.catalogues.potential import read_catalogue, write_catalogue
from tideformats.tables.amplitudes import Convention


def command(
    path: Annotated[str | None, Argument(metavar="[FILE]", help="Left out: the shipped catalogue.")] = None,
    output: options.OptionalOutput = None,
    source: Annotated[Convention | None, Option("--from", help="The convention of a table without M2.")] = None,
    to: Annotated[Convention, Option(help="The convention to write (IERS Table 6.8).")] = "cartwright-tayler",
    layout: Annotated[Literal["table", "hartmann-wenzel"], Option(help="The layout to write.")] = "table",
    force: options.Force = False,
) -> None:
    """Count the lines of a catalogue of the tide-generating potential. With -o, convert it."""
    catalogue = read_catalogue(path, source)
    if output:
        write_catalogue(catalogue, output, to, layout=layout, force=force)
        return
    degrees = [n for n, _ in catalogue.amplitudes]
    print_facts(
        [
            ("name", catalogue.name),
            *((f"degree {n}", f"{degrees.count(n)} lines") for n in sorted(set(degrees))),
        ]
    )

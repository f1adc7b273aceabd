"""tideformats field"""

from __future__ import annotations

from typing import Annotated

from typer import Argument, Option

from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json
from tideformats.formats.gravity_fields.icgem import field_facts, read_field, write_field

TideSystem = Annotated[
    str | None,
    Option(metavar="SYSTEM", help="Of a field that states none: tide-free, zero-tide or mean-tide."),
]


def command(
    path: Annotated[str, Argument(metavar="FIELD", help="An ICGEM file, of version 1.0 or 2.0.")],
    output: options.OptionalOutput = None,
    max_degree: options.MaxDegree = None,
    epoch: Annotated[str | None, Option(help="Evaluate a time-variable field at this epoch, in TT.")] = None,
    tide_system: TideSystem = None,
    to_tide_system: Annotated[str | None, Option(metavar="SYSTEM", help="Convert C20 to this system.")] = None,
    json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Show a gravity field. With -o, write it, truncated, evaluated or converted as asked."""
    field = read_field(path, tide_system)
    field = field if max_degree is None else field.truncated(max_degree)
    field = field if epoch is None else field.at(epoch)
    field = field if to_tide_system is None else field.in_tide_system(to_tide_system)
    if output:
        write_field(field, output, force=force)
        return
    facts = field_facts(field)
    if json:
        print_json(facts)
    else:
        print_facts((label.replace("_", " "), value) for label, value in facts.items())

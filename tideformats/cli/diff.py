"""tideformats diff"""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated

from typer import Argument, Exit, Option

from tideformats.analysis.compare import HEADINGS, compare
from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json, print_table
from tideformats.errors import listed
from tideformats.model.names import describe


@options.grouped(reading=options.reading)
def command(
    a: Annotated[str, Argument(help="The model to compare with.")],
    b: Annotated[str, Argument(help="The model whose gain and phase are given.")],
    reading: options.Reading,
    tolerance: Annotated[float, Option(min=0, help="The difference allowed, as a share of each wave.")] = 1e-4,
    min_degree: options.MinDegree = 2,
    max_degree: options.MaxDegree = None,
    json: options.Json = False,
) -> None:
    """Give B's gain and phase lead against A, wave by wave, in any two formats.

    The exit status is 1 if they differ beyond the tolerance, or in their waves or admittance.
    """
    result = compare(reading.read(a), reading.read(b), min_degree=min_degree, max_degree=max_degree)
    same = result.within(tolerance)
    if json:
        print_json(
            {
                "same": same,
                "tolerance": tolerance,
                "waves": [asdict(wave) | {"wave": str(wave.wave)} for wave in result.waves],
                "only_in_a": list(map(str, result.only_in_a)),
                "only_in_b": list(map(str, result.only_in_b)),
                "admittance": result.admittance,
                "notes": result.notes,
                "differences": result.differences(tolerance),
            }
        )
    else:
        print_table(HEADINGS, (wave.cells() for wave in result.waves), labels=2)
        for label, lines in (("only in A", result.only_in_a), ("only in B", result.only_in_b)):
            print_facts([(label, listed(list(map(describe, lines)), 20))])
        print_facts(("note", note) for note in result.notes)
        if same:
            print(f"The models agree within the tolerance of {tolerance:g}.")
        elif result.waves and all(wave.difference <= tolerance for wave in result.waves):
            print(f"The coefficients of the waves that both have agree within the tolerance of {tolerance:g}.")
        for difference in result.differences(tolerance):
            print(difference)
    raise Exit(0 if same else 1)

"""tideformats conform starter"""

from __future__ import annotations

from typing import Annotated

from typer import Argument, Option

from conformance.starters import STARTERS, starter_in, write_starter
from tideformats.cli import options


def command(
    destination: Annotated[str, Argument(metavar="FOLDER", help="The folder to write.")],
    language: Annotated[str, Option("--language", metavar="LANGUAGE", help=f"{', '.join(STARTERS)}.")],
    force: options.Force = False,
) -> None:
    """Write a small evaluator of ICGEM + matrix sets, to paste into your own software.

    It gives coefficients and accelerations. Its driver is also the template for putting your own routine
    through conform run.
    """
    write_starter(destination, language, force=force)
    starter = starter_in(language)
    print(f"Wrote an evaluator in {starter.needs}. Its README.txt says what each file does. To test it:")
    for step in starter.steps(destination):
        print(f"  {step}")

"""tideformats combine"""

from __future__ import annotations

import os
from typing import Annotated

from typer import Option

from tideformats.admittance.methods import Method
from tideformats.analysis.combine import combine
from tideformats.cli import options
from tideformats.formats.tide_models import files
from tideformats.grids.equilibrium import shipped_equilibrium
from tideformats.model import TideModel


def _part(text: str, reading: options.Reading, like: TideModel) -> TideModel:
    """From MODEL, MODEL:WAVES or equilibrium:WAVES."""
    path, _, waves = text.rpartition(":")
    if path in ("", "builtin") or os.path.exists(text):
        return reading.read(text)
    chosen = options.listing(waves) or []
    if path == "equilibrium":
        return shipped_equilibrium(chosen).truncated(like.max_degree)
    model = reading.read(path)
    return combine(model, select=chosen, admittance="none")


@options.grouped(reading=options.reading, method=options.admittance)
def command(
    path: options.Model,
    output: options.Output,
    reading: options.Reading,
    method: Method | None,
    to: options.To = "netcdf",
    select: Annotated[str | None, Option(metavar="WAVES", help="Keep these waves alone: M2,K1.")] = None,
    drop: Annotated[str | None, Option(metavar="WAVES", help="Leave out these waves.")] = None,
    replace: Annotated[
        list[str] | None,
        Option(metavar="MODEL[:WAVES]", help="Take these waves from there, or from equilibrium:Sa,Ssa."),
    ] = None,
    add: Annotated[list[str] | None, Option(metavar="MODEL[:WAVES]", help="Add this model's tide.")] = None,
    max_degree: options.MaxDegree = None,
    force: options.Force = False,
) -> None:
    """Select, drop, replace and add waves, in that order. 'info' shows where each wave came from."""
    model = reading.read(path)
    result = combine(
        model,
        select=options.listing(select),
        drop=options.listing(drop) or (),
        replace=[_part(text, reading, model) for text in replace or ()],
        add=[_part(text, reading, model) for text in add or ()],
        admittance=method,
        catalogue=reading.options.get("catalogue"),
    )
    result = result if max_degree is None else result.truncated(max_degree)
    files.write(result, output, to, force=force, **reading.options)

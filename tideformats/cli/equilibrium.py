"""tideformats equilibrium"""

from __future__ import annotations

from typing import Annotated, Any

from typer import Argument, Option

from tideformats.cli import expand, options
from tideformats.formats.tide_models import files
from tideformats.grids.equilibrium import equilibrium
from tideformats.model.grid import Mask


@options.grouped(physics=options.physics, sea=expand.mask)
def command(
    waves: Annotated[list[str], Argument(metavar="WAVE...", help="Long-period waves: Om1 Om2 Sa Ssa.")],
    output: options.Output,
    physics: dict[str, Any],
    sea: Mask | None,
    max_degree: Annotated[int, Option(min=2, help="The degree of the model.")] = 100,
    classical: Annotated[bool, Option("--classical", help="The one term of IERS section 6.3.2.")] = False,
    to: options.To = "netcdf",
    force: options.Force = False,
) -> None:
    """Make self-consistent equilibrium waves, with loading, self-attraction and conserved mass."""
    model = equilibrium(waves, max_degree, classical=classical, mask=sea, **physics)
    files.write(model, output, to, force=force, **physics)

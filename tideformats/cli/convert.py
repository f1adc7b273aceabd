"""tideformats convert"""

from __future__ import annotations

import sys
from typing import Annotated

from typer import Argument, Option

from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.conventions.prograde import Zonal
from tideformats.errors import LossWarning, TideError, printable, warn
from tideformats.formats.tide_models import files, losses
from tideformats.model import TideModel
from tideformats.text.display import counted
from tideformats.text.output import Destination

_DIGITS_ONLY = ("iers-stokes", "fes-heights")  # Orekit and Ginan take no letters in a Doodson number.


def _say_what_was_written(model: TideModel, destination: str, format: str, lost: list[str]) -> None:
    has_lines = model.has_admittance and not any("admittance matrix is lost" in loss for loss in lost)
    lines = f" with {len(model.admittance.lines)} lines" if has_lines else ""
    content = f"{model.provenance.name}, {counted(len(model.waves), 'wave')}{lines} to degree {model.max_degree}"
    ending = ", less the losses above" if lost else ""
    print(printable(f"wrote {destination} as {format}: {content}{ending}", 1000), file=sys.stderr)


@options.grouped(reading=options.reading, method=options.admittance)
def command(
    path: options.Model,
    destination: Annotated[str, Argument(metavar="DEST", help="The file or folder to write.")],
    to: options.To,
    reading: options.Reading,
    method: Method | None,
    max_degree: options.MaxDegree = None,
    expand: Annotated[bool, Option("--expand", help="Write the minor lines as waves of their own.")] = False,
    keep_letters: Annotated[
        bool,
        Option("--keep-letters", help="With --expand: keep lines such as 0A4.555, which Orekit refuses."),
    ] = False,
    digits: Annotated[int | None, Option(help="Decimals to write. Left out: what the model needs.")] = None,
    zonal: Annotated[Zonal, Option(help="Where a table puts the zonal terms.")] = "prograde",
    gm: Annotated[float | None, Option(help="Refer the coefficients to this GM.")] = None,
    radius: Annotated[float | None, Option(help="Refer the coefficients to this radius.")] = None,
    ellipsoidal_correction: Annotated[
        bool, Option("--ellipsoidal-correction", help="Apply Balmino's correction to a model analysed on a sphere.")
    ] = False,
    force: options.Force = False,
) -> None:
    """Write a model in another format. Whatever the format cannot carry is reported, with its size."""
    files.load(to)
    Destination(destination, force)
    if (gm, radius) != (None, None) and to in (*_DIGITS_ONLY, "schwiderski"):
        raise TideError(f"{to} states no GM or radius, so it always refers to those of EGM2008")
    model, lost = reading.read(path), list[str]()
    if ellipsoidal_correction:
        from tideformats.grids.ellipsoid import with_ellipsoidal_correction

        model = with_ellipsoidal_correction(model, **reading.options)
    if max_degree is not None:
        model = losses.drop_degrees(model, max_degree, lost)
    if method == "none":
        model = losses.drop_matrix(model, lost, "leave out --admittance none")
    model = reading.admitted(model, method)
    model = model.rescaled(model.gm if gm is None else gm, model.radius if radius is None else radius)
    if expand:
        if not model.has_admittance:
            warn("the model has no admittance, so --expand adds no wave; see --admittance")
        losses.drop_convolution(model, lost)
        own, model = set(model.doodsons), model.expanded()
        if to in _DIGITS_ONLY and not keep_letters:
            lettered = [line for line in model.doodsons if line.has_letters and line not in own]
            reason = "Orekit and Ginan refuse their letters; --keep-letters keeps them"
            model = losses.drop_waves(model, lettered, lost, reason)
    left_out = files.write(model, destination, to, force=force, **reading.options, digits=digits, zonal=zonal)
    for loss in lost:
        warn(f"{destination}: {loss}", LossWarning)
    _say_what_was_written(model, destination, to, lost + left_out)

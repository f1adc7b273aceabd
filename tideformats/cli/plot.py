"""tideformats plot"""

from __future__ import annotations

from typing import Annotated, Literal

from typer import Argument, Option

from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.conventions.surface import SurfaceQuantity
from tideformats.plots import figures as plots

Wave = Annotated[str, Option(help="A name or a Doodson number.")]
Quantity = Annotated[SurfaceQuantity, Option(help="What to map.")]


@options.grouped(reading=options.reading)
def cotidal_map(
    path: options.Model,
    output: options.Output,
    reading: options.Reading,
    wave: Wave = "M2",
    quantity: Quantity = "water-height",
    force: options.Force = False,
) -> None:
    """Draw a wave's amplitude, with lines of equal phase lag."""
    plots.save(plots.cotidal_map(reading.read(path), wave, quantity, **reading.options), output, force)


@options.grouped(reading=options.reading, method=options.admittance)
def admittance(
    path: options.Model,
    output: options.Output,
    reading: options.Reading,
    method: Method | None,
    band: Annotated[Literal["long-period", "diurnal", "semidiurnal"], Option(help="The band.")] = "diurnal",
    force: options.Force = False,
) -> None:
    """Draw the admittance of a band's leading term against frequency."""
    model, species = (
        reading.admitted(reading.read(path), method),
        ("long-period", "diurnal", "semidiurnal").index(band),
    )
    plots.save(plots.admittance_curve(model, species, reading.settings.potential), output, force)


@options.grouped(reading=options.reading)
def difference(
    a: Annotated[str, Argument(help="One model.")],
    b: Annotated[str, Argument(help="The other.")],
    output: options.Output,
    reading: options.Reading,
    wave: Wave = "M2",
    quantity: Quantity = "water-height",
    force: options.Force = False,
) -> None:
    """Draw the amplitude of B - A for one wave, over the degrees from 2 that both have."""
    figure = plots.difference_map(reading.read(a), reading.read(b), wave, quantity, **reading.options)
    plots.save(figure, output, force)


commands = {"map": cotidal_map, "admittance": admittance, "difference": difference}

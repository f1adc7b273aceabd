"""tideformats plot"""

from __future__ import annotations

from typing import Annotated, Any, Literal

from typer import Argument, Option

from tideformats import plots
from tideformats.admittance.methods import Method
from tideformats.cli import options
from tideformats.conventions.surface import SurfaceQuantity
from tideformats.errors import TideError
from tideformats.formats.series.datasets import any_series
from tideformats.plots.canvas import DPI

Wave = Annotated[str, Option(help="A name or a Doodson number.")]
Quantity = Annotated[SurfaceQuantity, Option(help="What to map.")]
#: Keyword arguments of the functions that draw.
Style = dict[str, Any]
_BANDS = ("long-period", "diurnal", "semidiurnal")


def sheet(
    size: Annotated[str | None, Option(metavar="W,H", help="The picture's size in inches.")] = None,
    dpi: Annotated[float, Option(help="Its pixels per inch.")] = DPI,
) -> Style:
    return {"dpi": dpi} | ({} if size is None else {"size": tuple(options.numbers(size, "--size", 2))})


def view(
    centre: Annotated[float, Option("--centre", "--center", help="The longitude in the middle of the map.")] = 180.0,
    limits: Annotated[str | None, Option(metavar="LOW,HIGH", help="The colour range, in the map's unit.")] = None,
) -> Style:
    return {"centre": centre, "limits": None if limits is None else tuple(options.numbers(limits, "--limits", 2))}


@options.grouped(view=view, sheet=sheet, reading=options.reading)
def cotidal_map(
    path: options.Model,
    output: options.Output,
    view: Style,
    sheet: Style,
    reading: options.Reading,
    wave: Wave = "M2",
    quantity: Quantity = "water-height",
    phase_step: Annotated[float, Option(metavar="DEGREES", help="Between phase lines. 0 draws none.")] = 60.0,
    force: options.Force = False,
) -> None:
    """Draw a wave's amplitude, with lines of equal phase lag."""
    style = view | sheet | reading.options
    axes = plots.cotidal_map(reading.read(path), wave, quantity, phase_step=phase_step or None, **style)
    plots.save(axes, output, force)


@options.grouped(sheet=sheet, reading=options.reading, method=options.admittance)
def admittance(
    path: options.Model,
    output: options.Output,
    sheet: Style,
    reading: options.Reading,
    method: Method | None,
    band: Annotated[Literal["long-period", "diurnal", "semidiurnal"], Option(help="The band.")] = "diurnal",
    force: options.Force = False,
) -> None:
    """Draw the admittance of a band's leading term against frequency."""
    model = reading.admitted(reading.read(path), method)
    plots.save(plots.admittance_curve(model, _BANDS.index(band), reading.settings.potential, **sheet), output, force)


@options.grouped(view=view, sheet=sheet, reading=options.reading)
def difference(
    a: Annotated[str, Argument(help="One model.")],
    b: Annotated[str, Argument(help="The other.")],
    output: options.Output,
    view: Style,
    sheet: Style,
    reading: options.Reading,
    wave: Wave = "M2",
    quantity: Quantity = "water-height",
    force: options.Force = False,
) -> None:
    """Draw the amplitude of B - A for one wave, over the degrees from 2 that both have."""
    style = view | sheet | reading.options
    plots.save(plots.difference_map(reading.read(a), reading.read(b), wave, quantity, **style), output, force)


@options.grouped(sheet=sheet)
def series(
    path: Annotated[str, Argument(metavar="SERIES", help="What synth or loading wrote: CSV, HDF5 or NetCDF.")],
    output: options.Output,
    sheet: Style,
    nm: Annotated[str | None, Option(metavar="N[,M]", help="Of coefficients: a degree, and perhaps an order.")] = None,
    site: Annotated[list[str] | None, Option(metavar="NAME", help="Of displacements: this site.")] = None,
    force: options.Force = False,
) -> None:
    """Draw a series against time."""
    labels: dict[str, Any] = {"site": site} if site else {}
    if nm is not None:
        labels |= dict(zip("nm", options.numbers(nm, "--nm", 1, 2), strict=False))
    with any_series(path) as dataset:
        try:
            chosen = dataset.sel(labels)
        except (KeyError, ValueError):
            raise TideError(f"{path} holds no {', '.join(f'{k} = {v}' for k, v in labels.items())}") from None
        plots.save(plots.time_series(chosen, **sheet), output, force)


commands = {"map": cotidal_map, "admittance": admittance, "difference": difference, "series": series}

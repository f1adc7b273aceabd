"""What every picture shares: a figure to draw on, and a file to keep it in."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from tideformats.errors import TideError, optional
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: Width and height in inches.
Size = tuple[float, float]
DPI = 150
_MOST_PIXELS = 30_000  # along a side


def new_figure(size: Size, dpi: float = DPI) -> Figure:
    if len(size) != 2 or not all(length >= 1 and 10 <= length * dpi <= _MOST_PIXELS for length in size):
        raise TideError(f"a picture of {size} inches at {dpi} dpi is too small or too large")
    # A notebook shows pyplot's figures by itself. Elsewhere pyplot would keep every figure alive.
    make = optional("matplotlib.pyplot", "plot").figure if "ipykernel" in sys.modules else None
    figure: Figure = (make or optional("matplotlib.figure", "plot").Figure)(figsize=size, dpi=dpi, layout="constrained")
    return figure


def axes_for(axes: Axes | None, size: Size, dpi: float) -> Axes:
    """The caller's axes, or those of a new figure."""
    return new_figure(size, dpi).add_subplot() if axes is None else axes


def set_title(axes: Axes, title: str) -> None:
    """A model's name may hold dollar signs, which are no formula."""
    axes.set_title(title, fontsize="medium", parse_math=False)


def plain(label: object) -> str:
    """For a legend, where matplotlib would take $ for a formula and hide what starts with _."""
    return str(label).replace("$", r"\$").replace("_", " ").strip()


def save(picture: Any, path: PathLike, force: bool = False) -> None:
    """Write a picture, whole or not at all. A PDF embeds its fonts as TrueType, as journals ask.

    Args:
        picture: What a function of this module returned, or any matplotlib figure.
        path: A name that ends in .png, .svg or .pdf.
        force: Whether to replace a file that exists.

    Examples:
        >>> from tideformats import plots
        >>> plots.save(plots.spectrum("builtin:schwiderski"), "spectrum.pdf")
    """
    destination = Destination(path, force)
    kind = destination.path.suffix[1:].lower()
    if kind not in ("png", "svg", "pdf"):
        raise TideError(f"{path}: a picture's name ends in .png, .svg or .pdf")
    figure = (picture[0] if isinstance(picture, tuple) else picture).figure
    with destination.file() as draft, optional("matplotlib", "plot").rc_context({"pdf.fonttype": 42}):
        figure.savefig(draft, format=kind, dpi=figure.dpi)

"""Results against time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.errors import TideError, optional
from tideformats.plots.canvas import DPI, Size, axes_for, plain

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

SIZE = (7.5, 3.2)
_MOST_CURVES = 20


def _label(curve: xr.DataArray, varying: list[str], with_name: bool) -> str:
    if "n" in curve.coords and "m" in curve.coords:
        return f"{curve.name}({int(curve['n'])},{int(curve['m'])})"
    parts = [
        "xyz"[int(curve[name])] if name.startswith("axis") and _is_number(curve[name]) else str(curve[name].values)
        for name in varying
    ]
    return " ".join([*parts, *([str(curve.name)] if with_name or not parts else [])])


def _is_number(label: xr.DataArray) -> bool:
    return label.dtype.kind in "iu"


def _curves(variables: list[xr.DataArray]) -> Iterator[tuple[str, xr.DataArray]]:
    for variable in variables:
        others = [str(name) for name in variable.dims if name != "time"]
        numbered = variable.assign_coords({n: np.arange(variable.sizes[n]) for n in others if n not in variable.coords})
        for place in itertools.product(*(range(variable.sizes[name]) for name in others)):
            curve = numbered.isel(dict(zip(others, place, strict=True)))
            yield _label(curve, others, len(variables) > 1), curve


def time_series(
    result: xr.Dataset | xr.DataArray, *, ax: Axes | None = None, size: Size = SIZE, dpi: float = DPI
) -> Axes:
    """A labelled result against time, with a curve for each component, coefficient or site.

    Args:
        result: Anything labelled that has the dimension time, such as ``Synthesizer.stokes`` returns.
            Choose at most twenty curves with its ``sel``.
        ax: The axes to draw in. Left out, those of a new figure.
        size: Of a new figure, in inches.
        dpi: Of a new figure.

    Returns:
        The axes, in the result's own unit.

    Examples:
        >>> import synthesis, tideformats
        >>> hours = np.datetime64("2024-03-01") + np.arange(48) * np.timedelta64(1, "h")
        >>> stokes = synthesis.Synthesizer(tideformats.read("builtin:schwiderski")).stokes(hours)
        >>> [line.get_label() for line in time_series(stokes.sel(n=2, m=2)).lines]
        ['C(2,2)', 'S(2,2)']
    """
    if "time" not in getattr(result, "dims", ()):
        raise TideError("a time series needs a labelled result with the dimension time")
    given: Any = result.data_vars.values() if hasattr(result, "data_vars") else [result]
    variables = [variable for variable in given if "time" in variable.dims]
    count = sum(math.prod(variable.shape) // variable.sizes["time"] for variable in variables)
    if count > _MOST_CURVES:
        raise TideError(
            f"{count} curves are more than the {_MOST_CURVES} that a picture can tell apart\n"
            "  Choose some: with sel in Python, or with --nm or --site on the command line."
        )
    axes = axes_for(ax, size, dpi)
    for rank, (label, curve) in enumerate(_curves(variables)):
        style: dict[str, Any] = {
            "linewidth": 1,
            "linestyle": "-" if rank < 10 else "--",
            "marker": "o" if curve.size == 1 else "",
        }
        axes.plot(curve["time"].to_numpy(), curve.to_numpy(), label=plain(label), **style)
    dates = optional("matplotlib.dates", "plot")
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(axes.xaxis.get_major_locator()))
    units = {str(variable.attrs.get("units", "1")) for variable in variables} - {"1"}
    axes.set(xlabel=str(result.attrs.get("scale", "")).upper(), ylabel=plain(", ".join(sorted(units))))
    axes.margins(x=0)
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small", frameon=False)
    return axes

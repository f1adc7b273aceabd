"""A model against frequency, and against degree."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.analysis.spectrum import degree_amplitudes
from tideformats.conventions.response import forcing_height, leading_heights
from tideformats.errors import TideError, optional
from tideformats.formats.tide_models.files import as_model
from tideformats.model import TideModel
from tideformats.plots.canvas import DPI, Size, axes_for, new_figure, plain, set_title
from tideformats.tables.catalogue import Catalogue, shipped_catalogue
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes

SIZE = (7.0, 4.6)
_NAMED = 20  # curves in a legend
_LABEL_OFFSETS = ((-16, 6), (4, 6), (-16, -14))  # Taken in turn, they keep P1, S1 and K1 apart.


def admittance_curve(
    model: TideModel | PathLike,
    species: int = 1,
    catalogue: Catalogue | None = None,
    *,
    ax: Sequence[Axes] | None = None,
    size: Size = SIZE,
    dpi: float = DPI,
) -> tuple[Axes, Axes]:
    """The ocean's response against frequency, for the model's waves and the lines that it infers.

    It is the prograde height of degree 2 over the height of the forcing (Desai and Yuan 2006, eq. 7).

    Args:
        model: A model, or its path.
        species: The band: 0 long-period, 1 diurnal, 2 semidiurnal.
        catalogue: Of the potential. Left out, the shipped one.
        ax: Two axes, for the gain and for the phase lag in degrees. Left out, those of a new figure.
        size: Of a new figure, in inches.
        dpi: Of a new figure.

    Returns:
        The two axes.

    Examples:
        >>> import tideformats
        >>> gain, lag = admittance_curve(tideformats.with_admittance(tideformats.read("builtin:schwiderski"), "linear"))
        >>> [label.get_text() for label in gain.texts]
        ['Q1', 'O1', 'P1', 'K1']
    """
    model = as_model(model)
    forced = (catalogue or shipped_catalogue()).band(2, species, 1e-5)
    columns = {line: column for column, line in enumerate(model.admittance.lines) if line in forced}
    if not columns or model.max_degree < 2:
        raise TideError(f"{model.provenance.name} has no line of degree 2 and species {species}")
    lines, heights = sorted(columns, key=lambda line: line.frequency), leading_heights(model)
    prograde = np.array([heights.get(line, 0) for line in model.doodsons])
    forcing = np.array([forcing_height(species, forced[line]) for line in lines])
    response = prograde @ model.admittance.matrix[:, [columns[line] for line in lines]] / forcing
    largest = response[np.argmax(np.abs(forcing))]  # Angles are taken about it, so that the curve has no jump.
    lag = -np.degrees(np.angle(response * np.conj(largest)) + np.angle(largest))
    frequency = np.array([line.frequency / math.tau for line in lines])
    names = {wave.doodson: wave.name for wave in model.waves}
    own = np.array([line in names for line in lines])

    upper, lower = new_figure(size, dpi).subplots(2, sharex=True) if ax is None else ax
    for axes, values, label in ((upper, np.abs(response), "gain"), (lower, lag, "phase lag, degrees")):
        axes.plot(frequency[~own], values[~own], ".", markersize=4, label="inferred lines")
        axes.plot(frequency[own], values[own], "o", label="the model's waves")
        for rank, i in enumerate(np.flatnonzero(own)):
            point, offset = (frequency[i], values[i]), _LABEL_OFFSETS[rank % 3]
            axes.annotate(names[lines[i]], point, offset, textcoords="offset points", parse_math=False)
        axes.set(ylabel=label)
        axes.margins(y=0.12)
        axes.grid(alpha=0.3)
    lower.set(xlabel="frequency, cycles per day")
    lower.legend()
    method = model.admittance.method
    set_title(upper, f"{model.provenance.name}: response of the prograde (2,{species}) term, admittance {method}")
    return upper, lower


def spectrum(
    amplitudes: xr.DataArray | TideModel | PathLike,
    name: str = "",
    *,
    ax: Axes | None = None,
    size: Size = SIZE,
    dpi: float = DPI,
) -> Axes:
    """The geoid height of each wave against degree, from degree 2. The twenty largest are named.

    Args:
        amplitudes: What ``degree_amplitudes`` returned (Desai and Yuan 2006, eq. 21), or a model, or its path.
        name: The model's, for the title.
        ax: The axes to draw in. Left out, those of a new figure.
        size: Of a new figure, in inches.
        dpi: Of a new figure.

    Returns:
        The axes, in mm.

    Examples:
        >>> spectrum("builtin:schwiderski").lines[0].get_label()
        '255.555 M2'
    """
    import xarray as xr

    if not isinstance(amplitudes, xr.DataArray):
        model = as_model(amplitudes)
        amplitudes, name = degree_amplitudes(model), name or model.provenance.name
    values, parts = 1e3 * amplitudes.to_numpy()[:, 2:], amplitudes["part"].to_numpy()
    if not values.any():
        raise TideError(f"{name or 'the model'} has nothing to draw from degree 2")
    axes = axes_for(ax, size, dpi)
    for rank, row in enumerate(np.argsort(-np.linalg.norm(values, axis=1))):
        style: dict[str, Any] = {"color": "0.8", "linewidth": 0.5, "zorder": 1}
        if rank < _NAMED:
            style = {"label": plain(parts[row]), "linestyle": "-" if rank < 10 else "--", "linewidth": 1.1}
            style["marker"] = "o" if np.count_nonzero(values[row]) == 1 else ""
        axes.plot(np.arange(2, values.shape[1] + 2), np.where(values[row] > 0, values[row], np.nan), **style)
    axes.set(xlabel="degree", ylabel="RMS geoid height, mm", yscale="log")
    axes.xaxis.set_major_locator(optional("matplotlib.ticker", "plot").MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small", frameon=False)
    set_title(axes, f"{name}: degree amplitudes" if name else "Degree amplitudes")
    return axes

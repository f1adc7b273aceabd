"""Pictures of models. Each function returns a matplotlib figure."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.analysis.compare import paired_phasors
from tideformats.arrays import degrees_orders, packed_size
from tideformats.conventions.response import forcing_height, leading_heights
from tideformats.conventions.surface import SurfaceQuantity
from tideformats.errors import TideError, optional
from tideformats.formats.grids.mask import read_mask
from tideformats.grids.maps import cotidal_grids
from tideformats.model import TideModel, Wave
from tideformats.tables.catalogue import Catalogue, shipped_catalogue
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_SHOWN = {"water-height": (100, "cm of water"), "geoid": (1000, "mm of geoid"), "pressure": (1, "Pa")}


def _figure(width: float, height: float, title: str) -> Figure:
    figure: Figure = optional("matplotlib.figure", "plot").Figure((width, height), dpi=110, layout="constrained")
    figure.suptitle(title, parse_math=False)
    return figure


def save(figure: Figure, path: PathLike, force: bool = False) -> None:
    destination = Destination(path, force)
    if destination.path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise TideError(f"{path}: a picture's name ends in .png, .svg or .pdf")
    with destination.file() as draft:
        figure.savefig(draft, format=destination.path.suffix[1:].lower())


def _map(model: TideModel, quantity: SurfaceQuantity, title: str, cotidal: bool, options: dict[str, Any]) -> Figure:
    grids = cotidal_grids(model, quantity, 0.5, **options).isel(wave=0)
    lat, lon, (scale, unit) = grids["lat"].to_numpy(), grids["lon"].to_numpy(), _SHOWN[quantity]
    sea = read_mask().on(lat, lon)
    hidden = ~sea & (quantity == "water-height")
    amplitude = np.ma.masked_array(scale * grids["amplitude"].to_numpy(), hidden)
    figure = _figure(10, 4.9, title)
    axes = figure.add_subplot(facecolor="0.85", xlabel="longitude", ylabel="latitude")
    top = float(np.percentile(amplitude.compressed(), 99)) or 1.0
    image = axes.imshow(amplitude, "viridis", origin="lower", extent=(0, 360, -90, 90), vmin=0, vmax=top)
    figure.colorbar(image, label=f"amplitude, {unit}", extend="max", shrink=0.85)
    axes.contour(lon, lat, sea, [0.5], colors="0.25", linewidths=0.4)
    for lag in range(0, 360, 60) if cotidal else ():
        # The contour sin(G - lag) = 0 has no seam at 360 degrees. Its half at lag + 180 is hidden.
        turned = np.radians(grids["phase"].to_numpy() - lag)
        level = np.ma.masked_array(np.sin(turned), hidden | (np.cos(turned) < 0))
        axes.contour(lon, lat, level, [0], colors="white", linewidths=1.3 if lag == 0 else 0.45)
    axes.set(xticks=range(0, 361, 60), yticks=range(-90, 91, 30))
    return figure


def cotidal_map(
    model: TideModel, wave: str = "M2", quantity: SurfaceQuantity = "water-height", **options: Any
) -> Figure:
    """Amplitude in colour, and the Greenwich phase lag every 60 degrees."""
    one = model.select([wave])
    label = f"{model.provenance.name} {one.waves[0].name or wave} to degree {one.max_degree}"
    return _map(one, quantity, f"{label}; phase lag every 60\u00b0, bold at 0\u00b0", True, options)


def difference_map(
    a: TideModel, b: TideModel, wave: str = "M2", quantity: SurfaceQuantity = "water-height", **options: Any
) -> Figure:
    """The amplitude of B - A, over the degrees from 2 that both have."""
    one = a.select([wave])
    pair = paired_phasors(one, b).get(one.doodsons[0])
    if pair is None:
        raise TideError(f"{b.provenance.name} has no wave {one.doodsons[0]}")
    degree = min(one.max_degree, b.waves[pair[0]].max_degree)
    change = (pair[2] - pair[1])[:, : packed_size(degree)] * (degrees_orders(degree)[0] >= 2)
    model = replace(one, waves=(Wave(one.doodsons[0], degree),), coefficients=np.array([[change.real, -change.imag]]))
    first, second = a.provenance.name, b.provenance.name
    if first == second:
        first, second = (Path(each.provenance.source).name or first for each in (a, b))
    title = f"{one.waves[0].name or wave}: {second} minus {first}, degrees 2 to {degree}"
    return _map(model, quantity, title, False, options)


def admittance_curve(model: TideModel, species: int = 1, catalogue: Catalogue | None = None) -> Figure:
    """The prograde (2, species) height over the height of the forcing, for the waves and the inferred lines."""
    forced = (catalogue or shipped_catalogue()).band(2, species, 1e-5)
    columns = {line: column for column, line in enumerate(model.admittance.lines) if line in forced}
    if not columns or model.max_degree < 2:
        raise TideError(f"{model.provenance.name} has no line of degree 2 and species {species}")
    lines = sorted(columns, key=lambda line: line.frequency)
    heights = leading_heights(model)
    prograde = np.array([heights.get(line, 0) for line in model.doodsons])
    forcing = np.array([forcing_height(species, forced[line]) for line in lines])
    response = prograde @ model.admittance.matrix[:, [columns[line] for line in lines]] / forcing
    frequency = np.array([line.frequency / math.tau for line in lines])
    labels = {wave.doodson: wave.name for wave in model.waves}
    own = np.array([line in labels for line in lines])
    figure = _figure(
        8,
        5.5,
        f"{model.provenance.name}: admittance of the prograde (2,{species}) term, {model.admittance.method}",
    )
    lag = -np.degrees(
        np.angle(response / response[np.argmax(np.abs(forcing))]) + np.angle(response[np.argmax(np.abs(forcing))])
    )
    for axes, values, label in zip(
        figure.subplots(2, sharex=True), (np.abs(response), lag), ("gain", "phase lag, degrees"), strict=True
    ):
        axes.plot(frequency[~own], values[~own], ".", markersize=4, label="inferred lines")
        axes.plot(frequency[own], values[own], "o", label="the model's waves")
        for rank, i in enumerate(np.flatnonzero(own)):
            offset = ((-16, 6), (4, 6), (-16, -14))[rank % 3]  # Neighbours such as P1, S1 and K1 keep apart.
            point = frequency[i], values[i]
            axes.annotate(labels[lines[i]], point, offset, textcoords="offset points", parse_math=False)
        axes.set(ylabel=label)
        axes.margins(y=0.12)
        axes.grid(alpha=0.3)
    axes.set(xlabel="cycles per day")
    axes.legend()
    return figure


def spectrum(amplitudes: xr.DataArray, name: str) -> Figure:
    """The curves of ``degree_amplitudes`` from degree 2. The twenty largest are named."""
    figure = _figure(8.5, 5.5, f"{name}: geoid degree amplitudes")
    axes = figure.add_subplot(xlabel="degree", ylabel="geoid, mm", yscale="log")
    values, parts = 1e3 * amplitudes.to_numpy()[:, 2:], amplitudes["part"].to_numpy()
    if not values.any():
        raise TideError(f"{name} has nothing to draw from degree 2")
    for rank, row in enumerate(np.argsort(-np.linalg.norm(values, axis=1))):
        style: dict[str, Any] = {"color": "0.8", "linewidth": 0.5, "zorder": 1}
        if rank < 20:
            style = {"label": str(parts[row]).replace("$", ""), "linestyle": "-" if rank < 10 else "--"}
            style["marker"] = "o" if np.count_nonzero(values[row]) == 1 else ""
        axes.plot(np.arange(2, values.shape[1] + 2), np.where(values[row] > 0, values[row], np.nan), **style)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", fontsize="small")
    return figure

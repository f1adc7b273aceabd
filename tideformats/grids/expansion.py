"""From cotidal grids to a model: Biancale's procedure."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from tideformats.arrays import Floats, degrees_orders
from tideformats.conventions.phase import advance as absorb
from tideformats.conventions.surface import IERS_2010
from tideformats.errors import InputError, TideError
from tideformats.formats.grids.cotidal import GridLayout, read_grids
from tideformats.formats.options import Options
from tideformats.grids.harmonics import Geometry, analyse
from tideformats.model import Provenance, TideModel, Wave, check_size
from tideformats.model.doodson import Doodson
from tideformats.model.grid import Grid, Mask
from tideformats.text.source import PathLike

_SOUTHERN_COAST = -77.5  # Some grids end here, or anywhere south of it, since Antarctica follows.

Grids = Grid | PathLike | Iterable[Grid | PathLike]


def as_grids(grids: Grids, layout: GridLayout | None = None) -> Iterator[Grid]:
    """Grids and paths, one or several, as one wave after another."""
    for given in [grids] if isinstance(grids, Grid | str | os.PathLike) else grids:
        if isinstance(given, Grid):
            yield given
        else:
            yield from read_grids(given, layout)
        del given  # before the next one is loaded


def resolution(grid: Grid) -> int:
    """The highest degree that a global grid holds. A regional grid is refused."""
    latitude, longitude = grid.latitude, grid.longitude
    across, up = float(np.median(np.diff(longitude))), float(np.median(np.diff(latitude)))
    if (
        abs(np.ptp(longitude) + across - 360) > across / 2
        or latitude[-1] < 90 - 2 * up
        or latitude[0] > max(_SOUTHERN_COAST, up - 90)
    ):
        raise InputError(
            grid.source,
            f"the grid is regional: it covers latitudes {latitude[0]:g} to {latitude[-1]:g} and longitudes "
            f"{longitude[0]:g} to {longitude[-1]:g}",
            "Spherical harmonics need the whole ocean: give the global grid.",
        )
    even = longitude[0] + np.arange(longitude.size) * 360 / longitude.size
    if np.abs(longitude - even).max() > 0.05 * across or np.diff(latitude).min() <= 0:
        raise InputError(grid.source, "the longitudes are uneven, or a latitude stands twice", "Regrid it.")
    return min(round(180 / up), longitude.size // 2)


def _heights(grid: Grid, max_degree: int, geometry: Geometry, mask: Mask | None, conserve_mass: bool) -> Floats:
    """``[A cos G or A sin G, C or S, nm]`` in metres."""
    if max_degree > (most := resolution(grid)):
        raise InputError(grid.source, f"the grid resolves degree {most}, not {max_degree}", "Lower --max-degree.")
    kept = None if mask is None else mask.on(grid.latitude, grid.longitude)

    def coefficients(values: Any) -> Floats:
        values = values if kept is None else values * kept
        return analyse(values, grid.latitude, float(grid.longitude[0]), max_degree, geometry)

    heights = np.stack([coefficients(grid.in_phase), coefficients(grid.quadrature)])
    if conserve_mass and (ocean := coefficients(grid.sea))[0, 0] > 0:
        heights -= heights[:, :1, :1] / ocean[0, 0] * ocean
    return heights


def stokes_of(
    grid: Grid, max_degree: int, geometry: Geometry, settings: Options, mask: Mask | None, conserve_mass: bool
) -> Floats:
    """One wave's Stokes coefficients ``[cos or sin, C or S, nm]``, with its bias absorbed (eq. 6.21)."""
    bias, scale = settings.grid_bias(grid), IERS_2010.per_metre(degrees_orders(max_degree)[0], settings.love)
    heights = _heights(grid, max_degree, geometry, mask, conserve_mass)
    heights *= scale
    heights[0], heights[1] = absorb(heights[0], heights[1], bias)
    return heights


def expand(
    grids: Grids,
    max_degree: int,
    geometry: Geometry = "ellipsoid",
    *,
    mask: Mask | None = None,
    conserve_mass: bool = False,
    name: str = "model",
    advance: Callable[[int], None] | None = None,
    **options: Any,
) -> TideModel:
    """Turn global cotidal grids into a model, with one grid in memory at a time (IERS eq. 6.20 and 6.21).

    Args:
        grids: What ``read_grids`` gives, or the paths of the files.
        max_degree: The highest degree, at most 180 divided by the grid's step in degrees.
        geometry: The surface that the water lies on: ``ellipsoid``, ``balmino`` or ``sphere``.
        mask: Take the tide away where this mask has land.
        conserve_mass: Take a uniform layer off the ocean, so that degree 0 vanishes.
        name: The model's name.
        advance: It is called with 1 after each wave.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        The model, without minor lines.

    Example:
        >>> from tideformats import cotidal_grids
        >>> cotidal_grids("builtin:schwiderski", step=10).sel(wave=["M2"]).to_netcdf("m2.nc")
        >>> expand("m2.nc", max_degree=6, name="again")
        <TideModel 'again': 1 wave, 1 line, degree 6>
    """
    settings = Options(**options)
    check_size(1, max_degree)
    fields, sources, biases, names = dict[Doodson, Floats](), dict[Doodson, str](), {}, {}
    for grid in as_grids(grids):
        if grid.wave in sources:
            raise InputError(
                grid.source, f"wave {grid.wave} came from {sources[grid.wave]} already", "Name one of them."
            )
        check_size(len(fields) + 1, max_degree)
        sources[grid.wave], biases[grid.wave] = grid.source, settings.grid_bias(grid)
        names[grid.wave] = grid.name
        fields[grid.wave] = stokes_of(grid, max_degree, geometry, settings, mask, conserve_mass)
        del grid  # before the next one is loaded
        if advance:
            advance(1)
    if not fields:
        raise TideError("there is no grid to expand")
    lines = sorted(fields, key=lambda line: line.frequency)
    steps = [f"analysed {len(lines)} grids to degree {max_degree} with geometry {geometry}"]
    steps += [f"masked with {mask.name}"] if mask else []
    provenance = Provenance(
        name,
        ", ".join(dict.fromkeys(sources.values())),
        "grids",
        ("bias applied, in degrees: " + ", ".join(f"{line} {biases[line]:g}" for line in lines),),
        IERS_2010.constants(),
        settings.love.name,
        (*steps, *["conserved mass"] * conserve_mass),
    )
    waves = tuple(Wave(line, max_degree, names[line]) for line in lines)
    return TideModel(waves, np.array([fields[line] for line in lines]), provenance=provenance)


def has_geocentric_latitudes(model: TideModel) -> bool:
    """Tide models take geodetic latitudes as spherical ones, unless they were expanded on the ellipsoid."""
    return any(edit.endswith("geometry ellipsoid") for edit in model.provenance.edits)

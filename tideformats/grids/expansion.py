"""From cotidal grids to a model: Biancale's procedure."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from tideformats.arrays import Floats, degrees_orders
from tideformats.conventions.phase import advance as absorb
from tideformats.conventions.surface import IERS_2010
from tideformats.errors import InputError, TideError
from tideformats.formats.options import Options
from tideformats.grids.harmonics import Geometry, analyse
from tideformats.model import Provenance, TideModel, Wave, check_size
from tideformats.model.doodson import Doodson
from tideformats.model.grid import Grid, Mask

_SOUTHERN_COAST = -77.5  # Some grids end here, or anywhere south of it, since Antarctica follows.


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


def expand(
    grids: Iterable[Grid],
    max_degree: int,
    geometry: Geometry = "ellipsoid",
    *,
    mask: Mask | None = None,
    conserve_mass: bool = False,
    name: str = "model",
    advance: Callable[[int], None] | None = None,
    **options: Any,
) -> TideModel:
    """A model from global grids, of which one is in memory at a time.

    ``mask`` takes away the tide where it has land. ``conserve_mass`` takes a uniform layer off the
    ocean, so that degree 0 vanishes. ``advance`` is called with 1 after each wave. ``options`` are
    the Love numbers, catalogue and biases of ``Options``.
    """
    settings = Options(**options)
    check_size(1, max_degree)
    scale = IERS_2010.per_metre(degrees_orders(max_degree)[0], settings.love)  # eq. 6.21
    fields, sources, biases = dict[Doodson, tuple[Floats, Floats]](), dict[Doodson, str](), {}
    for grid in grids:
        if grid.wave in sources:
            raise InputError(
                grid.source, f"wave {grid.wave} came from {sources[grid.wave]} already", "Name one of them."
            )
        check_size(len(fields) + 1, max_degree)
        sources[grid.wave], biases[grid.wave] = grid.source, settings.bias(grid.wave)
        in_phase, quadrature = _heights(grid, max_degree, geometry, mask, conserve_mass) * scale
        fields[grid.wave] = absorb(in_phase, quadrature, biases[grid.wave])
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
    waves = tuple(Wave(line, max_degree) for line in lines)
    return TideModel(waves, np.array([fields[line] for line in lines]), provenance=provenance)


def has_geocentric_latitudes(model: TideModel) -> bool:
    """Tide models take geodetic latitudes as spherical ones, unless they were expanded on the ellipsoid."""
    return any(edit.endswith("geometry ellipsoid") for edit in model.provenance.edits)

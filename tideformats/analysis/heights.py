"""A model's water heights at points, from its harmonics or from its grids.

A height is Re(Z exp(i theta)), with theta the wave's Doodson argument: Z has the phase bias absorbed.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tideformats.arrays import Booleans, Complexes, Floats, Integers, degrees_orders
from tideformats.conventions.surface import surface_factors
from tideformats.formats.options import Options
from tideformats.grids.at_points import at_points
from tideformats.grids.expansion import has_geocentric_latitudes
from tideformats.grids.maps import spherical
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.grid import Grid


def of_harmonics(
    model: TideModel, lines: Sequence[Doodson], longitude: Floats, latitude: Floats, settings: Options
) -> Complexes:
    """Z[line, point] in metres, for lines of the model's admittance: its own waves, or inferred ones."""
    shares = model.admittance.matrix[:, [model.admittance.lines.index(line) for line in lines]]
    needed = shares.any(axis=1)
    metres = surface_factors("water-height", degrees_orders(model.max_degree)[0], model.radius, settings.love)
    fields = (model.coefficients[needed] * metres).reshape(-1, 2, metres.size)
    latitude = spherical(latitude, has_geocentric_latitudes(model))
    places, index = np.unique(longitude + 1j * latitude, return_inverse=True)
    values = at_points(fields, places.real, places.imag)[0]
    return np.asarray((shares[needed].T @ (values[0::2] - 1j * values[1::2]))[:, index])


def _between(nodes: Floats, values: Floats) -> tuple[Integers, Floats, Booleans]:
    """The node before each value, the share of the way to the next, and whether the nodes' cells reach it."""
    before = np.clip(np.searchsorted(nodes, values, "right") - 1, 0, nodes.size - 2)
    share = (values - nodes[before]) / (nodes[before + 1] - nodes[before])
    return before, np.clip(share, 0, 1), (share >= -0.5) & (share <= 1.5)


def of_grid(grid: Grid, longitude: Floats, latitude: Floats, settings: Options) -> tuple[Complexes, Booleans]:
    """Z in metres, bilinear over those of the four nodes around a point that are sea; and where any is."""
    # The first column follows the last. The widest gap between columns is then the outside of a regional grid.
    nodes = np.append(grid.longitude, grid.longitude[0] + 360)
    column, east, _ = _between(nodes, (longitude - nodes[0]) % 360 + nodes[0])
    widths = np.diff(nodes)
    step = np.median(widths[:-1])
    in_reach = (widths[column] < 1.5 * step) | (np.minimum(east, 1 - east) * widths[column] <= step / 2)
    east = np.where(widths[column] < 1.5 * step, east, east.round())
    row, north, inside = _between(grid.latitude, latitude)
    total, weights = np.zeros(latitude.size, complex), np.zeros(latitude.size)
    for up, right in np.ndindex(2, 2):
        node = row + up, (column + right) % grid.longitude.size
        weight = (north if up else 1 - north) * (east if right else 1 - east) * grid.sea[node]
        total += weight * (grid.in_phase[node] - 1j * grid.quadrature[node])
        weights += weight
    found = inside & in_reach & (weights > 0)
    return total / np.where(found, weights, 1) * np.exp(1j * np.radians(settings.grid_bias(grid))), found

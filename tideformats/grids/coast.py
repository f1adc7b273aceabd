"""Carrying a model's tide up to a finer coastline than its own."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from tideformats.arrays import Booleans, Floats, Integers
from tideformats.errors import TideError, warn
from tideformats.grids.expansion import resolution
from tideformats.model.grid import Grid, Mask, Values

REACH = 50.0  # km
_KM_PER_DEGREE = 111.2
_ROWS = 128


def _beside(cells: Booleans) -> Booleans:
    """These cells and their eight neighbours."""
    wider = cells | np.roll(cells, 1, axis=1) | np.roll(cells, -1, axis=1)
    result = wider.copy()
    result[1:] |= wider[:-1]
    result[:-1] |= wider[1:]
    return result


def _spread(grid: Grid, rounds: int) -> tuple[Values, Booleans]:
    """In each round, land that touches the tide takes the mean of those neighbours that have one."""
    values, known = np.stack([grid.in_phase, grid.quadrature]), grid.sea.copy()
    height, width = known.shape
    for _ in range(rounds):
        rows, columns = np.nonzero(_beside(known) & ~known)
        total, count = np.zeros((2, rows.size)), np.zeros(rows.size)
        for up, across in np.ndindex(3, 3):
            row, column = np.clip(rows + up - 1, 0, height - 1), (columns + across - 1) % width
            total += values[:, row, column] * known[row, column]
            count += known[row, column]
        values[:, rows, columns], known[rows, columns] = total / count, True
    return values, known


def _between(nodes: Floats, values: Floats) -> tuple[Integers, Floats]:
    """The node below each value, and the weight of the one above."""
    below = np.clip(np.searchsorted(nodes, values) - 1, 0, nodes.size - 2)
    return below, np.clip((values - nodes[below]) / (nodes[below + 1] - nodes[below]), 0, 1)


def carried_to_coast(grid: Grid, mask: Mask, reach: float = REACH) -> Grid:
    """The wave on the mask's sea, and on the finer of the two grids.

    The tide is carried ``reach`` km north or south, and at least two of its own cells; east and west, as many
    cells. The mask's sea that lies further from the model's, such as a lake, gets no tide.
    """
    if not 0 <= reach <= 1000:
        raise TideError(f"the reach must be from 0 to 1000 km, not {reach:g}")
    step = 180 / resolution(grid)
    values, known = _spread(grid, max(2, math.ceil(reach / (_KM_PER_DEGREE * step))))
    latitude, longitude = grid.latitude, grid.longitude
    if mask.sea.size > grid.sea.size:
        latitude, longitude = mask.latitude, np.unique(mask.longitude)
    first = grid.longitude[0]
    below, northern = _between(grid.latitude, latitude)
    left, eastern = _between(np.append(grid.longitude, first + 360), first + (longitude - first) % 360)
    right = (left + 1) % grid.longitude.size
    parts = np.zeros((2, latitude.size, longitude.size), np.float32)
    sea = mask.on(latitude, longitude)
    area = np.cos(np.radians(latitude))
    whole = area @ sea.sum(axis=1)
    for rows in (slice(start, start + _ROWS) for start in range(0, latitude.size, _ROWS)):
        lower, upper = (np.array([*values[:, row], known[row]], np.float32) for row in (below[rows], below[rows] + 1))
        along = lower + (upper - lower) * northern[rows, None].astype(np.float32)
        cells = along[..., left] + (along[..., right] - along[..., left]) * eastern.astype(np.float32)
        sea[rows] &= cells[2] > 0.01  # the weight of the corners that have a tide
        np.divide(cells[:2], cells[2], out=parts[:, rows], where=sea[rows])
    if (left_out := 1 - area @ sea.sum(axis=1) / whole) > 0.01:
        warn(
            f"{left_out:.0%} of the sea of the mask {mask.name} is beyond the reach of the model's, and gets no tide: "
            "check which of its values mean sea, or give a larger --reach"
        )
    source = f"{grid.source} on the mask {mask.name}"
    return replace(
        grid, latitude=latitude, longitude=longitude, in_phase=parts[0], quadrature=parts[1], sea=sea, source=source
    )

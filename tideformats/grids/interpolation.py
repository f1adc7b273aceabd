"""From a grid of displacements to sites, reading only the cells around them.

The cos and sin terms are interpolated, never amplitude and phase, by cubics through four by four nodes.
A meridian goes on over a pole into the opposite one, where north and east point the other way.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tideformats.arrays import Booleans, Floats, Integers
from tideformats.errors import InputError, listed
from tideformats.grids.lagrange import lagrange_weights
from tideformats.model.displacement import DisplacementGrid
from tideformats.model.sites import Site

_TILE = 32  # The cells wanted within a square of this side are read together.
_BEYOND = 3  # nodes added beyond the date line and the poles
_OVER_THE_POLE = np.array([1.0, -1.0, -1.0])
_LARGEST = 1.0  # metres: more than any tide of the ground
_ROUNDING = 1e-4  # degrees, as of coordinates in single precision


class _Axis(NamedTuple):
    #: Rising degrees, and where the file has each.
    nodes: Floats
    places: Integers
    #: Whether the node lies beyond a pole.
    mirrored: Booleans

    def covers(self, values: Floats) -> Booleans:
        return np.asarray((self.nodes[0] - _ROUNDING <= values) & (values <= self.nodes[-1] + _ROUNDING))

    def stencil(self, values: Floats, count: int) -> tuple[Integers, Floats]:
        """The nearest nodes of each value, and Lagrange's weights of them, on a new last axis."""
        count = min(count, self.nodes.size)
        first = np.clip(np.searchsorted(self.nodes, values) - count // 2, 0, self.nodes.size - count)
        chosen = first[..., None] + np.arange(count)
        offsets = np.moveaxis(self.nodes[chosen] - values[..., None], -1, 0)
        return chosen, np.moveaxis(lagrange_weights(offsets), 0, -1)


def _longitudes(stored: Floats) -> tuple[_Axis, bool]:
    """The axis, and whether it goes round the Earth."""
    nodes, places = np.unique(np.unwrap(stored, period=360), return_index=True)
    step = float(np.median(np.diff(nodes))) if nodes.size > 1 else 0.0
    once = nodes < nodes[0] + 360 - step / 2
    nodes, places = nodes[once], places[once]
    if is_round := bool(nodes[0] + 360 - nodes[-1] < 1.5 * step):
        turns, wrapped = np.divmod(np.arange(-_BEYOND, nodes.size + _BEYOND), nodes.size)
        nodes, places = nodes[wrapped] + 360 * turns, places[wrapped]
    return _Axis(nodes, places, np.zeros(nodes.size, bool)), is_round


def _latitudes(stored: Floats, is_round: bool) -> _Axis:
    nodes, places = np.unique(stored, return_index=True)
    step, axis = float(np.median(np.diff(nodes))), [(nodes, places, np.zeros(nodes.size, bool))]
    for pole, inward in ((-90, slice(None)), (90, slice(None, None, -1))):
        distance = np.abs(nodes[inward] - pole)
        if is_round and distance[0] < 2.5 * step:
            near = np.flatnonzero(distance > _ROUNDING)[:_BEYOND]
            axis.append((2 * pole - nodes[inward][near], places[inward][near], np.ones(near.size, bool)))
    nodes, places, mirrored = map(np.concatenate, zip(*axis, strict=True))
    order = np.argsort(nodes)
    return _Axis(nodes[order], places[order], mirrored[order])


def _cells(grid: DisplacementGrid, rows: Integers, columns: Integers) -> Floats:
    """``[cell, wave, cos or sin, component]``"""
    values = np.empty((rows.size, len(grid.waves), 2, 3))
    tiles = rows // _TILE * grid.longitude.size + columns // _TILE
    order = np.argsort(tiles)
    for members in np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1):
        row, column = rows[members], columns[members]
        top, left = int(row.min()), int(column.min())
        box = grid.read(slice(top, int(row.max()) + 1), slice(left, int(column.max()) + 1))
        values[members] = box[row - top, column - left]
    return values


def _around(
    grid: DisplacementGrid, meridian: _Axis, parallel: _Axis, lon: Floats, lat: Floats, count: int
) -> tuple[Floats, Floats]:
    """The values ``[site, node, wave, cos or sin, component]`` of the nodes around each site, and their weights."""
    rows, row_weights = meridian.stencil(lat, count)
    mirrored = meridian.mirrored[rows]
    columns, column_weights = parallel.stencil(_within(parallel, lon[:, None] + 180 * mirrored), count)
    cell_rows = np.broadcast_to(meridian.places[rows][..., None], columns.shape)
    values = _cells(grid, cell_rows.ravel(), parallel.places[columns].ravel())
    values[np.broadcast_to(mirrored[..., None], columns.shape).ravel()] *= _OVER_THE_POLE
    weights = (row_weights[..., None] * column_weights).reshape(lon.size, -1)
    return values.reshape(*weights.shape, *values.shape[1:]), weights


def _within(parallel: _Axis, longitude: Floats) -> Floats:
    """The same longitudes, within half a turn of the axis's middle."""
    middle = (parallel.nodes[0] + parallel.nodes[-1]) / 2
    return np.asarray((longitude - middle + 180) % 360 - 180 + middle)


def interpolated(grid: DisplacementGrid, sites: Sequence[Site]) -> Floats:
    """``[site, wave, cos or sin, component]``. Beside cells without a value, the nearest four with one are used."""
    lon, lat = np.array([site.lon for site in sites], float), np.array([site.lat for site in sites], float)
    parallel, is_round = _longitudes(grid.longitude)
    meridian = _latitudes(grid.latitude, is_round)

    def refuse(wrong: Any, cause: str) -> None:
        if wrong.any():
            names = listed([site.name for site, is_wrong in zip(sites, wrong, strict=True) if is_wrong])
            raise InputError(grid.source, f"{cause} {names}", "Leave those sites out, or take another grid.")

    refuse(~(meridian.covers(lat) & parallel.covers(_within(parallel, lon))), "the grid does not reach")
    result, too_large = np.empty((len(sites), len(grid.waves), 2, 3)), np.zeros(len(sites), bool)
    order = np.argsort(lat)  # Neighbours share their tiles.
    for part in np.array_split(order, 1 + order.size * len(grid.waves) // 50_000):
        values, weights = _around(grid, meridian, parallel, lon[part], lat[part], 4)
        result[part] = np.einsum("sn,snwpc->swpc", weights, values)
        too_large[part] = (np.abs(values) > _LARGEST).any(axis=(1, 2, 3, 4))
    refuse(too_large, f"the unit or the fill value is wrong: the displacement exceeds {_LARGEST:g} m around")
    if (gaps := ~np.isfinite(result).all(axis=(1, 2, 3))).any():
        values, weights = _around(grid, meridian, parallel, lon[gaps], lat[gaps], 2)
        known = np.isfinite(values)
        weights = np.maximum(weights, 1e-9)[:, :, None, None, None] * known
        total = weights.sum(axis=1)
        result[gaps] = (weights * np.where(known, values, 0)).sum(axis=1) / np.where(total > 0, total, np.nan)
    refuse(~np.isfinite(result).all(axis=(1, 2, 3)), "the grid has no values around")
    return result

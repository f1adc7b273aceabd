"""Load tides as ocean tide models publish them: the vertical displacement alone, laid out like a cotidal grid."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from tideformats.arrays import Floats
from tideformats.conventions.phase import advance
from tideformats.errors import TideError
from tideformats.formats.grids.cotidal import GridLayout, read_grids
from tideformats.formats.options import Options
from tideformats.model.displacement import DisplacementGrid
from tideformats.model.grid import Grid
from tideformats.text.source import PathLike, Source


def _cells(grid: Grid, bias: float, rows: slice, columns: slice) -> Floats:
    in_phase, quadrature = (np.asarray(part[rows, columns], np.float64) for part in (grid.in_phase, grid.quadrature))
    values = np.zeros((*in_phase.shape, 1, 2, 3))
    values[:, :, 0, :, 0] = np.stack(advance(in_phase, quadrature, bias), axis=-1)
    values[~grid.sea[rows, columns]] = np.nan
    return values


def is_load_tide(source: Source, layout: GridLayout) -> bool:
    try:
        next(read_grids(source.path or "", layout))
    except TideError as error:
        return "this is a load tide" in str(error)
    return False


def waves_of(path: PathLike, layout: GridLayout, options: Options) -> Iterator[DisplacementGrid]:
    """One grid for each wave, with north and east zero."""
    for grid in read_grids(path, replace(layout, as_ocean=True)):
        read = partial(_cells, grid, options.grid_bias(grid))
        yield DisplacementGrid(grid.source, (grid.wave,), grid.latitude, grid.longitude, read)

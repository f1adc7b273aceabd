"""Load tides as ocean tide models publish them: the vertical displacement alone, laid out like a cotidal grid."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from tideformats.arrays import Floats
from tideformats.conventions.phase import advance
from tideformats.formats.grids.cotidal import Cells, GridLayout, open_cells
from tideformats.formats.options import Options
from tideformats.model.displacement import DisplacementGrid
from tideformats.text.source import Source


def _grid(cells: Cells, bias: float, source: Source) -> DisplacementGrid:
    def read(rows: slice, columns: slice) -> Floats:
        lagged = np.asarray(cells.read(rows, columns), np.complex128)
        values = np.zeros((*lagged.shape, 1, 2, 3))
        values[:, :, 0, :, 0] = np.stack(advance(lagged.real, lagged.imag, bias), axis=-1)
        return values

    return DisplacementGrid(source.name, (cells.identity.wave,), cells.latitude, cells.longitude, read)


@contextmanager
def opened(source: Source, layout: GridLayout, options: Options) -> Iterator[list[DisplacementGrid]]:
    """One grid for each wave, with north and east zero."""
    with open_cells(source, layout) as waves:
        yield [_grid(cells, options.grid_bias(cells.identity), source) for cells in waves]

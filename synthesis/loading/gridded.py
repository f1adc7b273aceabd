"""The displacement under a load on a global grid, made in bands of latitude and one wave at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from synthesis.loading.load import Load
from synthesis.loading.minor_lines import inferred
from tideformats.admittance.methods import Method
from tideformats.arrays import Floats
from tideformats.formats.grids import displacement_layout as layout
from tideformats.formats.netcdf_pieces import in_pieces
from tideformats.formats.options import Options
from tideformats.grids.harmonics import synthesise
from tideformats.grids.maps import cell_centres, spherical
from tideformats.model import Wave
from tideformats.model.matrix import EQUILIBRIUM
from tideformats.tables.love import Frame
from tideformats.text.output import Destination

if TYPE_CHECKING:
    import xarray as xr

_CELLS_AT_ONCE = 1_000_000
_TILE = 64  # the side of the squares in which the file is stored, and so read


@dataclass(frozen=True)
class Gridding:
    load: Load
    step: float
    frame: Frame
    settings: Options
    #: For a load that has no admittance of its own.
    method: Method | None = None

    def _labelled(self, wave: Wave) -> layout.GriddedWave:
        bias = 0.0 if wave.doodson == EQUILIBRIUM else self.settings.bias(wave.doodson)
        return layout.GriddedWave(wave.doodson, wave.name, bias)

    def _pieces(self, latitude: Floats, longitude: Floats) -> Iterator[tuple[str, tuple[int, slice], Floats]]:
        """A variable's name, a wave with its rows, and the values there."""
        tile, rings = _tile(latitude.size), spherical(latitude, self.load.is_geocentric)
        for index, stokes in enumerate(self.load.fields):
            bias = self._labelled(self.load.waves[index]).bias
            vertical, horizontal = self.load.responses(stokes, self.settings.love, self.frame)
            # Each band pays for arranging the harmonics anew, so high degrees get wider bands.
            rows_at_once = max(1, max(_CELLS_AT_ONCE, stokes.shape[-1]) // longitude.size // tile) * tile
            for first in range(0, latitude.size, rows_at_once):
                rows = slice(first, min(first + rows_at_once, latitude.size))
                where = rings[rows], longitude.size, longitude[0]
                values = np.empty((2, 3, where[0].size, longitude.size))
                for phase in range(2):
                    values[phase, :1] = synthesise(vertical[phase], *where)
                    values[phase, 1:] = synthesise(horizontal[phase], *where, gradient=True)
                for name, field in layout.fields(values, bias):
                    yield name, (index, rows), field
            del stokes, vertical, horizontal  # before the next wave is made

    def _heading(self) -> layout.Heading:
        """Only once the load has been gone through."""
        load = self.load
        pivots = [not load.air] * len(load.waves)
        admittance = load.admittance or inferred(load.lines, pivots, self.method or "spline", self.settings.potential)
        waves = list(map(self._labelled, load.waves))
        return layout.Heading(waves, admittance, load.name, load.max_degree, self.frame, load.air)

    def dataset(self) -> xr.Dataset:
        """In memory, of a load whose waves are known beforehand."""
        latitude, longitude = cell_centres(self.step, 3 * len(self.load.waves))
        attributes = layout.field_attributes()
        values = {name: np.empty((len(self.load.waves), latitude.size, longitude.size)) for name in attributes}
        for name, where, field in self._pieces(latitude, longitude):
            values[name][where] = field
        heading = self._heading()
        return layout.labelled(
            {name: (layout.DIMENSIONS, values[name], attributes[name]) for name in values}
            | layout.matrix_variables(heading),
            layout.coordinates(heading.waves, latitude, longitude),
            layout.displacement_attributes(heading),
        )

    def write(self, destination: Destination) -> None:
        latitude, longitude = cell_centres(self.step)
        sizes = {"wave": len(self.load.waves) or None, "lat": latitude.size, "lon": longitude.size}
        attributes, tile = layout.field_attributes(), (1, _tile(latitude.size), _tile(longitude.size))
        size = 8 * len(attributes) * latitude.size * longitude.size * max(1, len(self.load.waves))
        with in_pieces(destination, size) as file:
            for name, labels in attributes.items():
                file.declare(name, sizes, np.float64, labels | {"coordinates": "name bias"}, chunksizes=tile)
            for piece in self._pieces(latitude, longitude):
                file.write(*piece)
            heading = self._heading()
            variables = layout.coordinates(heading.waves, latitude, longitude) | layout.matrix_variables(heading)
            file.add(variables, layout.displacement_attributes(heading))


def _tile(size: int) -> int:
    """The side, up to ``_TILE``, that wastes the least at the edge."""
    count = -(-size // _TILE)
    return -(-size // count)

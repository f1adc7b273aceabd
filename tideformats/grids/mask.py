"""Land-sea masks."""

from __future__ import annotations

import gzip
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tideformats import netcdf_files
from tideformats.arrays import Booleans, Floats, Integers
from tideformats.errors import InputError
from tideformats.grids.reading import GridLayout, axes
from tideformats.tables import DATA
from tideformats.text.source import PathLike, Source

_LSMASK_SEA = (0, 4)  # open ocean, and the water under ice shelves


@dataclass(frozen=True, eq=False)
class Mask:
    """``sea[latitude, longitude]``, with both rising and longitudes from 0 to 360."""

    name: str
    latitude: Floats
    longitude: Floats
    sea: Booleans

    def on(self, latitude: Floats, longitude: Floats) -> Booleans:
        """On another grid, from the nearest cell."""
        around = np.concatenate([self.longitude[-1:] - 360, self.longitude, self.longitude[:1] + 360])
        columns = (_nearest(around, longitude % 360) - 1) % self.longitude.size
        return self.sea[_nearest(self.latitude, latitude)][:, columns]

    def distance_to_sea(self, latitude: float, longitude: float) -> float:
        """In km, to the centre of the nearest cell of sea."""
        lat, here = np.radians(self.latitude)[:, None], np.radians(latitude)
        near = np.sin(lat) * np.sin(here) + np.cos(lat) * np.cos(here) * np.cos(np.radians(self.longitude - longitude))
        return 6371 * float(np.arccos(min(near.max(where=self.sea, initial=-1), 1.0)))


def _nearest(nodes: Floats, values: Floats) -> Integers:
    return np.searchsorted((nodes[1:] + nodes[:-1]) / 2, values)


def read_mask(path: PathLike | None = None, sea: Sequence[float] | None = None) -> Mask:
    """The shipped half-degree mask, or a NetCDF file of one grid, in which the values ``sea`` mean sea."""
    if path is None:
        rows = gzip.decompress((DATA / "sea-mask.txt.gz").read_bytes()).split()[::-1]
        cells = np.frombuffer(b"".join(rows), "S1").reshape(len(rows), -1) == b"."
        return Mask("shipped", np.arange(-89.75, 90, 0.5), np.arange(0.25, 360, 0.5), cells)
    source = Source.of(path)
    with netcdf_files.opened(source, decode=False) as dataset:
        dimensions, latitude, longitude = axes(dataset, GridLayout())
        found = [v for name, v in dataset.data_vars.items() if set(v.dims) == set(dimensions)]
        found = [v for v in found if "mask" in str(v.name).lower()] or found
        if len(found) != 1:
            raise InputError(source.name, f"{len(found)} variables may be the mask, where one is needed")
        if sea is None and found[0].name != "LSMASK":
            advice = "Masks differ in this: give --mask-sea 1 or --mask-sea 0."
            raise InputError(source.name, f"it is unknown which values of {found[0].name} mean sea", advice)
        cells = np.isin(found[0].transpose(*dimensions).to_numpy(), _LSMASK_SEA if sea is None else sea)
    if np.ptp(latitude) < 160 or np.ptp(longitude) < 340 or not cells.any():
        raise InputError(source.name, "the mask is regional, or has no sea", "Give a global one, and check --mask-sea.")
    order, columns = np.argsort(latitude), np.argsort(longitude % 360)
    return Mask(source.name, latitude[order], longitude[columns] % 360, cells[order][:, columns])

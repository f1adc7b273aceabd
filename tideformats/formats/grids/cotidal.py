"""Cotidal grids in any format: the amplitude and phase of a wave's water height over latitude and longitude."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats import netcdf_files, registry
from tideformats.formats.grids import got_ascii, heights, labels, netcdf, otis
from tideformats.formats.grids.netcdf import axes
from tideformats.formats.grids.stored import GridLayout, StoredGrids, StoredWave
from tideformats.model.grid import Grid
from tideformats.text.lines import Text
from tideformats.text.source import PathLike, Source

__all__ = ["Cells", "GridLayout", "axes", "count_grids", "is_load_tide", "open_cells", "read_grids"]

Paths = PathLike | Iterable[PathLike]

_ROWS = 256
_ALL = slice(None)


@contextmanager
def _opened(source: Source, layout: GridLayout) -> Iterator[StoredGrids]:
    with registry.expecting(source, "cotidal grids"):
        if source.is_folder:
            raise TideError("this is a folder or an archive\n  Name the grids in it, as with FOLDER/*.nc.")
        reader = next((reader for reader in (otis, got_ascii) if reader.sniff(source)), None)
        reader = netcdf if netcdf_files.is_netcdf(source) else reader
        if reader is None:
            if source.start.count(b"\0") < 10:
                Text(source.start, source.name, partial=True)  # Names the line of a stray byte in a text.
            raise TideError("this is no cotidal grid in NetCDF, OTIS binary or GOT text\n  Check the path.")
        with reader.opened(source, layout) as stored:
            yield stored


def _sources(paths: Paths) -> Iterator[Source]:
    return map(Source.of, [paths] if isinstance(paths, str | os.PathLike) else paths)


def _grid(wave: StoredWave, stored: StoredGrids, source: Source, layout: GridLayout) -> Grid:
    """In blocks of rows, so that a fine grid needs little more memory than its file's numbers and its result."""
    identity = labels.identify(wave, stored, source, layout)
    first, second = values = wave.read(_ALL, _ALL)
    decode = heights.decoder(stored, layout, source.name, values)
    rows, columns = np.argsort(stored.latitude), np.argsort(stored.longitude)
    step = float(np.median(np.diff(stored.longitude[columns])))
    columns = columns[stored.longitude[columns] < stored.longitude.min() + 360 - step / 2]
    parts = np.empty((2, rows.size, columns.size), first.dtype)
    for block in (slice(start, start + _ROWS) for start in range(0, rows.size, _ROWS)):
        parts[:, block], _ = decode(first[rows[block]][:, columns], second[rows[block]][:, columns])
    grid = Grid(
        latitude=stored.latitude[rows],
        longitude=stored.longitude[columns],
        in_phase=parts[0],
        quadrature=parts[1],
        sea=(parts[0] != 0) | (parts[1] != 0),
        **identity._asdict(),
    )
    if not layout.as_ocean:
        heights.warn_if_unlike_an_ocean(grid)
    return grid


def read_grids(paths: Paths, layout: GridLayout | None = None) -> Iterator[Grid]:
    """Read cotidal grids: NetCDF (FES, EOT, GOT, HAMTIDE, TPXO), OTIS binary, or the text of GOT and DTU.

    A wave's height is ``A cos(theta + chi - G)``, with G the Greenwich phase lag. A grid of a load tide or
    of self-attraction is refused.

    Args:
        paths: One file or several. A file may hold several waves.
        layout: For a file that does not state its variables, units or waves.

    Returns:
        A ``Grid`` in metres for each wave, which is loaded when its turn comes.

    Example:
        >>> import xarray as xr
        >>> amplitude = (("lat", "lon"), [[50.0, 60.0], [70.0, 80.0]], {"units": "cm"})
        >>> phase = (("lat", "lon"), [[10.0, 20.0], [30.0, 40.0]], {"units": "degrees"})
        >>> xr.Dataset({"amplitude": amplitude, "phase": phase}, {"lat": [0, 1], "lon": [0, 1]}).to_netcdf("m2.nc")
        >>> list(read_grids("m2.nc"))
        [<Grid M2 (255.555): 2 x 2 nodes, up to 0.8 m>]
    """
    layout = layout or GridLayout()
    for source in _sources(paths):
        with _opened(source, layout) as stored:
            if not layout.as_ocean and (other := labels.other_quantity(stored, source)):
                raise TideError(
                    f"this is {other[0]}, not the ocean tide: {other[1]}\n  The coefficients get their loading "
                    "from Love numbers. Name the ocean tide's grid, or give --as-ocean."
                )
            for wave in stored.waves:
                yield _grid(wave, stored, source, layout)


def count_grids(paths: Paths) -> int:
    """The number of waves, without loading them."""
    count = 0
    for source in _sources(paths):
        if netcdf_files.is_netcdf(source):  # Its variables need not be known for this.
            with registry.expecting(source, "cotidal grids"):
                count += netcdf.count_waves(source)
        elif got_ascii.sniff(source):
            count += 1
        else:
            with _opened(source, GridLayout()) as stored:
                count += len(stored.waves)
    return count


def is_load_tide(source: Source, layout: GridLayout) -> bool:
    """Whether a cotidal grid is labelled as the vertical displacement under the ocean tide's load."""
    with _opened(source, layout) as stored:
        other = labels.other_quantity(stored, source)
    return not layout.as_ocean and other is not None and other[0] == labels.LOAD_TIDE


class Cells(NamedTuple):
    """One wave of an open file, on axes in the file's own order."""

    #: It has the ``wave``, and ``Options.grid_bias`` takes it.
    identity: labels.Identity
    latitude: Floats
    longitude: Floats
    #: From rows and columns to A cos G + i A sin G in metres, with NaN where the file has no value.
    read: Callable[[slice, slice], NDArray[Any]]


def _cells(wave: StoredWave, decode: heights.Decoder, rows: slice, columns: slice) -> NDArray[Any]:
    (in_phase, quadrature), known = decode(*wave.read(rows, columns))
    return np.where(known, in_phase + 1j * quadrature, np.nan)


@contextmanager
def open_cells(source: Source, layout: GridLayout) -> Iterator[list[Cells]]:
    """The waves of a file, of which only the cells asked for are loaded, whatever quantity it holds."""
    with _opened(source, layout) as stored:
        found = []
        for wave in stored.waves:
            identity = labels.identify(wave, stored, source, layout)
            whole = None if heights.is_described(stored, layout) else wave.read(_ALL, _ALL)
            read = partial(_cells, wave, heights.decoder(stored, layout, source.name, whole))
            found.append(Cells(identity, stored.latitude, stored.longitude, read))
        yield found

"""Elevation files of OTIS, the software of Oregon State University, in which TPXO is published.

They are Fortran records, each between two copies of its length, and usually big-endian. The first holds
the numbers of columns, rows and waves, the outer edges of the cells, and four letters for each wave.
Each further record is one wave: A exp(-i G) in metres, as pairs of floats, row by row from the south.
Land is zero.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideformats import limits
from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, warn
from tideformats.formats.grids.stored import GridLayout, StoredGrids, StoredWave
from tideformats.model.grid import Values
from tideformats.text.display import Facts
from tideformats.text.source import Source

_FIXED = 28  # bytes of the first record before the names
_AGAIN = "Fetch or copy the file again, in binary mode."


def _byte_order(start: bytes) -> str:
    """The order in which the first record's length fits its count of waves. Empty if there is none."""
    for order in "><" if len(start) >= 16 else "":
        length, columns, rows, waves = struct.unpack_from(f"{order}4i", start)
        if min(columns, rows, waves) > 0 and waves <= limits.WAVES and length == _FIXED + 4 * waves:
            return order
    return ""


def sniff(source: Source) -> bool:
    return bool(_byte_order(source.start))


def _centres(first: float, last: float, count: int) -> Floats:
    return first + (np.arange(count) + 0.5) * ((last - first) / count)


def _cells(pairs: NDArray[Any], rows: slice, columns: slice) -> tuple[Values, Values]:
    real, imaginary = (np.array(pairs[rows, columns, part], np.float32) for part in (0, 1))
    land = ~(np.isfinite(real) & np.isfinite(imaginary))
    real[land] = imaginary[land] = np.nan
    return real, imaginary


class _Records:
    def __init__(self, source: Source, order: str) -> None:
        self._name, self._order, self.end = source.name, order, 0
        if source.path and not source.is_gzipped:  # An atlas has half a gigabyte a wave.
            self.data: NDArray[np.uint8] = np.memmap(source.path, np.uint8, "r")
        else:
            self.data = np.frombuffer(source.read(), np.uint8)

    def length_at(self, offset: int) -> int | None:
        marker = self.data[offset : offset + 4].tobytes()
        return struct.unpack(f"{self._order}I", marker)[0] if len(marker) == 4 else None

    def take(self, length: int, what: str) -> NDArray[np.uint8]:
        start, self.end = self.end, self.end + length + 8
        if self.length_at(start) not in (length, None):
            cause = f"byte {start}: {what} has {self.length_at(start):,} bytes, where {length:,} are expected"
            raise InputError(self._name, cause, _AGAIN)
        if self.end > self.data.size:
            raise InputError(self._name, f"byte {start}: the file is cut short within {what}", _AGAIN)
        if self.length_at(self.end - 4) != length:
            raise InputError(self._name, f"byte {self.end - 4}: {what} does not end with its length", _AGAIN)
        return self.data[start + 4 : self.end - 4]


def _stored(source: Source) -> StoredGrids:
    order = _byte_order(source.start)
    records = _Records(source, order)
    header = records.take(records.length_at(0) or 0, "the header").tobytes()
    columns, rows, count, south, north, west, east = struct.unpack_from(f"{order}3i4f", header)
    if columns * rows > limits.GRID_POINTS:
        raise TideError(f"the grid exceeds the limit of {limits.GRID_POINTS:,} points")
    if records.length_at(records.end) == 16 * columns * rows:
        raise TideError("this is an OTIS file of transports, not of heights\n  Name the file that begins with h.")
    waves = []
    for at in range(_FIXED, _FIXED + 4 * count, 4):
        name = header[at : at + 4].decode("ascii", "replace").strip("\0 ")
        pairs = records.take(8 * columns * rows, f"the record of {name!r}").view(f"{order}f4")
        waves.append(StoredWave(name, partial(_cells, pairs.reshape(rows, columns, 2))))
    if rest := records.data.size - records.end:
        warn(f"{source.name}: {rest:,} bytes after the last wave are not used, such as a compact atlas's local grids")
    cell = (north - south) / rows
    if not (min(rows, columns) > 1 and -90.01 < south + cell / 2 < north - cell / 2 < 90.01 and 0 < east - west < 720):
        raise TideError(
            f"{rows} x {columns} cells between {south:g} and {north:g}, {west:g} and {east:g} are no grid in degrees\n"
            "  A model on a map projection, in kilometres, must be interpolated to latitude and longitude first."
        )
    return StoredGrids(
        latitude=np.clip(_centres(south, north, rows), -90, 90),
        longitude=_centres(west, east, columns),
        waves=waves,
        sign=-1,
        unit="m",
        is_otis=True,
    )


@contextmanager
def opened(source: Source, layout: GridLayout) -> Iterator[StoredGrids]:
    yield _stored(source)


def describe(source: Source) -> Facts:
    return _stored(source).facts()

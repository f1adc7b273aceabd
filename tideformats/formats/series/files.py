"""Writing a series in the format that its name asks for. A file appears only when it is whole."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from tideformats.errors import TideError
from tideformats.formats.series import hdf5, table
from tideformats.formats.series.layout import Chunk, Layout
from tideformats.text.output import Destination

_BINARY = (".nc", ".nc4", ".h5", ".hdf5")


def write_series(destination: Destination | None, layout: Layout, chunks: Iterable[Chunk]) -> None:
    """By the suffix: NetCDF, HDF5 or CSV. Without a destination, CSV on standard output."""
    if destination is None:
        table.write(sys.stdout, layout, chunks)
    elif destination.path.suffix.lower() in _BINARY:
        hdf5.write(destination, layout, chunks)
    elif destination.path.suffix.lower() in (".csv", ".txt", ".gz"):
        with destination.text() as text:
            table.write(text, layout, chunks)
    else:
        raise TideError(f"{destination.path}: the suffix picks the format, and must be .csv, .csv.gz, .nc or .h5")

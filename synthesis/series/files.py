"""Series on disk: CSV, and one layout for HDF5 and NetCDF-4. A file appears only when it is whole."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np

from synthesis.quantities import Quantity
from synthesis.time.scales import Times
from tideformats import netcdf_files
from tideformats.arrays import Floats, Integers
from tideformats.errors import InputError, TideError
from tideformats.text.dates import iso
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
_BINARY = (".nc", ".nc4", ".h5", ".hdf5")

#: Epochs, and their values of shape (variable, time, ...).
Chunk = tuple[Times, Floats]


@dataclass(frozen=True, eq=False)
class Layout:
    quantity: Quantity
    count: int
    #: Of one epoch of one variable.
    shape: tuple[int, ...]
    indices: tuple[Integers, Integers]
    attributes: Mapping[str, Any]


def _write_csv(stream: TextIO, layout: Layout, chunks: Iterable[Chunk]) -> None:
    header = ",".join(["epoch", *layout.quantity.columns]) + "\n"
    if layout.quantity.dimensions == ("nm",):
        rows = [f",{n},{m},%r,%r\n" for n, m in np.transpose(layout.indices).tolist()]
    else:
        rows = [",%r" * len(layout.quantity.columns) + "\n"]
    for times, values in chunks:
        stream.write(header)  # after the first chunk, so that an error in that leaves no output
        header = ""
        for epoch, numbers in zip(iso(times), np.moveaxis(values, 0, -1), strict=True):
            stream.write(epoch.join(["", *rows]) % tuple((numbers + 0.0).ravel().tolist()))


@contextmanager
def _hdf5(path: Path) -> Iterator[Any]:
    """Through a Python file, a full disk is an OSError. HDF5's own driver would crash at exit."""
    import h5py

    try:
        with path.open("w+b") as stream, h5py.File(stream, "w", track_order=True) as file:
            yield file
    except SystemError as error:  # On closing, h5py goes on calling the file with its error pending.
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        raise cause or error from None


def _write_binary(file: Any, layout: Layout, chunks: Iterable[Chunk]) -> None:
    """With dimension scales, which make an HDF5 file a NetCDF-4 file too."""
    kind = layout.quantity
    axes = [file.create_dataset("time", (layout.count,), np.int64)]
    axes += [
        file.create_dataset(name, data=np.arange(size))
        for name, size in zip(kind.dimensions, layout.shape, strict=True)
    ]
    for name, axis in zip(("time", *kind.dimensions), axes, strict=True):
        axis.make_scale(name)
    axes[0].attrs.update(units="nanoseconds since 1970-01-01", calendar="proleptic_gregorian")
    variables = [file.create_dataset(name, (layout.count, *layout.shape), np.float64) for name in kind.variables]
    for variable in variables:
        variable.attrs["units"] = kind.unit
        for dimension, axis in zip(variable.dims, axes, strict=True):
            dimension.attach_scale(axis)
    if kind.dimensions == ("nm",):
        for name, index in zip("nm", layout.indices, strict=True):
            file.create_dataset(name, data=index).dims[0].attach_scale(axes[1])
        for variable in variables:
            variable.attrs["coordinates"] = "n m"
    at = 0
    for times, values in chunks:
        axes[0][at : at + times.size] = times.view(np.int64)
        for variable, block in zip(variables, values, strict=True):
            variable[at : at + times.size] = block
        at += times.size
    # Last, so that not even the hidden draft of a killed run passes for a series.
    file.attrs.update({**layout.attributes, "tideformats_kind": "series", "format_version": FORMAT_VERSION})


def write_series(destination: Destination | None, layout: Layout, chunks: Iterable[Chunk]) -> None:
    """By the suffix: NetCDF, HDF5 or CSV. Without a destination, CSV on standard output."""
    if destination is None:
        _write_csv(sys.stdout, layout, chunks)
    elif destination.path.suffix.lower() in _BINARY:
        with destination.file() as draft, _hdf5(draft) as file:
            _write_binary(file, layout, chunks)
    elif destination.path.suffix.lower() in (".csv", ".txt", ".gz"):
        with destination.text() as text:
            _write_csv(text, layout, chunks)
    else:
        raise TideError(f"{destination.path}: the suffix picks the format, and must be .csv, .csv.gz, .nc or .h5")


@contextmanager
def open_series(path: PathLike) -> Iterator[xr.Dataset]:
    """An HDF5 or NetCDF series that ``synth`` wrote, loaded on use within the ``with`` block."""
    source = Source.of(path)
    with netcdf_files.opened(source) as dataset:
        if str(dataset.attrs.get("tideformats_kind")) != "series":
            raise InputError(source.name, "this is no finished series of tideformats", "Run synth again.")
        if (version := dataset.attrs["format_version"]) > FORMAT_VERSION:
            cause = f"the series has format version {version}, and this release reads up to {FORMAT_VERSION}"
            raise InputError(source.name, cause, "Upgrade tideformats.")
        yield dataset.assign_coords(time=dataset["time"].to_numpy().view("datetime64[ns]"))

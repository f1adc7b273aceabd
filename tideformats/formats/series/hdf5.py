"""A series in one layout that is both HDF5 and NetCDF-4."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.errors import InputError, TideError
from tideformats.formats import netcdf_files, registry
from tideformats.formats.series.layout import Chunk, Layout, time_attributes
from tideformats.text.dates import iso
from tideformats.text.display import Facts
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1


@contextmanager
def _hdf5(path: Path) -> Iterator[Any]:
    """Through a Python file, a full disk is an OSError. HDF5's own driver would crash at exit."""
    import h5py

    try:
        with path.open("w+b") as stream:
            with netcdf_files.LOCK:
                file = h5py.File(stream, "w", track_order=True)
            try:
                yield file
            finally:
                with netcdf_files.LOCK:
                    file.close()
    except SystemError as error:  # On closing, h5py goes on calling the file with its error pending.
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        raise cause or error from None


def _lay_out(file: Any, layout: Layout) -> None:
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
    axes[0].attrs.update(time_attributes(layout.attributes.get("scale", "utc")))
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


def _write_chunk(file: Any, layout: Layout, at: int, chunk: Chunk) -> None:
    times, values = chunk
    file["time"][at : at + times.size] = times.view(np.int64)
    for name, block in zip(layout.quantity.variables, values, strict=True):
        file[name][at : at + times.size] = block


def write(destination: Destination, layout: Layout, chunks: Iterable[Chunk]) -> None:
    with destination.file() as draft, _hdf5(draft) as file:
        with netcdf_files.LOCK:
            _lay_out(file, layout)
        at = 0
        for chunk in chunks:
            if (end := at + chunk[0].size) <= layout.count:
                with netcdf_files.LOCK:
                    _write_chunk(file, layout, at, chunk)
            at = end
        if at != layout.count:
            raise TideError(f"{layout.count} epochs were counted, but {at} came\n  Has the track changed meanwhile?")
        with netcdf_files.LOCK:  # Last, so that not even the hidden draft of a killed run passes for a series.
            file.attrs.update({**layout.attributes, "tideformats_kind": "series", "format_version": FORMAT_VERSION})


def sniff(source: Source) -> bool:
    return netcdf_files.contents(source).kind == "series"


def describe(source: Source) -> Facts:
    with netcdf_files.opened(source) as dataset:
        first, last = iso(dataset["time"][[0, -1]].to_numpy().view("datetime64[ns]"))
        stated = {key: np.asarray(value).tolist() for key, value in dataset.attrs.items() if key != "tideformats_kind"}
        return stated | {"epochs": dataset.sizes["time"], "first": first, "last": last}


@contextmanager
def open_series(path: PathLike) -> Iterator[xr.Dataset]:
    """Open a series that ``synth`` or ``save_series`` wrote, for a ``with`` block.

    Args:
        path: An HDF5 or NetCDF file.

    Yields:
        A dataset whose values are loaded on use, within the block. Its times are in the scale ``attrs["scale"]``.

    >>> import synthesis
    >>> synthesis.save_series("builtin:schwiderski", "series.h5", ["2008-07-03", "2008-07-04"])
    >>> with open_series("series.h5") as series:
    ...     series.C.sel(n=2, m=0).shape
    (2,)
    """
    from tideformats.model.labels import selectable

    source = Source.of(path)
    if not sniff(source):
        registry.refuse_other_kinds(source, "series")
    with netcdf_files.opened(source) as dataset:
        if str(dataset.attrs.get("tideformats_kind")) != "series":
            raise InputError(source.name, "this is no finished series of tideformats", "Run synth again.")
        if (version := dataset.attrs["format_version"]) > FORMAT_VERSION:
            cause = f"the series has format version {version}, and this release reads up to {FORMAT_VERSION}"
            raise InputError(source.name, cause, "Upgrade tideformats.")
        times, scale = dataset["time"].to_numpy().view("datetime64[ns]"), str(dataset.attrs.get("scale", "utc"))
        yield selectable(dataset.assign_coords(time=("time", times, time_attributes(scale))))

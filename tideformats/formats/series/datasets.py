"""A series of any format as a labelled dataset."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.errors import InputError
from tideformats.formats import netcdf_files, registry
from tideformats.formats.series.hdf5 import open_series
from tideformats.formats.series.layout import QUANTITIES
from tideformats.text.columns import epochs_of, find_header, read_columns
from tideformats.text.source import PathLike, Source

if TYPE_CHECKING:
    import xarray as xr

#: The columns that tell the rows of one epoch apart, those of the values, and their unit.
_TABLES: list[tuple[dict[str, type], tuple[str, ...], str]] = [
    ({"n": int, "m": int}, ("C", "S"), "1"),
    ({"name": str}, ("up", "north", "east"), "m"),
    ({"name": str}, ("x", "y", "z"), "m"),
    *(({}, quantity.columns, quantity.unit) for name, quantity in QUANTITIES.items() if name != "stokes"),
]


def _from_table(source: Source) -> xr.Dataset:
    import xarray as xr

    text = source.text()
    found = next((table for table in _TABLES if find_header(text, ["epoch", *table[0], *table[1]])), None)
    if found is None:
        raise InputError(
            source.name, "no header row names the columns of a series", "Give what synth or loading wrote."
        )
    keys, values, unit = found
    table = read_columns(text, {"epoch": str, **keys, **dict.fromkeys(values, float)})
    times, rows = np.unique(epochs_of(table), return_inverse=True)
    labels = np.array(table.strings("name")) if "name" in keys else np.zeros(len(table))
    if "n" in keys:
        labels = np.stack([table.integers("n"), table.integers("m")], axis=1)
    members, columns = np.unique(labels, axis=0, return_inverse=True)
    columns = columns.ravel()  # numpy 2.0.0 keeps the axis.
    if not np.unique(rows * len(members) + columns).size == len(table) == times.size * len(members):
        raise InputError(source.name, "the epochs do not each have the same rows once", "Write the series again.")
    grid = np.empty((len(values), times.size, len(members)))
    grid[:, rows, columns] = table.floats(*values)
    dimension = "nm" if "n" in keys else "site"
    coordinates: dict[str, Any] = (
        {"n": ("nm", members[:, 0]), "m": ("nm", members[:, 1])} if "n" in keys else {"site": members}
    )
    variables = {name: (("time", dimension), block, {"units": unit}) for name, block in zip(values, grid, strict=True)}
    dataset = xr.Dataset(variables, {"time": times, **coordinates})
    return dataset if keys else dataset.isel(site=0, drop=True)


@contextmanager
def any_series(path: PathLike) -> Iterator[xr.Dataset]:
    """From HDF5, NetCDF or CSV. A table's columns become variables over time, and over nm or site."""
    import xarray as xr

    from tideformats.model.labels import selectable

    source = Source.of(path)
    if netcdf_files.contents(source).kind == "station series":
        with netcdf_files.opened(source) as dataset:
            yield selectable(xr.decode_cf(dataset))
    elif netcdf_files.is_netcdf(source):
        with open_series(path) as dataset:
            yield selectable(dataset)
    else:
        with registry.expecting(source, "series"):
            dataset = _from_table(source)
        yield selectable(dataset)

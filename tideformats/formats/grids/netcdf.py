"""Cotidal grids in NetCDF: FES, EOT, GOT, HAMTIDE, TPXO, and any other whose variables are named."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats
from tideformats.errors import TideError, listed
from tideformats.formats import netcdf_files
from tideformats.formats.grids.stored import GridLayout, StoredGrids, StoredWave, axis_facts
from tideformats.model.grid import Values
from tideformats.text.display import Facts
from tideformats.text.source import Source

if TYPE_CHECKING:
    import xarray as xr

LATITUDES, LONGITUDES = ("lat", "latitude", "lat_z"), ("lon", "longitude", "lon_z")
_POLAR = (("amplitude", "phase"), ("ampl", "phas"), ("ha", "hg"), ("ha", "hp"))
# With the sign of G in the exponent of real + i imaginary = A exp(+-i G).
_CARTESIAN = (("real", "imag", 1), ("re", "im", 1), ("hre", "him", -1))
_FILLS = ("_FillValue", "missing_value")


def variable(dataset: xr.Dataset, *wanted: str) -> xr.DataArray | None:
    """The first of these variables, in either case."""
    found = {str(name).lower(): name for name in dataset.variables}
    return next((dataset[found[name.lower()]] for name in wanted if name.lower() in found), None)


def _needed(dataset: xr.Dataset, what: str, *wanted: str) -> xr.DataArray:
    if (found := variable(dataset, *wanted)) is None:
        raise TideError(
            f"no {what} was found among {listed(list(map(str, dataset.variables)))}\n"
            "  Name the variables with --amplitude, --phase, --latitude and --longitude."
        )
    return found


def axes(dataset: xr.Dataset, layout: GridLayout) -> tuple[tuple[Any, Any], Floats, Floats]:
    """The dimensions, latitudes and longitudes. Their valid ranges are ignored: FES2022b's are wrong."""
    found = []
    for what, named, usual in (
        ("latitude", layout.latitude, LATITUDES),
        ("longitude", layout.longitude, LONGITUDES),
    ):
        axis = _needed(dataset, what, *([named] if named else usual))
        if axis.size > limits.GRID_POINTS:
            raise TideError(f"the grid exceeds the limit of {limits.GRID_POINTS:,} points")
        values = np.asarray(axis.to_numpy(), np.float64)
        varying = [i for i in range(values.ndim) if values.size and np.ptp(values, axis=i).max() > 1e-4]
        if len(varying) != 1 or not np.isfinite(values).all():
            raise TideError(f"the {what} is not one axis of a regular grid\n  Interpolate the grid to one.")
        found.append(
            (
                axis.dims[varying[0]],
                np.moveaxis(values, varying[0], 0).reshape(values.shape[varying[0]], -1)[:, 0],
            )
        )
    (rows, latitude), (columns, longitude) = found
    if rows == columns or np.abs(latitude).max() > 90.01:
        raise TideError("latitude and longitude are not the two axes of a grid in degrees")
    if latitude.size * longitude.size > limits.GRID_POINTS:
        raise TideError(f"the grid exceeds the limit of {limits.GRID_POINTS:,} points")
    return (rows, columns), latitude, longitude


def _heights(dataset: xr.Dataset, layout: GridLayout) -> tuple[xr.DataArray, xr.DataArray, int]:
    """Two variables, and 0 if they are amplitude and phase, else the sign of the imaginary part."""
    if not (layout.amplitude or layout.phase):
        for first, second, sign in (*((a, b, 0) for a, b in _POLAR), *_CARTESIAN):
            one, other = variable(dataset, first), variable(dataset, second)
            if one is not None and other is not None:
                return one, other, sign
    return (
        _needed(dataset, "amplitude", layout.amplitude or "amplitude"),
        _needed(dataset, "phase", layout.phase or "phase"),
        0,
    )


def _texts(variable: xr.DataArray) -> list[str]:
    values = variable.to_numpy()
    if values.dtype == "S1":
        return [row.tobytes().decode("ascii", "replace").strip("\0 ") for row in np.atleast_2d(values)]
    return [(v.decode("ascii", "replace") if isinstance(v, bytes) else str(v)).strip() for v in values.ravel()]


def _stated_waves(dataset: xr.Dataset) -> list[str]:
    if (stated := variable(dataset, "con", "wave")) is not None:
        return _texts(stated)
    return [str(value).strip() for key, value in dataset.attrs.items() if key.lower() == "constituent"]


def _stated_biases(dataset: xr.Dataset, count: int) -> list[float | None]:
    """Our own grids record the bias that their phases refer to."""
    if "bias" not in dataset.variables or dataset["bias"].dims != ("wave",) or dataset.sizes["wave"] != count:
        return [None] * count
    biases = dataset["bias"].to_numpy()
    if biases.dtype.kind not in "fi" or not np.isfinite(biases).all():
        raise TideError("the variable bias must hold a finite number of degrees for each wave")
    return list(map(float, biases))


def _decoded(stored: xr.DataArray, dtype: Any) -> Values:
    """With NaN for fill values. A fill of 0, as EOT20 has it on its phases too, is a value like any other."""
    raw = stored.to_numpy()
    try:
        fills = np.array([fill for key in _FILLS for fill in np.ravel(stored.attrs.get(key, []))], np.float64)
        scale, offset = float(stored.attrs.get("scale_factor", 1)), float(stored.attrs.get("add_offset", 0))
        values: Values = raw.astype(dtype, copy=not raw.flags.writeable)
    except (TypeError, ValueError):
        raise TideError(f"{stored.name}, its fill value or its scale is no number") from None
    with np.errstate(over="ignore"):
        land = ~((values > -1e15) & (values < 1e15))
        for fill in fills[fills != 0]:
            land |= raw == (raw.dtype.type(fill) if raw.dtype.kind == "f" else fill)
        values *= scale
    values += offset
    values[land] = np.nan
    return values


def _cells(first: xr.DataArray, second: xr.DataArray, rows: slice, columns: slice) -> tuple[Values, Values]:
    dtype = np.float64 if first.dtype == np.float64 else np.float32
    return _decoded(first[rows, columns], dtype), _decoded(second[rows, columns], dtype)


def _stored(dataset: xr.Dataset, layout: GridLayout) -> StoredGrids:
    first, second, sign = _heights(dataset, layout)
    dimensions, latitude, longitude = axes(dataset, layout)
    if set(first.dims) != set(second.dims) or not set(dimensions) <= set(first.dims):
        raise TideError(f"{first.name} and {second.name} do not lie on the latitude and longitude")
    stated = _stated_waves(dataset)
    others = {name: size for name, size in first.sizes.items() if name not in dimensions}
    if sorted(size for size in others.values() if size > 1) != [len(stated)] * (len(stated) > 1):
        raise TideError(f"{first.name} has the dimensions {first.dims}, but the file names {len(stated)} waves")
    waves = []
    for index, bias in enumerate(_stated_biases(dataset, max(len(stated), 1))):
        pick = {dimension: min(index, size - 1) for dimension, size in others.items()}
        one, other = (values.isel(pick).transpose(*dimensions) for values in (first, second))
        waves.append(StoredWave(stated[index] if stated else "", partial(_cells, one, other), bias))
    labels = [str(value) for key, value in dataset.attrs.items() if key.lower() in ("title", "type")]
    labels += [str(first.attrs.get("long_name", ""))]
    if str(dataset.attrs.get("_PureHarmonicTide")) == "0":
        labels += ["_PureHarmonicTide = 0, as FES marks its load tides"]
    units = [str(values.attrs.get("units", "")) for values in (first, second)]
    if sign and all(units) and units[0].lower() != units[1].lower() and not layout.unit:
        raise TideError(f"{first.name} is in {units[0]}, but {second.name} in {units[1]}\n  Give --grid-unit.")
    return StoredGrids(
        latitude=latitude,
        longitude=longitude,
        waves=waves,
        sign=sign,
        heights=str(first.name),
        unit=units[0],
        phase_unit=units[1],
        states_fill=any(key in first.attrs for key in _FILLS),
        labels=labels,
        phase_labels=[str(second.name), *(str(second.attrs.get(key, "")) for key in ("long_name", "standard_name"))],
        is_otis=variable(dataset, "con", "hre") is not None or any("OTIS" in label for label in labels),
    )


@contextmanager
def opened(source: Source, layout: GridLayout) -> Iterator[StoredGrids]:
    with netcdf_files.opened(source, decode=False) as dataset:
        yield _stored(dataset, layout)


def count_waves(source: Source) -> int:
    with netcdf_files.opened(source, decode=False) as dataset:
        return max(1, len(_stated_waves(dataset)))


def sniff(source: Source) -> bool:
    """Any other NetCDF file with two maps. Its variables may have names that only the user knows."""
    return netcdf_files.contents(source).planes > 1


def describe(source: Source) -> Facts:
    with netcdf_files.opened(source, decode=False) as dataset:
        _, latitude, longitude = axes(dataset, GridLayout())
        return {
            "waves": listed(_stated_waves(dataset), 20) or "only in the file's name",
            "variables": listed(list(map(str, dataset.data_vars)), 12),
            **axis_facts(latitude, longitude),
        }

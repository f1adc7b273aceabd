"""Cotidal grids in NetCDF: FES, EOT, GOT, HAMTIDE, TPXO, and any other whose variables are named."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tideformats import limits
from tideformats.arrays import Booleans, Floats
from tideformats.conventions.surface import METRES
from tideformats.errors import TideError, listed, warn
from tideformats.formats import netcdf_files, registry
from tideformats.model import names
from tideformats.model.doodson import NUMBER, Doodson
from tideformats.model.grid import Grid, Values
from tideformats.text.display import Facts
from tideformats.text.source import PathLike, Source

if TYPE_CHECKING:
    import xarray as xr


LATITUDES, LONGITUDES = ("lat", "latitude", "lat_z"), ("lon", "longitude", "lon_z")
_POLAR = (("amplitude", "phase"), ("ampl", "phas"), ("ha", "hg"), ("ha", "hp"))
# With the sign of G in the exponent of real + i imaginary = A exp(+-i G).
_CARTESIAN = (("real", "imag", 1), ("re", "im", 1), ("hre", "him", -1))
_WITHOUT_PERIGEE = {"s1": "164.555", "sa": "056.555"}
_ROWS = 256


@dataclass(frozen=True, kw_only=True)
class GridLayout:
    """What a user may have to say about a grid file."""

    #: From a wave's name in the file, or from the file's name, to a wave.
    waves: Mapping[str, str] = field(default_factory=dict)
    amplitude: str | None = None
    #: Of the Greenwich phase lag.
    phase: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    unit: str | None = None
    #: Take a file as the ocean tide although its labels speak of a load tide.
    as_ocean: bool = False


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


def _metres(heights: xr.DataArray, layout: GridLayout) -> float:
    stated = str(layout.unit or heights.attrs.get("units", "")).strip().lower()
    unit = re.sub("met(er|re)s?$", "m", stated).replace("centi", "c").replace("milli", "m")
    if unit not in METRES:
        cause = (
            f"{heights.name} is in {stated!r}, which is no water height" if stated else f"{heights.name} states no unit"
        )
        raise TideError(f"{cause}\n  If it is one, give --grid-unit m, cm or mm.")
    return METRES[unit]


def _refuse_load_tide(dataset: xr.Dataset, heights: xr.DataArray, source: Source) -> None:
    titles = [value for key, value in dataset.attrs.items() if key.lower() in ("title", "type")]
    labels = [source.file_name, *titles, heights.attrs.get("long_name", "")]
    reasons = [
        f"it is labelled {str(label)!r}" for label in labels if re.search("(?i)(?<!down)load|radial", str(label))
    ]
    reasons += ["its _PureHarmonicTide is 0"] * (str(dataset.attrs.get("_PureHarmonicTide")) == "0")
    if reasons:
        raise TideError(
            f"this is a load tide, not the ocean tide: {reasons[0]}\n"
            "  The coefficients get their loading from Love numbers. Name the ocean tide's grid, or give --as-ocean."
        )


def _stated_waves(dataset: xr.Dataset) -> list[str]:
    if (stated := variable(dataset, "con", "wave")) is None:
        return [str(value) for key, value in dataset.attrs.items() if key.lower() == "constituent"]
    values = stated.to_numpy()
    if values.dtype == "S1":
        return [row.tobytes().decode("ascii", "replace").strip("\0 ") for row in np.atleast_2d(values)]
    return [(v.decode("ascii", "replace") if isinstance(v, bytes) else str(v)).strip() for v in values.ravel()]


def _wave(name: str | None, source: Source, layout: GridLayout) -> Doodson:
    given = {key.lower(): value for key, value in layout.waves.items()}
    words = NUMBER.findall(source.file_name)[:1] if re.search(r"[0-9]{3}\.[0-9]{3}", source.file_name) else []
    words = words or [word for word in re.split("[^A-Za-z0-9]+", source.file_name) if names.meanings(word)]
    name = given.get(source.file_name.lower()) or name or (words[0] if len(words) == 1 else None)
    if name is None:
        raise TideError(f"unknown wave: neither the file nor its name tells it\n  Give --wave {source.file_name}=M2.")
    name = given.get(name.lower(), name)
    if number := _WITHOUT_PERIGEE.get(name.lower()):
        twin = names.TWINS[Doodson.parse(number)]
        warn(f"{source.name}: {name} is taken as {number}, as in FES2014; if it is {twin}, give --wave {name}={twin}")
    try:
        return names.resolve(number or name)
    except TideError as error:
        raise TideError(f"{error}\n  As in --wave {name}=255.555.") from None


def _decoded(raw: NDArray[Any], attributes: Mapping[Any, Any], dtype: Any) -> Values:
    """With NaN for fill values. A fill of 0, as EOT20 has it on its phases too, is a value like any other."""
    fills = [fill for key in ("_FillValue", "missing_value") for fill in np.ravel(attributes.get(key, [])) if fill]
    values = raw.astype(dtype)
    values[np.isin(raw, np.array(fills).astype(raw.dtype)) | ~(np.abs(values) < 1e15)] = np.nan
    return np.asarray(values * dtype(attributes.get("scale_factor", 1)) + dtype(attributes.get("add_offset", 0)))


def _grid(
    first: xr.DataArray, second: xr.DataArray, sign: int, metres: float, order: tuple[Any, Any]
) -> tuple[Values, Values, Booleans]:
    """In blocks of rows, so that a fine grid needs little more memory than its result."""
    raw, dtype = (
        (first.to_numpy(), second.to_numpy()),
        np.float64 if first.dtype == np.float64 else np.float32,
    )
    rows, columns = order
    parts = np.empty((2, rows.size, columns.size), dtype)
    sea = np.empty(parts.shape[1:], bool)
    radians = 1.0 if str(second.attrs.get("units", "")).lower().startswith("rad") else np.pi / 180
    for block in (slice(start, start + _ROWS) for start in range(0, rows.size, _ROWS)):
        a, b = (
            _decoded(values[rows[block]][:, columns], v.attrs, dtype)
            for values, v in zip(raw, (first, second), strict=True)
        )
        pair = np.array((a, sign * b) if sign else (a * np.cos(b * radians), a * np.sin(b * radians)))
        sea[block] = np.isfinite(pair).all(axis=0) & pair.any(axis=0)
        parts[:, block] = np.where(sea[block], pair * metres, 0)
    if (largest := max(parts.max(), -parts.min())) > 30:
        raise TideError(f"the amplitude reaches {largest:.4g} m\n  Check the grid's unit and its fill value.")
    return parts[0], parts[1], sea


def _read(dataset: xr.Dataset, source: Source, layout: GridLayout) -> Iterator[Grid]:
    first, second, sign = _heights(dataset, layout)
    if not layout.as_ocean:
        _refuse_load_tide(dataset, first, source)
    dimensions, latitude, longitude = axes(dataset, layout)
    metres, stated = _metres(first, layout), _stated_waves(dataset)
    rows, columns = np.argsort(latitude), np.argsort(longitude)
    step = float(np.median(np.diff(longitude[columns])))
    columns = columns[longitude[columns] < longitude.min() + 360 - step / 2]
    if set(first.dims) != set(second.dims) or not set(dimensions) <= set(first.dims):
        raise TideError(f"{first.name} and {second.name} do not lie on the latitude and longitude")
    others = {name: size for name, size in first.sizes.items() if name not in dimensions}
    if sorted(size for size in others.values() if size > 1) != [len(stated)] * (len(stated) > 1):
        raise TideError(f"{first.name} has the dimensions {first.dims}, but the file names {len(stated)} waves")
    for index, name in enumerate(stated or [""]):
        wave = _wave(name or None, source, layout)
        pick = {dimension: min(index, size - 1) for dimension, size in others.items()}
        one, other = (values.isel(pick).transpose(*dimensions) for values in (first, second))
        yield Grid(
            wave,
            latitude[rows],
            longitude[columns],
            *_grid(one, other, sign, metres, (rows, columns)),
            source.name,
        )


def read_grids(paths: PathLike | Iterable[PathLike], layout: GridLayout | None = None) -> Iterator[Grid]:
    """The waves of one file or of several, each loaded when its turn comes."""
    for path in paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]:
        source = Source.of(path)
        with registry.expecting(source, "cotidal grids"), netcdf_files.opened(source, decode=False) as dataset:
            yield from _read(dataset, source, layout or GridLayout())


def sniff(source: Source) -> bool:
    """Any NetCDF file that is nothing else. Its variables may have names that only the user knows."""
    return netcdf_files.is_netcdf(source)


def describe(source: Source) -> Facts:
    with netcdf_files.opened(source, decode=False) as dataset:
        _, latitude, longitude = axes(dataset, GridLayout())
        return {
            "waves": listed(_stated_waves(dataset), 20) or "only in the file's name",
            "variables": listed(list(map(str, dataset.data_vars)), 12),
            "latitude": f"{latitude.size} rows from {latitude.min():g} to {latitude.max():g}",
            "longitude": f"{longitude.size} columns from {longitude.min():g} to {longitude.max():g}",
        }


def count_grids(paths: Iterable[PathLike]) -> int:
    count = 0
    for path in paths:
        source = Source.of(path)
        with registry.expecting(source, "cotidal grids"), netcdf_files.opened(source, decode=False) as dataset:
            count += max(1, len(_stated_waves(dataset)))
    return count

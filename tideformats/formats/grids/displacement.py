"""Our own grids of up, north and east: format version 1, and those from before it, which lack cos, sin and matrix."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats
from tideformats.conventions.phase import advance
from tideformats.errors import TideError, listed
from tideformats.formats import netcdf_files
from tideformats.formats.grids.cotidal import GridLayout, axes
from tideformats.formats.grids.displacement_layout import DIMENSIONS, FORMAT_VERSION, KIND, TITLE
from tideformats.model.displacement import DisplacementGrid
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.station_tides import LOCAL, label_of
from tideformats.text.display import Facts
from tideformats.text.source import Source

if TYPE_CHECKING:
    import xarray as xr

_WRITE_AGAIN = "\n  Write the grid again with: tideformats loading MODEL --grid DEGREES"


def sniff(source: Source) -> bool:
    contents = netcdf_files.contents(source)
    return contents.kind == KIND or {"up_amplitude", "up_phase"} <= set(contents.variables)


def describe(source: Source) -> Facts:
    with opened(source) as grid:
        return facts_of(grid)


def facts_of(grid: DisplacementGrid) -> Facts:
    return {
        "model": grid.description,
        "waves": listed(list(map(label_of, grid.waves)), 20),
        "lines": len(grid.admittance.lines if grid.admittance else grid.waves),
        "frame": grid.frame,
        "latitude": f"{grid.latitude.size} rows from {grid.latitude.min():g} to {grid.latitude.max():g}",
        "longitude": f"{grid.longitude.size} columns from {grid.longitude.min():g} to {grid.longitude.max():g}",
    }


def _variable(dataset: xr.Dataset, name: str, *dimensions: str) -> xr.Variable:
    if name not in dataset.variables or set(dataset.variables[name].dims) != set(dimensions):
        raise TideError(f"the grid has no variable {name} over {', '.join(dimensions)}{_WRITE_AGAIN}")
    return dataset.variables[name].transpose(*dimensions)


def _field(dataset: xr.Dataset, name: str) -> xr.Variable:
    variable, unit = _variable(dataset, name, *DIMENSIONS), "degree" if name.endswith("phase") else "m"
    if str(variable.attrs.get("units")) != unit or variable.dtype.kind != "f":
        raise TideError(f"{name} must hold numbers in {unit}, not in {variable.attrs.get('units')}{_WRITE_AGAIN}")
    return variable


def _small(dataset: xr.Dataset, name: str, *dimensions: str) -> Floats:
    variable = _variable(dataset, name, *dimensions)
    if variable.size > limits.WAVES * limits.LINES:
        raise TideError(f"{name} exceeds the limit of {limits.WAVES:,} waves and {limits.LINES:,} lines")
    if variable.dtype.kind not in "fiu" or not np.isfinite(values := variable.to_numpy()).all():
        raise TideError(f"{name} must hold finite numbers{_WRITE_AGAIN}")
    return np.asarray(values, np.float64)


def _waves(dataset: xr.Dataset) -> tuple[Doodson, ...]:
    numbers = _variable(dataset, "wave", "wave")
    if not 1 <= numbers.size <= limits.WAVES:
        raise TideError(f"a grid needs 1 to {limits.WAVES:,} waves, not {numbers.size:,}")
    return tuple(Doodson.parse(str(number)) for number in numbers.to_numpy())


def _admittance(dataset: xr.Dataset) -> Admittance:
    lines = tuple(map(Doodson.of, _small(dataset, "line_multipliers", "line", "argument")))
    matrix = _small(dataset, "admittance", "wave", "line")
    return Admittance(lines, matrix, str(dataset["admittance"].attrs.get("method", "matrix")))


def _grid(dataset: xr.Dataset, source: Source) -> DisplacementGrid:
    has_matrix = "format_version" in dataset.attrs or "up_cos" in dataset.variables
    if has_matrix and not np.array_equal(version := dataset.attrs.get("format_version", 1), FORMAT_VERSION):
        raise TideError(f"the grid has format version {version}, and {FORMAT_VERSION} is known\n  Update tideformats.")
    waves, (_, latitude, longitude) = _waves(dataset), axes(dataset, GridLayout())
    parts = ("cos", "sin") if has_matrix else ("amplitude", "phase")
    variables = [[_field(dataset, f"{component}_{part}") for component in LOCAL] for part in parts]
    biases = np.zeros(0) if has_matrix else _small(dataset, "bias", "wave")

    def read(rows: slice, columns: slice) -> Floats:
        values = np.array([[v[:, rows, columns].to_numpy() for v in row] for row in variables], np.float64)
        for wave, bias in enumerate(biases):
            amplitude, lag = values[0, :, wave], np.radians(values[1, :, wave])
            values[:, :, wave] = advance(amplitude * np.cos(lag), amplitude * np.sin(lag), bias)
        return values.transpose(3, 4, 2, 0, 1)

    frames = [frame for frame in ("CE", "CM", "CF") if TITLE.format(frame) == str(dataset.attrs.get("title"))]
    if (frame := str(dataset.attrs.get("frame", "".join(frames)))) not in ("CE", "CM", "CF"):
        raise TideError(f"the grid does not state its frame as CE, CM or CF{_WRITE_AGAIN}")
    description, tide = str(dataset.attrs.get("source", source.name)), str(dataset.attrs.get("tide", ""))
    degree = re.search(r"to degree ([0-9]{1,6})$", description)
    return DisplacementGrid(
        source.name,
        waves,
        latitude,
        longitude,
        read,
        _admittance(dataset) if has_matrix else Admittance.identity(waves),
        description,
        frame,
        (tide == "air",) * len(waves) if tide else (),
        int(degree[1]) if degree else None,
    )


@contextmanager
def opened(source: Source) -> Iterator[DisplacementGrid]:
    with netcdf_files.opened(source) as dataset:
        yield _grid(dataset, source)

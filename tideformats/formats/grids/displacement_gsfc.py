"""NASA GSFC's grid of the displacements by the air tides S1 and S2 (Petrov and Boy 2004).

The file states neither its epoch nor its frame. They are those of the same group's HARPOS file: arguments
that are zero at J2000, and the centre of all mass.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from tideformats.arrays import Floats
from tideformats.conventions.surface import METRES
from tideformats.errors import TideError
from tideformats.formats import netcdf_files
from tideformats.formats.grids.cotidal import GridLayout, axes
from tideformats.formats.grids.displacement import facts_of
from tideformats.model.displacement import DisplacementGrid
from tideformats.model.station_tides import LOCAL, Harmonic
from tideformats.text.display import Facts
from tideformats.text.source import Source

if TYPE_CHECKING:
    import xarray as xr

_SOLAR_DAY = 2 * np.pi / 86_400  # rad/s


def sniff(source: Source) -> bool:
    return {"disp", "freq", "car", "cmp"} <= set(netcdf_files.contents(source).variables)


def describe(source: Source) -> Facts:
    with opened(source) as grid:
        return facts_of(grid)


def _order(dataset: xr.Dataset, name: str, wanted: tuple[str, ...]) -> list[int]:
    """Where a variable of labels has the wanted ones."""
    variable = dataset.variables[name]
    rows = np.atleast_1d(variable.to_numpy() if variable.size < 1000 else [])
    found = [np.asarray(row).tobytes().decode("ascii", "replace").strip("\0 ") for row in rows]
    if sorted(found) != sorted(wanted):
        raise TideError(f"{name} does not name {', '.join(wanted)}")
    return [found.index(label) for label in wanted]


def _harmonics(dataset: xr.Dataset) -> tuple[Harmonic, ...]:
    variable = dataset.variables["freq"]
    frequencies = np.asarray(variable.to_numpy() if variable.ndim == 1 and variable.size < 20 else [], np.float64)
    species = np.round(frequencies / _SOLAR_DAY)
    if not (species.size and np.allclose(frequencies, species * _SOLAR_DAY, 1e-5, 0) and (species > 0).all()):
        raise TideError("freq does not hold the frequencies of S1, S2, ... in radians per second")
    return tuple(Harmonic(f"S{n:.0f}", 0.0, float(rate)) for n, rate in zip(species, frequencies, strict=True))


def _grid(dataset: xr.Dataset, source: Source) -> DisplacementGrid:
    waves, (plane, latitude, longitude) = _harmonics(dataset), axes(dataset, GridLayout())
    phases, components = _order(dataset, "cmp", ("cos", "sin")), _order(dataset, "car", LOCAL)
    dimensions = (*plane, *(dataset.variables[name].dims[0] for name in ("freq", "cmp", "car")))
    stored = dataset.variables["disp"]
    unit = re.fullmatch(r"([0-9]*\.?[0-9]+)?\s*(mm|cm|m)", str(stored.attrs.get("units", "")).strip())
    if sorted(map(str, stored.dims)) != sorted(map(str, dimensions)) or not unit:
        raise TideError("disp must have a unit such as 0.01mm, and lie over lat, lon, freq, cos-sin and up-east-north")
    stored = stored.transpose(*dimensions)
    metres = float(unit[1] or 1) * METRES[unit[2]] * float(np.ravel(stored.attrs.get("scale_factor", 1))[0])
    missing = [value for key in ("missing_value", "_FillValue") for value in np.ravel(stored.attrs.get(key, []))]
    # The two rows at each pole were never computed, and hold zeros.
    first, last = 0, latitude.size
    while first < last - 2 and not stored[first].to_numpy().any():
        first += 1
    while last > first + 2 and not stored[last - 1].to_numpy().any():
        last -= 1

    def read(rows: slice, columns: slice) -> Floats:
        raw = stored[first + rows.start : first + rows.stop, columns].to_numpy()
        return np.asarray(np.where(np.isin(raw, missing), np.nan, raw * metres)[:, :, :, phases][..., components])

    air = (True,) * len(waves)
    return DisplacementGrid(source.name, waves, latitude[first:last], longitude, read, None, source.name, "CM", air)


@contextmanager
def opened(source: Source) -> Iterator[DisplacementGrid]:
    with netcdf_files.opened(source, decode=False) as dataset:
        yield _grid(dataset, source)

"""The variables of the grids that we write, by the CF conventions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tideformats import __version__
from tideformats.arrays import Floats
from tideformats.conventions.phase import advance
from tideformats.formats.netcdf_pieces import Variable
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.station_tides import LOCAL

if TYPE_CHECKING:
    import xarray as xr

KIND, FORMAT_VERSION = "displacement grid", 1
TITLE = "Tidal loading displacement in the {} frame"
DIMENSIONS = ("wave", "lat", "lon")
_POLAR = "A wave is A cos(theta + chi - G), with theta its Doodson argument."
_CARTESIAN = (
    " The whole tide is the sum over waves k and lines f of admittance[k, f] (cos[k] cos(theta_f) + sin[k] "
    "sin(theta_f)), where theta_f is line_multipliers[f] times the six Doodson arguments. No phase bias enters it."
)


class GriddedWave(NamedTuple):
    line: Doodson
    name: str
    #: chi in degrees, for the amplitude and phase.
    bias: float


class Heading(NamedTuple):
    """What a grid of displacements says of itself."""

    waves: Sequence[GriddedWave]
    #: None for waves whose minor lines the reader is to infer.
    admittance: Admittance | None
    name: str
    max_degree: int
    frame: str
    air: bool


def amplitude_and_phase(cos: Floats, sin: Floats, bias: float) -> tuple[Floats, Floats]:
    """A, and G in degrees from 0 to 360, of the factors of cos(theta) and sin(theta)."""
    in_phase, quadrature = advance(cos, sin, -bias)
    lag = np.degrees(np.arctan2(quadrature, in_phase))
    lag[lag < 0] += 360
    return np.hypot(in_phase, quadrature), lag


def polar_attributes(prefix: str, unit: str) -> dict[str, dict[str, str]]:
    return {
        f"{prefix}amplitude": {"units": unit, "long_name": f"{prefix.replace('_', ' ')}amplitude A"},
        f"{prefix}phase": {"units": "degree", "long_name": f"{prefix.replace('_', ' ')}Greenwich phase lag G"},
    }


def field_attributes() -> dict[str, dict[str, str]]:
    """Of the twelve variables of a displacement, in the order of ``fields``."""
    attributes: dict[str, dict[str, str]] = {}
    for component in LOCAL:
        attributes |= polar_attributes(f"{component}_", "m")
        for part in ("cos", "sin"):
            meaning = f"{component} displacement, factor of {part}(theta)"
            attributes[f"{component}_{part}"] = {"units": "m", "long_name": meaning}
    return attributes


def fields(values: Floats, bias: float) -> Iterable[tuple[str, Floats]]:
    """The variables of one wave's ``[cos or sin, component, row, column]``."""
    for component, (cos, sin) in zip(LOCAL, values.swapaxes(0, 1), strict=True):
        amplitude, phase = amplitude_and_phase(cos, sin, bias)
        for part, field in (("amplitude", amplitude), ("phase", phase), ("cos", cos), ("sin", sin)):
            yield f"{component}_{part}", field


def coordinates(waves: Sequence[GriddedWave], latitude: Floats, longitude: Floats) -> dict[str, Variable]:
    bias = {"units": "degree", "long_name": "Doodson-Warburg phase bias chi"}
    return {
        "wave": (("wave",), [str(wave.line) for wave in waves], {"long_name": "Doodson number"}),
        "name": (("wave",), [wave.name for wave in waves], {"long_name": "name of the wave"}),
        "bias": (("wave",), [float(wave.bias) for wave in waves], bias),
        "lat": (("lat",), latitude, {"units": "degrees_north", "standard_name": "latitude", "axis": "Y"}),
        "lon": (("lon",), longitude, {"units": "degrees_east", "standard_name": "longitude", "axis": "X"}),
    }


def file_attributes(title: str, name: str, max_degree: int) -> dict[str, Any]:
    return {
        "Conventions": "CF-1.8",
        "title": title,
        "source": f"{name} to degree {max_degree}",
        "history": f"written by tideformats {__version__}",
        "comment": _POLAR,
    }


def matrix_variables(heading: Heading) -> dict[str, Variable]:
    """With the names that the archive of a model has for them."""
    waves = [wave.line for wave in heading.waves]
    admittance = heading.admittance or Admittance.identity(waves)
    meaning = "Doodson multipliers of tau, s, h, p, N' and ps"
    shares = {"units": "1", "long_name": "share of each wave in each tidal line", "method": admittance.method}
    return {
        "admittance": (("wave", "line"), admittance.matrix, shares),
        "wave_multipliers": (("wave", "argument"), np.array(waves, np.int32), {"units": "1", "long_name": meaning}),
        "line_multipliers": (
            ("line", "argument"),
            np.array(admittance.lines, np.int32),
            {"units": "1", "long_name": meaning},
        ),
    }


def displacement_attributes(heading: Heading) -> dict[str, Any]:
    return file_attributes(TITLE.format(heading.frame), heading.name, heading.max_degree) | {
        "comment": _POLAR + _CARTESIAN,
        "tideformats_kind": KIND,
        "format_version": np.int32(FORMAT_VERSION),
        "frame": heading.frame,
        "tide": "air" if heading.air else "ocean",
    }


def labelled(variables: dict[str, Variable], axes: dict[str, Variable], attributes: dict[str, Any]) -> xr.Dataset:
    """As a dataset that passes for CF when xarray saves it, too."""
    import xarray as xr

    from tideformats.model.labels import selectable

    dataset = xr.Dataset(variables, axes, attributes)
    for name in ("lat", "lon", "bias"):
        dataset[name].encoding["_FillValue"] = None
    dataset["wave"].encoding["dtype"] = "S1"  # CF allows no axis of strings, but rows of characters read back as such.
    return selectable(dataset)

"""Geoid degree amplitudes (Desai and Yuan 2006, eq. 21)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

import numpy as np

from tideformats.arrays import Floats, sum_by_degree
from tideformats.errors import TideError
from tideformats.formats.tide_models.files import as_model
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.names import name_of
from tideformats.tables.catalogue import Catalogue, shipped_catalogue
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr

Grouping = Literal["wave", "line", "band", "group", "threshold"]

_BANDS = ("long-period", "diurnal", "semidiurnal", "terdiurnal")


def wave_sizes(model: TideModel) -> Floats:
    """The RMS geoid height of each wave over time and globe, from degree 2, in metres."""
    return np.asarray(model.radius * np.sqrt(np.sum(model.coefficients[..., 3:] ** 2, axis=(1, 2, 3)) / 2))


def _line_variances(model: TideModel) -> Floats:
    """[line, degree], from the products of the waves, so that no line's field is ever formed."""
    matrix, columns = model.admittance.matrix, []
    for n in range(model.max_degree + 1):
        fields = model.coefficients[..., n * (n + 1) // 2 : (n + 1) * (n + 2) // 2].reshape(len(matrix), -1)
        columns.append(np.sum(matrix * (fields @ fields.T @ matrix), axis=0))
    return np.asarray(np.maximum(np.transpose(columns), 0) / 2)


def degree_amplitudes(
    model: TideModel | PathLike,
    by: Grouping = "wave",
    thresholds: Sequence[float] = (0.1, 0.01, 0.001),
    catalogue: Catalogue | None = None,
) -> xr.DataArray:
    """R sqrt(1/2 sum over m of the squared cos and sin coefficients): RMS over time and globe, in metres.

    ``wave`` gives the model's own waves. The others take in the lines of its admittance: each ``line``,
    each ``band``, each tidal ``group``, or for each ``threshold`` the lines whose amplitude in metres is below it.
    This is eq. 21 of Desai and Yuan (2006).

    Args:
        model: A model, or its path.
        by: What to give a curve for: wave, line, band, group or threshold.
        thresholds: For ``by="threshold"``: amplitudes of the potential, in metres.
        catalogue: Of the potential, for those amplitudes. Left out, the shipped one.

    Returns:
        Geoid heights in metres, over (part, degree).

    Examples:
        >>> amplitudes = degree_amplitudes("builtin:schwiderski")
        >>> round(1000 * float(amplitudes.sel(part="255.555 M2", degree=2)), 1)  # in mm
        3.5
    """
    import xarray as xr

    model = as_model(model)
    lines = model.admittance.lines

    def label(line: Doodson) -> str:
        if by == "band":
            return _BANDS[line.tau] if line.tau < len(_BANDS) else f"species {line.tau}"
        return f"{str(line)[:2]}x.xxx" if by == "group" else f"{line} {name_of(line)}".strip()

    if by == "wave":
        labels = [f"{wave.doodson} {wave.name}".strip() for wave in model.waves]
        variances = sum_by_degree(np.sum(model.coefficients**2, axis=(1, 2))) / 2
    elif by == "threshold":
        sizes = np.array([abs((catalogue or shipped_catalogue()).leading(line)[1]) for line in lines])
        labels = ["all", *(f"below {threshold:g} m" for threshold in thresholds)]
        variances = (sizes < np.array([np.inf, *thresholds])[:, None]) @ _line_variances(model)
    elif by in ("line", "band", "group"):
        each = [label(line) for line in lines]
        labels = list(dict.fromkeys(each))
        variances = (np.array(each) == np.array(labels)[:, None]) @ _line_variances(model)
    else:
        raise TideError(f"unknown grouping {by!r}: choose wave, line, band, group or threshold")
    coordinates = {"part": labels, "degree": np.arange(model.max_degree + 1)}
    return xr.DataArray(model.radius * np.sqrt(variances), coordinates, name="geoid", attrs={"units": "m"})


def needed_degrees(amplitudes: xr.DataArray, accuracy: float) -> dict[str, int]:
    """For each part, the lowest degree at which all that a truncation omits is within ``accuracy``.

    Args:
        amplitudes: What ``degree_amplitudes`` returned.
        accuracy: The RMS geoid height that may be left out, in metres.

    Examples:
        >>> needed_degrees(degree_amplitudes("builtin:schwiderski", by="band"), accuracy=0.001)
        {'long-period': 0, 'diurnal': 4, 'semidiurnal': 6}
    """
    if not accuracy > 0:
        raise TideError(f"the accuracy must be positive, not {accuracy}")
    omitted = np.sqrt(np.cumsum(amplitudes.to_numpy()[:, :0:-1] ** 2, axis=1))
    degrees = np.count_nonzero(omitted > accuracy, axis=1)
    return dict(zip(map(str, amplitudes["part"].to_numpy()), degrees.tolist(), strict=True))

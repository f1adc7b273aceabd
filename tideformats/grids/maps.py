"""From a model back to grids of amplitude and phase."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders
from tideformats.conventions.surface import SurfaceQuantity, surface_factors
from tideformats.errors import TideError, warn
from tideformats.formats.grids import displacement_layout as layout
from tideformats.formats.options import Options
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.grids.expansion import has_geocentric_latitudes
from tideformats.grids.harmonics import geocentric, synthesise
from tideformats.model import TideModel
from tideformats.model.tide_model import without_admittance

if TYPE_CHECKING:
    import xarray as xr


def cell_centres(step: float, layers: int = 1) -> tuple[Floats, Floats]:
    """The latitudes and longitudes of cells of ``step`` degrees, if so many layers of them fit the limit."""
    if not 0.01 <= step <= 90 or abs(180 / step - round(180 / step)) > max(1e-3, 0.0036 / step):
        raise TideError(f"the step must divide 180 degrees, and be from 0.01 to 90, not {step:g}")
    rows = round(180 / step)
    if 2 * rows**2 * layers > limits.GRID_POINTS:
        raise TideError(f"the grids exceed the limit of {limits.GRID_POINTS:,} points\n  Take a wider step.")
    return (np.arange(rows) + 0.5) * 180 / rows - 90, (np.arange(2 * rows) + 0.5) * 180 / rows


def spherical(latitude: Floats, is_geocentric: bool) -> Floats:
    """The latitudes in degrees at which a model's harmonics give its values for these geodetic ones."""
    return np.degrees(geocentric(np.radians(latitude))) if is_geocentric else latitude


def warn_of_missing_degree_1(model: TideModel, effect: str) -> None:
    if not model.coefficients[..., 1:3].any():
        warn(
            f"{model.provenance.name} has no degree 1, which {effect}; "
            "the FES2004 height file has it, and its Stokes file does not"
        )


def cotidal_grids(
    model: ModelLike, quantity: SurfaceQuantity = "water-height", step: float = 1.0, **options: Any
) -> xr.Dataset:
    """A model's waves as maps of amplitude A and Greenwich phase lag G: the inverse of IERS eq. 6.21.

    Args:
        model: The model, or its path.
        quantity: ``water-height`` or ``geoid`` in metres, or ``pressure`` in pascals.
        step: The side of a cell in degrees. It must divide 180.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        ``amplitude`` and ``phase`` (degrees) over (wave, lat, lon), at the centres of the cells. A wave is
        A cos(theta + chi - G), with chi in the coordinate ``bias``.

    Example:
        >>> m2 = cotidal_grids("builtin:schwiderski", step=10).sel(wave="M2")
        >>> m2.amplitude.shape
        (18, 36)
    """
    settings, model = Options(**options), without_admittance(as_model(model, **options))
    latitude, longitude = cell_centres(step, len(model.waves))
    if quantity != "geoid":  # A geoid without degree 1 is right, about the centre of mass.
        warn_of_missing_degree_1(model, "moves the ocean's heights by centimetres")
    scale = surface_factors(quantity, degrees_orders(model.max_degree)[0], model.radius, settings.love)
    waves = [layout.GriddedWave(wave.doodson, wave.name, settings.bias(wave.doodson)) for wave in model.waves]
    rows = spherical(latitude, has_geocentric_latitudes(model))
    values = np.empty((2, len(waves), latitude.size, longitude.size))
    for index, (wave, pair) in enumerate(zip(waves, model.coefficients, strict=True)):
        cos, sin = (synthesise(field * scale, rows, longitude.size, longitude[0])[0] for field in pair)
        values[:, index] = layout.amplitude_and_phase(cos, sin, wave.bias)
    labels = layout.polar_attributes("", "Pa" if quantity == "pressure" else "m")
    return layout.labelled(
        {name: (layout.DIMENSIONS, part, labels[name]) for name, part in zip(labels, values, strict=True)},
        layout.coordinates(waves, latitude, longitude),
        layout.file_attributes(f"Tidal {quantity}", model.provenance.name, model.max_degree),
    )

"""From a model back to grids of amplitude and phase."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders
from tideformats.conventions.phase import advance
from tideformats.conventions.surface import SurfaceQuantity, surface_factors
from tideformats.errors import TideError
from tideformats.formats.options import Options
from tideformats.grids.expansion import has_geocentric_latitudes
from tideformats.grids.harmonics import geocentric, synthesise
from tideformats.model import TideModel
from tideformats.model.tide_model import without_admittance

if TYPE_CHECKING:
    import xarray as xr


class Lattice:
    """The centres of cells of ``step`` degrees, on which a model's fields are evaluated."""

    def __init__(self, model: TideModel, step: float, layers: int) -> None:
        if not 0.01 <= step <= 90 or abs(180 / step - round(180 / step)) > 1e-3:
            raise TideError(f"the step must divide 180 degrees, and be from 0.01 to 90, not {step:g}")
        rows = round(180 / step)
        if 2 * rows**2 * layers > limits.GRID_POINTS:
            raise TideError(f"the grids exceed the limit of {limits.GRID_POINTS:,} points\n  Take a wider step.")
        self.latitude, self.longitude = (
            (np.arange(rows) + 0.5) * 180 / rows - 90,
            (np.arange(2 * rows) + 0.5) * 180 / rows,
        )
        self._spherical = self.latitude
        if has_geocentric_latitudes(model):
            self._spherical = np.degrees(geocentric(np.radians(self.latitude)))

    def values(self, field: Floats, *, gradient: bool = False) -> Floats:
        return synthesise(field, self._spherical, self.longitude.size, self.longitude[0], gradient=gradient)

    def dataset(
        self, model: TideModel, parts: dict[str, tuple[Floats, str]], settings: Options, title: str
    ) -> xr.Dataset:
        """Amplitude and phase lag from each ``[wave, cos or sin, row, column]`` with its unit, by a prefix."""
        import xarray as xr

        biases, variables = [settings.bias(line) for line in model.doodsons], {}
        for prefix, (values, unit) in parts.items():
            lagged = np.array([advance(cos, sin, -bias) for (cos, sin), bias in zip(values, biases, strict=True)])
            amplitude, phase = (
                np.hypot(lagged[:, 0], lagged[:, 1]),
                np.degrees(np.arctan2(lagged[:, 1], lagged[:, 0])),
            )
            for name, array, attributes in (
                (
                    "amplitude",
                    amplitude,
                    {"units": unit, "long_name": f"{prefix.replace('_', ' ')}amplitude A"},
                ),
                ("phase", phase % 360, {"units": "degree", "long_name": "Greenwich phase lag G"}),
            ):
                variables[prefix + name] = (("wave", "lat", "lon"), array, attributes)
        coordinates = {
            "wave": ("wave", [str(line) for line in model.doodsons], {"long_name": "Doodson number"}),
            "name": ("wave", [wave.name for wave in model.waves]),
            "bias": ("wave", biases, {"units": "degree", "long_name": "Doodson-Warburg phase bias chi"}),
            "lat": (
                "lat",
                self.latitude,
                {"units": "degrees_north", "standard_name": "latitude", "axis": "Y"},
            ),
            "lon": (
                "lon",
                self.longitude,
                {"units": "degrees_east", "standard_name": "longitude", "axis": "X"},
            ),
        }
        facts = {
            "Conventions": "CF-1.8",
            "title": title,
            "source": f"{model.provenance.name} to degree {model.max_degree}",
            "comment": "A wave is A cos(theta + chi - G), with theta its Doodson argument.",
        }
        return xr.Dataset(variables, coordinates, facts)


def cotidal_grids(
    model: TideModel, quantity: SurfaceQuantity = "water-height", step: float = 1.0, **options: Any
) -> xr.Dataset:
    """``amplitude`` and ``phase`` over (wave, lat, lon), from every degree of the model's own waves."""
    settings, model = Options(**options), without_admittance(model)
    lattice = Lattice(model, step, len(model.waves))
    scale = surface_factors(quantity, degrees_orders(model.max_degree)[0], model.radius, settings.love)
    values = np.array([[lattice.values(field * scale)[0] for field in pair] for pair in model.coefficients])
    return lattice.dataset(
        model, {"": (values, "Pa" if quantity == "pressure" else "m")}, settings, f"Tidal {quantity}"
    )

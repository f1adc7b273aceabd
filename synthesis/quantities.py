"""What can be synthesised, with the names, shapes and units that every output uses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from synthesis.time.epochs import Epochs
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.tables.love import LoveNumbers

if TYPE_CHECKING:
    import xarray as xr

    from synthesis.synthesizer import Synthesizer

QuantityName = Literal["stokes", "potential", "acceleration", "gradient", "geoid", "water-height", "pressure"]


@dataclass(frozen=True)
class Quantity:
    variables: tuple[str, ...]
    #: After time.
    dimensions: tuple[str, ...]
    unit: str
    #: Of a CSV file, after the epoch.
    columns: tuple[str, ...]


QUANTITIES = {
    "stokes": Quantity(("C", "S"), ("nm",), "1", ("n", "m", "C", "S")),
    "potential": Quantity(("potential",), (), "m2 s-2", ("potential",)),
    "acceleration": Quantity(("acceleration",), ("axis",), "m s-2", ("ax", "ay", "az")),
    "gradient": Quantity(("gradient",), ("axis", "axis_2"), "s-2", tuple(f"v{a}{b}" for a in "xyz" for b in "xyz")),
    "geoid": Quantity(("geoid",), (), "m", ("geoid",)),
    "water-height": Quantity(("water_height",), (), "m", ("water_height",)),
    "pressure": Quantity(("pressure",), (), "Pa", ("pressure",)),
}


def shape_of(tides: Synthesizer, quantity: QuantityName) -> tuple[int, ...]:
    """Of one epoch of one variable."""
    if quantity not in QUANTITIES:
        raise TideError(f"unknown quantity {quantity!r}: choose one of {', '.join(QUANTITIES)}")
    return tuple(tides.indices[0].size if name == "nm" else 3 for name in QUANTITIES[quantity].dimensions)


def compute(
    tides: Synthesizer,
    quantity: QuantityName,
    epochs: Epochs,
    positions: Any,
    love: LoveNumbers | None = None,
) -> Floats:
    """Shape (variable, time, ...)."""
    if quantity == "stokes":
        return tides.coefficients(epochs)
    if positions is None:
        raise TideError(f"{quantity} needs positions\n  Give --track with the columns epoch,x,y,z, or --position.")
    if quantity == "potential" or quantity == "acceleration" or quantity == "gradient":
        values: Floats = getattr(tides, quantity)(epochs, positions)
        return values[None]
    return tides.surface(quantity, epochs, positions, love_numbers=love)[None]


def attributes(tides: Synthesizer, quantity: QuantityName, scale: str, ut1: str) -> dict[str, Any]:
    return {
        "quantity": quantity,
        "sources": ", ".join(tides.names),
        "scale": scale,
        "ut1": ut1,
        "gm": tides.gm,
        "radius": tides.radius,
        "min_degree": tides.min_degree,
        "max_degree": tides.max_degree,
    }


def labelled(tides: Synthesizer, quantity: QuantityName, epochs: Epochs, arrays: Sequence[Any]) -> xr.Dataset:
    import xarray as xr

    kind = QUANTITIES[quantity]
    coordinates: dict[str, Any] = {"time": epochs.times}
    if quantity == "stokes":
        coordinates |= {name: ("nm", index) for name, index in zip("nm", tides.indices, strict=True)}
    variables = {
        name: (("time", *kind.dimensions), array, {"units": kind.unit})
        for name, array in zip(kind.variables, arrays, strict=True)
    }
    return xr.Dataset(variables, coordinates, attributes(tides, quantity, epochs.scale, epochs.ut1))

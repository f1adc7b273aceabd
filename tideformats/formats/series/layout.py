"""What a series can hold, with the names, shapes and units that every file of one uses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from tideformats.arrays import Floats, Integers
from tideformats.text.dates import Times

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


def time_attributes(scale: str) -> dict[str, str]:
    """Of the coordinate ``time``, which then keeps its scale when it is passed on. Without them it is UTC."""
    return {} if scale == "utc" else {"time_scale": scale}


#: Epochs, and their values of shape (variable, time, ...).
Chunk = tuple[Times, Floats]


@dataclass(frozen=True, eq=False)
class Layout:
    quantity: Quantity
    count: int
    #: Of one epoch of one variable.
    shape: tuple[int, ...]
    indices: tuple[Integers, Integers]
    attributes: Mapping[str, Any]

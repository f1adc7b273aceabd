"""The shapes and labels of what is synthesised."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Protocol

from synthesis.time.epochs import Epochs
from tideformats.arrays import Floats, Integers
from tideformats.errors import TideError
from tideformats.formats.series.layout import QUANTITIES, QuantityName, time_attributes

if TYPE_CHECKING:
    import xarray as xr


class Tides(Protocol):
    """What the labels of a result need to know of a ``Synthesizer``."""

    names: tuple[str, ...]
    gm: float
    radius: float
    min_degree: int
    max_degree: int

    @property
    def indices(self) -> tuple[Integers, Integers]: ...


def shape_of(tides: Tides, quantity: QuantityName) -> tuple[int, ...]:
    """Of one epoch of one variable."""
    if quantity not in QUANTITIES:
        raise TideError(f"unknown quantity {quantity!r}: choose one of {', '.join(QUANTITIES)}")
    return tuple(tides.indices[0].size if name == "nm" else 3 for name in QUANTITIES[quantity].dimensions)


def attributes(tides: Tides, quantity: QuantityName, scale: str, ut1: str, frame: str) -> dict[str, Any]:
    return {
        "quantity": quantity,
        **({} if quantity == "stokes" else {"frame": frame}),
        "sources": ", ".join(tides.names),
        "scale": scale,
        "ut1": ut1,
        "gm": tides.gm,
        "radius": tides.radius,
        "min_degree": tides.min_degree,
        "max_degree": tides.max_degree,
    }


def labelled(
    tides: Tides, quantity: QuantityName, epochs: Epochs, arrays: Sequence[Any], frame: str = "itrs"
) -> xr.Dataset:
    import xarray as xr

    from tideformats.model.labels import selectable

    kind = QUANTITIES[quantity]
    coordinates: dict[str, Any] = {"time": ("time", epochs.times, time_attributes(epochs.scale))}
    if quantity == "stokes":
        coordinates |= {name: ("nm", index) for name, index in zip("nm", tides.indices, strict=True)}
    variables = {
        name: (("time", *kind.dimensions), array, {"units": kind.unit})
        for name, array in zip(kind.variables, arrays, strict=True)
    }
    facts = attributes(tides, quantity, epochs.scale, epochs.ut1, frame)
    return selectable(xr.Dataset(variables, coordinates, facts))


def labelled_vectors(tides: Tides, epochs: Epochs, accelerations: Floats, frame: str) -> xr.DataArray:
    dataset = labelled(tides, "acceleration", epochs, [accelerations], frame)
    return dataset["acceleration"].assign_coords(axis=["x", "y", "z"]).assign_attrs(dataset.attrs)

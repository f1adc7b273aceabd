"""Cotidal grids as a file holds them, whatever its format, and what a user may say about them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tideformats.arrays import Floats
from tideformats.errors import TideError, listed
from tideformats.model.grid import Values
from tideformats.text.display import Facts


@dataclass(frozen=True, kw_only=True)
class GridLayout:
    """What you may have to say about a grid file. The published products need none of it.

    Args:
        waves: From a wave's name in the file, or from the file's name, to a wave: ``{"S1": "164.556"}``.
        amplitude: The NetCDF variable of the amplitude A in ``A cos(theta + chi - G)``.
        phase: The variable of the Greenwich phase lag G.
        latitude: The variable of the latitude, in degrees.
        longitude: The variable of the longitude, in degrees.
        unit: Of the heights, where the file states none or a wrong one: "m", "cm" or "mm".
        as_ocean: Take a file as the ocean tide, although its labels speak of a load tide or another quantity.
        phase_unit: Of the phases, where the file states none or a wrong one: "degrees" or "radians".
        phase_lead: The file holds phase leads, which are minus the lags.

    Example:
        >>> GridLayout(amplitude="amp", phase="pha", unit="cm").unit
        'cm'
    """

    waves: Mapping[str, str] = field(default_factory=dict)
    amplitude: str | None = None
    phase: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    unit: str | None = None
    as_ocean: bool = False
    phase_unit: str | None = None
    phase_lead: bool = False

    def __post_init__(self) -> None:
        if self.phase_unit not in (None, "degrees", "radians"):
            raise TideError(f"the unit of the phases must be degrees or radians, not {self.phase_unit!r}")


class StoredWave(NamedTuple):
    #: As the file spells it. Empty if only the file's name tells it.
    name: str
    #: From rows and columns to two new arrays of the file's numbers, with NaN for its stated fill values.
    read: Callable[[slice, slice], tuple[Values, Values]]
    #: The phase bias in degrees, if the file states one.
    bias: float | None = None


@dataclass(frozen=True, kw_only=True)
class StoredGrids:
    """The waves of one file, on axes in the file's own order."""

    latitude: Floats
    longitude: Floats
    waves: Sequence[StoredWave]
    #: 0 for amplitude and phase. Otherwise the sign in: real + i imaginary = A exp(+-i G).
    sign: int = 0
    #: What the file calls the heights, and the units that it states.
    heights: str = "the amplitude"
    unit: str = ""
    phase_unit: str = ""
    #: Whether the file says how it marks land.
    states_fill: bool = True
    #: What it says of its heights, and of its phases.
    labels: Sequence[str] = ()
    phase_labels: Sequence[str] = ()
    #: Whether it comes from Oregon State University's software, as TPXO does.
    is_otis: bool = False

    def facts(self) -> Facts:
        waves = listed([wave.name for wave in self.waves if wave.name], 20)
        return {"waves": waves or "only in the file's name", **axis_facts(self.latitude, self.longitude)}


def axis_facts(latitude: Floats, longitude: Floats) -> Facts:
    return {
        "latitude": f"{latitude.size} rows from {latitude.min():g} to {latitude.max():g}",
        "longitude": f"{longitude.size} columns from {longitude.min():g} to {longitude.max():g}",
    }

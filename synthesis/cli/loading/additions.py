"""The options that add the body tide and the pole tides of stations."""

from __future__ import annotations

import sys
from dataclasses import dataclass, replace
from typing import Annotated, Any

from typer import Option

from synthesis.body.base import Deformation
from synthesis.body.tides import STATION_TIDES, station_tide
from synthesis.loading.sites import SiteTides
from synthesis.loading.sources import Request
from synthesis.time.orientation import MeanPole
from tideformats.analysis.overlap import Contribution, warn_of_overlaps
from tideformats.cli.options import listing
from tideformats.errors import TideError, printable
from tideformats.tables.love import Frame

#: The tides that each option is for.
_OWNERS = {
    "tide_system": ("solid-earth",),
    "ephemeris": ("solid-earth",),
    "mean_pole": ("solid-pole", "ocean-pole"),
    "ocean_pole_degree": ("ocean-pole",),
    "ocean_pole_file": ("ocean-pole",),
    "ocean_pole_frame": ("ocean-pole",),
}
_NOT_THE_TABLE = "; the IERS's table is in CM, some 30 % away: --ocean-pole-frame CM matches it"


@dataclass(frozen=True)
class Additions:
    names: list[str]
    #: The options that were given.
    settings: dict[str, Any]

    def taken_from(self, words: list[str]) -> tuple[Additions, list[str]]:
        """After ``--add solid-earth solid-pole``, the second tide is among the ``words`` for models."""
        names = list(dict.fromkeys([*self.names, *(word for word in words if word in STATION_TIDES)]))
        for option in self.settings:
            if set(names).isdisjoint(_OWNERS[option]):
                raise TideError(f"--{option.replace('_', '-')} goes with --add {' or '.join(_OWNERS[option])}")
        return replace(self, names=names), [word for word in words if word not in STATION_TIDES]

    def tides(self, loading: SiteTides | None, request: Request) -> list[Deformation]:
        """In the loading's frame, unless told otherwise. Each states its conventions on standard error."""
        settings: dict[str, Any] = {"love_numbers": request.options.get("love_numbers"), **self.settings}
        chosen: Frame | None = settings.pop("ocean_pole_frame", request.frame)
        frame: Any = chosen or (loading.frame if loading else "CE")
        tides = [station_tide(name, frame=frame, **settings) for name in self.names]
        for tide in tides:
            remark = _NOT_THE_TABLE if tide.name == "ocean-pole" and not chosen and frame != "CM" else ""
            print(f"added: {printable(tide.description, 500)}{remark}", file=sys.stderr)
        if loading:
            frames = {loading.description: loading.frame, "the ocean pole tide": frame}
            warn_of_overlaps([Contribution(name, (), frame=origin) for name, origin in frames.items()])
        return tides


def addition_options(
    add: Annotated[list[str] | None, Option(metavar="TIDE", help=f"{', '.join(STATION_TIDES)}.")] = None,
    tide_system: Annotated[
        str | None,
        Option(metavar="SYSTEM", help="Of the coordinates: tide-free, zero-tide or mean-tide.  [default: tide-free]"),
    ] = None,
    mean_pole: Annotated[MeanPole | None, Option(help="The wobble is reckoned from it.  [default: secular]")] = None,
    ocean_pole_degree: Annotated[int | None, Option(min=1, help="Of ocean-pole.  [default: 360]")] = None,
    ocean_pole_file: Annotated[str | None, Option(metavar="FILE", help="Desai's coefficients, for ocean-pole.")] = None,
    ocean_pole_frame: Annotated[
        Frame | None, Option(case_sensitive=False, help="The IERS's table is in CM.  [default: as --frame]")
    ] = None,
    ephemeris: Annotated[str | None, Option(metavar="FILE", help="An SPK file in place of DE421.")] = None,
) -> Additions:
    names = [name for item in add or () for name in listing(item) or ()]
    if unknown := [name for name in names if name not in STATION_TIDES]:
        raise TideError(f"unknown tide {unknown[0]!r}: --add takes {', '.join(STATION_TIDES)}")
    values = (tide_system, ephemeris, mean_pole, ocean_pole_degree, ocean_pole_file, ocean_pole_frame)
    given = zip(_OWNERS, values, strict=True)
    return Additions(names, {option: value for option, value in given if value is not None})

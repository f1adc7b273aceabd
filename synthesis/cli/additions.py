"""The options that add a gravity field, and the solid Earth and pole tides."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from typer import Option

from synthesis.sources.field import ConventionalField
from synthesis.sources.gather import Given
from synthesis.sources.pole import OceanPoleTide, SolidPoleTide
from synthesis.sources.solid import SolidEarthTide
from synthesis.time.orientation import MeanPole
from tideformats.cli.options import listing
from tideformats.errors import TideError
from tideformats.formats.gravity_fields.icgem import read_field
from tideformats.model import TideModel
from tideformats.model.tide_systems import tide_system_named

ADDITIONS = ("solid-earth", "solid-pole", "ocean-pole", "conventional-field")


@dataclass(frozen=True)
class Additions:
    names: list[str]
    field: str | None
    tide_system: str | None
    elastic: bool
    mean_pole: MeanPole
    ocean_pole_file: str | None
    ephemeris: str | None
    ocean_pole_degree: int | None = None

    def around(self, words: list[str] | None, read: Callable[[str], TideModel]) -> list[Given]:
        """The field, whose GM and radius the sum takes, then the models, then the other tides.

        After ``--add solid-earth solid-pole``, the second tide is among the ``words`` for models.
        """
        wanted = {*self.names, *(word for word in words or () if word in ADDITIONS)}
        if (self.elastic and "solid-earth" not in wanted) or (self.ocean_pole_file and "ocean-pole" not in wanted):
            raise TideError("--elastic goes with --add solid-earth, and --ocean-pole-file with --add ocean-pole")
        if self.ocean_pole_degree is not None and "ocean-pole" not in wanted:
            raise TideError("--ocean-pole-degree goes with --add ocean-pole")
        system = tide_system_named(self.tide_system or "")
        static = read_field(self.field, system) if self.field else None
        sources: list[Given] = [static] if static else []
        if "conventional-field" in wanted:
            sources = [ConventionalField(static, system, self.mean_pole)]
        sources += [read(word) for word in words or () if word not in ADDITIONS]
        if "solid-earth" in wanted:
            sources.append(SolidEarthTide(system, elastic=self.elastic, ephemeris=self.ephemeris))
        if "solid-pole" in wanted:
            sources.append(SolidPoleTide(self.mean_pole))
        if "ocean-pole" in wanted:
            sources.append(OceanPoleTide(self.ocean_pole_file, self.mean_pole, max_degree=self.ocean_pole_degree))
        return sources


def additions(
    add: Annotated[list[str] | None, Option(metavar="TIDE", help=f"{', '.join(ADDITIONS)}.")] = None,
    field: Annotated[str | None, Option(metavar="FILE", help="An ICGEM gravity field to add.")] = None,
    tide_system: Annotated[
        str | None,
        Option(metavar="SYSTEM", help="tide-free, zero-tide or mean-tide, where no field states it."),
    ] = None,
    elastic: Annotated[bool, Option("--elastic", help="Solid tide: the elastic Love numbers, without step 2.")] = False,
    mean_pole: Annotated[MeanPole, Option(help="The pole that the wobble is reckoned from.")] = "secular",
    ocean_pole_file: Annotated[str | None, Option(metavar="FILE", help="Desai's coefficients, for ocean-pole.")] = None,
    ocean_pole_degree: Annotated[
        int | None,
        Option(metavar="N", min=2, help="Ocean pole tide: our self-consistent ocean to this degree. Left out: (2,1)."),
    ] = None,
    ephemeris: Annotated[str | None, Option(metavar="FILE", help="An SPK file in place of DE421.")] = None,
) -> Additions:
    names = [name for item in add or () for name in listing(item) or ()]
    if unknown := [name for name in names if name not in ADDITIONS]:
        raise TideError(f"unknown tide {unknown[0]!r}: --add takes {', '.join(ADDITIONS)}")
    return Additions(names, field, tide_system, elastic, mean_pole, ocean_pole_file, ephemeris, ocean_pole_degree)

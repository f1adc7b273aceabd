"""From what a caller passes to a list of sources that agree on the permanent tide."""

from __future__ import annotations

import copy
from collections.abc import Iterable

from synthesis.sources.base import Source
from synthesis.sources.field import ConventionalField, Field
from synthesis.sources.pole import OceanPoleTide, SolidPoleTide
from synthesis.sources.solid import SolidEarthTide
from synthesis.sources.waves import Waves
from tideformats.errors import TideError
from tideformats.model import TideModel
from tideformats.model.field import GravityField
from tideformats.text.source import PathLike

Given = TideModel | GravityField | Source | str


def _source(given: Given, ephemeris: PathLike | None) -> Source:
    if isinstance(given, Source):
        return given
    if isinstance(given, TideModel):
        return Waves(given, ephemeris)
    if isinstance(given, GravityField):
        return Field(given)
    match given:
        case "solid-earth":
            return SolidEarthTide(ephemeris=ephemeris)
        case "solid-pole":
            return SolidPoleTide()
        case "ocean-pole":
            return OceanPoleTide()
    raise TideError(
        f"unknown source {given!r}\n  Give a model from tideformats.read, a field from tideformats.read_field, "
        "or one of solid-earth, solid-pole and ocean-pole."
    )


def gather(given: Iterable[Given], ephemeris: PathLike | None) -> list[Source]:
    sources = [_source(item, ephemeris) for item in given]
    if not sources:
        raise TideError("there is nothing to synthesise\n  Name a model, a --field, or a tide to --add.")
    if max(source.radius for source in sources) > 1.1 * min(source.radius for source in sources):
        raise TideError("these sources are not of one body: their reference radii differ by more than 10 %")
    fields = [source for source in sources if isinstance(source, Field | ConventionalField)]
    for place, source in enumerate(sources):
        if not (isinstance(source, SolidEarthTide) and fields):
            continue
        stated = {field.tide_system for field in fields} | {source.tide_system}
        systems = sorted(system for system in stated if system)
        if not systems:
            raise TideError(
                f"{fields[0].name} does not state its tide system, which decides whether the solid Earth tide "
                "includes the permanent tide\n  Give it: --tide-system tide-free, zero-tide or mean-tide."
            )
        if len(systems) > 1:
            raise TideError(f"the fields and the solid Earth tide disagree on the tide system: {' and '.join(systems)}")
        sources[place] = solid = copy.copy(source)
        solid.tide_system = systems[0]
    return sources

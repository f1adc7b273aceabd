"""From what a caller passes to a list of sources that agree on the permanent tide."""

from __future__ import annotations

import copy
import os
from collections.abc import Iterable, Sequence

from synthesis.sources.base import Source
from synthesis.sources.field import ConventionalField, Field
from synthesis.sources.pole import OceanPoleTide, SolidPoleTide
from synthesis.sources.solid import SolidEarthTide
from synthesis.sources.waves import Waves
from tideformats.errors import TideError, warn
from tideformats.model import TideModel
from tideformats.model.field import GravityField
from tideformats.text.source import PathLike
from tideformats.text.source import Source as File

Given = TideModel | GravityField | Source | PathLike

_NAMED = ("solid-earth", "solid-pole", "ocean-pole")


def _read(given: Given) -> Given:
    """The model or the field at a path. All else is left as it is."""
    if not isinstance(given, str | os.PathLike) or given in _NAMED:
        return given
    from tideformats.formats import registry
    from tideformats.formats.gravity_fields.icgem import read_field
    from tideformats.formats.tide_models.files import read

    if str(given).startswith("builtin:"):
        return read(given)
    if not os.path.exists(given):
        return given
    is_field = os.path.isfile(given) and registry.identify(File.of(given), "gravity field")
    return read_field(given) if is_field else read(given)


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
    cause = f"unknown source {str(given)!r}: no such file or folder"
    raise TideError(
        f"{cause if isinstance(given, str | os.PathLike) else f'unknown source of type {type(given).__name__}'}\n"
        f"  Give a model or a gravity field, its path, builtin:NAME, or one of {', '.join(_NAMED)}."
    )


def _warn_of_repeats(given: Sequence[Given], sources: Sequence[Source], min_degree: int) -> None:
    if len(models := [item for item in given if isinstance(item, TideModel)]) > 1:
        from tideformats.analysis.overlap import Contribution, warn_of_overlaps

        warn_of_overlaps([Contribution.of(model, min_degree) for model in models])
    for kind in (SolidEarthTide, SolidPoleTide, OceanPoleTide):
        if sum(isinstance(source, kind) for source in sources) > 1:
            warn(f"the {kind.name} is among the sources more than once, and is counted each time")


def gather(given: Iterable[Given], ephemeris: PathLike | None, min_degree: int = 2) -> list[Source]:
    """A list among what is given stands for its items."""
    items = [_read(item) for group in given for item in (group if isinstance(group, list | tuple) else [group])]
    sources = [_source(item, ephemeris) for item in items]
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
    _warn_of_repeats(items, sources, min_degree)
    return sources

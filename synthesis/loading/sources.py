"""Whatever may be given to ``loading``, recognised and turned into the tides of the same sites."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, Literal

import numpy as np

from synthesis.loading import at_sites, matching
from synthesis.loading.files import read_loading
from synthesis.loading.load import Load, is_air, load_of_grids, load_of_model
from synthesis.loading.minor_lines import with_minor_lines
from synthesis.loading.sites import SiteTides
from tideformats.admittance.methods import Method
from tideformats.errors import TideError, listed, warn
from tideformats.formats import registry
from tideformats.formats.grids import displacement, displacement_gsfc, displacement_vertical
from tideformats.formats.grids.cotidal import GridLayout, is_load_tide
from tideformats.formats.options import Options
from tideformats.formats.sites.files import read_sites
from tideformats.formats.tide_models.files import as_model
from tideformats.grids.coast import REACH
from tideformats.grids.expansion import as_grids
from tideformats.grids.folders import grids_in_folder
from tideformats.grids.maps import warn_of_missing_degree_1
from tideformats.model import TideModel
from tideformats.model.grid import Grid, Mask
from tideformats.model.sites import Site
from tideformats.model.station_tides import EARTH_FIXED, rows_named
from tideformats.tables.love import Frame
from tideformats.text.source import PathLike, Source

OneSource = TideModel | SiteTides | Grid | PathLike
Sources = OneSource | Iterable[OneSource]
Sites = Site | PathLike | Iterable[Site]
Kind = Literal["tide model", "cotidal grids", "load tide", "displacement grids", "station tides", "geocentre tides"]


def as_sites(sites: Sites) -> list[Site]:
    if isinstance(sites, str | os.PathLike):
        return read_sites(sites)
    found = [sites] if isinstance(sites, Site) else list(sites)
    if not all(isinstance(site, Site) for site in found):
        raise TideError("sites are Site(name, lon, lat), a list of those, or the path of a file")
    return found


@dataclass(frozen=True, kw_only=True)
class Request:
    """How the sources are to be used. Each takes what applies to it."""

    #: Left out: CE for loads, and its own for a file of displacements.
    frame: Frame | None = None
    admittance: Method | None = None
    max_degree: int | None = None
    layout: GridLayout = field(default_factory=GridLayout)
    mask: Mask | None = None
    reach: float = REACH
    advance: Callable[[int], None] | None = None
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def settings(self) -> Options:
        return Options(**self.options)


def kind_of(source: OneSource, layout: GridLayout) -> Kind:
    """Whatever is nothing else is taken for a model, whose reader says what it is instead."""
    if isinstance(source, SiteTides):
        return "geocentre tides" if source.components == EARTH_FIXED else "station tides"
    if isinstance(source, Grid):
        return "cotidal grids"
    if isinstance(source, str | os.PathLike) and os.path.isfile(source):
        file = Source.of(source)
        match (found := registry.identify(file)) and found.kind:
            case "cotidal grids":
                return "load tide" if is_load_tide(file, layout) else "cotidal grids"
            case "displacement grids" | "station tides" | "geocentre tides" as kind:
                return kind
    return "tide model"


def _files(source: OneSource) -> Sequence[OneSource]:
    """A folder of grids stands for them."""
    files = grids_in_folder(source) if isinstance(source, str | os.PathLike) else []
    return files or [source]


class Gathered:
    """Sources by kind, with the models and tables read. All cotidal grids are one model, and so are all load tides."""

    def __init__(self, sources: Sources, request: Request, read: Callable[[Any], TideModel] | None = None) -> None:
        given = [sources] if isinstance(sources, str) or not isinstance(sources, Iterable) else list(sources)
        self.request = request
        self.entries: list[tuple[Kind, Any]] = []
        groups: dict[Kind, list[OneSource]] = {"cotidal grids": [], "load tide": []}
        for source in chain.from_iterable(map(_files, given)):
            kind, value = kind_of(source, request.layout), source
            if kind in groups:
                if not groups[kind]:
                    self.entries.append((kind, groups[kind]))
                groups[kind].append(source)
                continue
            if kind == "tide model":
                value = read(source) if read else as_model(source, **request.options)  # type: ignore[arg-type]
            elif isinstance(source, str | os.PathLike) and kind != "displacement grids":
                value = read_loading(source, **request.options)
            self.entries.append((kind, value))
        if request.mask and "cotidal grids" not in self.kinds:
            raise TideError("a mask goes with cotidal grids: harmonics and displacements have no coastline to move")
        if request.max_degree is not None and self.kinds.isdisjoint({"tide model", "cotidal grids"}):
            raise TideError("a file of displacements cannot be cut to a degree\n  Leave out --max-degree.")

    @property
    def kinds(self) -> set[Kind]:
        return {kind for kind, _ in self.entries}

    def load(self, kind: Kind, source: Any, *, of_geocentre: bool = False) -> Load:
        """Of a model, or of cotidal grids."""
        request = self.request
        if kind == "tide model":
            load = load_of_model(source, request.admittance, request.max_degree, request.settings)
            if not of_geocentre:
                warn_of_missing_degree_1(source, "moves sites by up to 2 mm in the CE frame")
            return load
        grids, degree = as_grids(source, request.layout), 1 if of_geocentre else request.max_degree
        return load_of_grids(grids, degree, request.settings, request.mask, request.reach, request.advance)

    def sites(self, given: Sites | None, names: Sequence[str] = ()) -> list[Site]:
        """Those that are given, or else those of the first table; and of them, the named ones."""
        tables = [source for kind, source in self.entries if kind == "station tides"]
        if given is None and not tables:
            raise TideError(
                "the sites are missing\n  Give --sites FILE; for a model, --grid or --geocentre will do too."
            )
        sites = list(tables[0].sites) if given is None else as_sites(given)
        return [sites[row] for row in rows_named(sites, names)] if names else sites

    def as_given(self, tides: SiteTides) -> SiteTides:
        """Displacements that were computed before, with the minor lines that are asked for."""
        if self.request.frame not in (None, tides.frame):
            raise TideError(
                f"{tides.description} is in the {tides.frame} frame, and keeps it: it cannot be moved to "
                f"{self.request.frame}\n  Leave out --frame, or give the model itself."
            )
        return with_minor_lines(tides, self.request.admittance, self.request.settings.potential)

    def _at(self, kind: Kind, source: Any, sites: Sequence[Site]) -> SiteTides:
        request = self.request
        match kind:
            case "tide model" | "cotidal grids":
                tides = at_sites.under_load(
                    self.load(kind, source), sites, request.settings.love, request.frame or "CE"
                )
                return tides if kind == "tide model" else self.as_given(tides)
            case "station tides":
                return self.as_given(matching.at(source, sites))
            case "load tide":
                return self.as_given(_vertical(source, sites, request))
            case "displacement grids":
                return self.as_given(_interpolated(Source.of(source), sites))
        raise TideError(f"{source.description} holds the geocentre's motion, not that of sites\n  Give it alone.")

    def at(self, sites: Sequence[Site]) -> list[SiteTides]:
        return [self._at(kind, source, sites) for kind, source in self.entries]


def _interpolated(source: Source, sites: Sequence[Site]) -> SiteTides:
    reader = displacement_gsfc if displacement_gsfc.sniff(source) else displacement
    with registry.expecting(source, "displacement grids"), reader.opened(source) as grid:
        return at_sites.from_grid(grid, sites)


def _vertical(paths: Sequence[PathLike], sites: Sequence[Site], request: Request) -> SiteTides:
    """The waves of load-tide grids. These files state no frame, so it is the one that is asked for."""
    parts = []
    for path in paths:
        with displacement_vertical.opened(Source.of(path), request.layout, request.settings) as grids:
            parts += [at_sites.from_grid(grid, sites) for grid in grids]
    waves = tuple(wave for part in parts for wave in part.doodson_rows.values())
    name, frame = listed([os.path.basename(path) for path in paths], 2), request.frame or "CE"
    if len(set(waves)) < len(waves):
        raise TideError(f"{name}: a wave stands twice among the load tides\n  Name one grid for each wave.")
    warn(
        f"{name}: a load tide is the vertical displacement alone, so north and east are given as zero; it states no "
        f"frame, and is labelled {frame} as it is; the grids of the ocean tide give all three, in any frame"
    )
    values = np.concatenate([part.coefficients for part in parts], axis=1)
    air = (is_air(waves, np.sqrt((values**2).sum(axis=(0, 2, 3)))),) * len(waves)
    return replace(parts[0], waves=waves, coefficients=values, description=name, frame=frame, air=air)

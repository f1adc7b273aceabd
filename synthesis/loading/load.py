"""A load, wave by wave, and the Earth's response to it.

A load whose potential is V_n / g = R C_n lifts the ground by h'_n / (1 + k'_n) times that, and moves
it sideways by l'_n / (1 + k'_n) times its slope on the unit sphere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from synthesis.loading.minor_lines import inferred
from tideformats.admittance.media import is_air_tide
from tideformats.admittance.methods import Method, with_admittance
from tideformats.arrays import Floats, degrees_orders, packed_degree
from tideformats.errors import TideError
from tideformats.formats.options import Options
from tideformats.grids.coast import REACH, carried_to_coast
from tideformats.grids.expansion import has_geocentric_latitudes, resolution, stokes_of
from tideformats.model import TideModel, Wave
from tideformats.model.doodson import Doodson
from tideformats.model.grid import Grid, Mask
from tideformats.model.matrix import Admittance
from tideformats.model.names import describe, meanings
from tideformats.model.reference import RADIUS
from tideformats.model.station_tides import looks_like_air
from tideformats.tables.love import Frame, LoveNumbers

FINEST_DEGREE = 5400  # of a grid of 1/30 degree; the shipped Love numbers end here


@dataclass(eq=False)
class Load:
    """Waves that come one at a time. What describes them is complete once ``fields`` has been gone through."""

    name: str
    #: Each wave's Stokes coefficients ``[cos or sin, C or S, nm]``. By then, the wave is among ``waves``.
    fields: Iterable[Floats]
    waves: list[Wave] = field(default_factory=list)
    max_degree: int = 0
    admittance: Admittance | None = None
    air: bool = False
    radius: float = RADIUS
    is_geocentric: bool = False

    @property
    def lines(self) -> tuple[Doodson, ...]:
        return tuple(wave.doodson for wave in self.waves)

    @property
    def description(self) -> str:
        return f"{self.name} to degree {self.max_degree}"

    def responses(self, stokes: Floats, love: LoveNumbers, frame: Frame) -> Iterator[Floats]:
        """The harmonics of the vertical displacement, and then those whose slope is the horizontal one."""
        degree = packed_degree(stokes.shape[-1])
        n = np.arange(1, degree + 1)
        for numbers in love.displacements_at(n, frame):
            by_degree = np.append(0.0, numbers * self.radius / (1 + love.k_at(n)))  # Degree 0 moves nothing.
            yield stokes * by_degree[degrees_orders(degree)[0]]


def load_of_model(model: TideModel, method: Method | None, max_degree: int | None, settings: Options) -> Load:
    """With the model's own minor lines, or those of ``method``, which may also be HARDISP's spline."""
    model = with_admittance(model, "none" if method == "spline" else method, catalogue=settings.potential)
    air = is_air_tide(model)
    model = model if max_degree is None else model.truncated(max_degree)
    admittance: Admittance | None = model.admittance
    if method == "spline":
        admittance = inferred(model.doodsons, [not air] * len(model.waves), method, settings.potential)
    return Load(
        model.provenance.name,
        model.coefficients,
        list(model.waves),
        model.max_degree,
        admittance,
        air,
        model.radius,
        has_geocentric_latitudes(model),
    )


def is_air(waves: Sequence[Doodson], sizes: Floats) -> bool:
    """Grids come wave by wave, so an S2 without S1 may well be the ocean's."""
    return looks_like_air(waves, sizes) and any(wave in meanings("S1") for wave in waves)


def load_of_grids(
    grids: Iterable[Grid],
    max_degree: int | None,
    settings: Options,
    mask: Mask | None = None,
    reach: float = REACH,
    advance: Callable[[int], None] | None = None,
) -> Load:
    """On the sphere and with conserved mass, to the degree that each grid resolves."""

    def fields() -> Iterator[Floats]:
        degrees, sizes = [], []
        for grid in grids:
            if grid.wave in load.lines:
                raise TideError(f"{grid.source}: wave {describe(grid.wave)} stands twice\n  Name one of its grids.")
            fine = carried_to_coast(grid, mask, reach) if mask else grid
            del grid
            most = resolution(fine)
            usual = min(FINEST_DEGREE if most >= FINEST_DEGREE else most - 1, settings.love.k.size - 1)
            degrees.append(usual if max_degree is None else min(max_degree, most))
            stokes = stokes_of(fine, degrees[-1], "sphere", settings, None, conserve_mass=True)
            load.waves.append(Wave(fine.wave, 0, fine.name))
            del fine  # before the next one is loaded
            sizes.append(np.linalg.norm(stokes))
            load.max_degree, load.air = min(degrees), is_air(load.lines, np.array(sizes))
            yield stokes
            del stokes
            if advance:
                advance(1)
        if not degrees:
            raise TideError("there is no grid")

    load = Load("grids", fields())
    return load

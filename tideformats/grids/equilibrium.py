"""Equilibrium tides: the classical term of IERS section 6.3.2, and the self-consistent ocean."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from tideformats.arrays import Floats, degrees_orders, packed_degree, packed_index, packed_size, resized
from tideformats.conventions.surface import IERS_2010
from tideformats.errors import TideError
from tideformats.formats.grids.mask import read_mask
from tideformats.formats.options import Options
from tideformats.grids.harmonics import analyse, synthesise
from tideformats.model import Provenance, TideModel, Wave, check_size, names
from tideformats.model.doodson import Doodson
from tideformats.model.grid import Mask
from tideformats.model.reference import GM, RADIUS
from tideformats.tables import DATA
from tideformats.tables.catalogue import PERMANENT, Catalogue, shipped_catalogue
from tideformats.tables.love import LoveNumbers

TILT = 1 + 0.29525 - 0.6078  # 1 + k2 - h2


def self_consistent(forcing: Floats, mask: Mask, love: LoveNumbers) -> Floats:
    """The ocean's height ``[C or S, nm]`` under a level surface raised by ``forcing``, to its degree.

    The sea stands at the forcing, plus the lift that its own attraction and load give the level
    surface against the sea floor, plus a constant that conserves its mass (Agnew and Farrell 1978).
    """
    degree = packed_degree(forcing.shape[1])
    n = degrees_orders(degree)[0]
    rows = max(360, 2 * degree)
    latitude, longitude = (np.arange(rows) + 0.5) * 180 / rows - 90, (np.arange(2 * rows) + 0.5) * 180 / rows
    sea = mask.on(latitude, longitude).astype(np.float64)
    ocean = analyse(sea, latitude, longitude[0], degree)
    layer = 4 * math.pi * IERS_2010.gravitational_constant * IERS_2010.density * RADIUS**3 / GM
    lift = layer * (1 + love.k_at(n) - love.displacements_at(n)[0]) / (2 * n + 1)
    height = np.zeros_like(forcing)
    for _ in range(20):  # Each round leaves less than a fifth of the error.
        level = synthesise(forcing + lift * height, latitude, longitude.size, longitude[0])[0]
        height = analyse(level * sea, latitude, longitude[0], degree)
        height -= height[0, 0] / ocean[0, 0] * ocean
    return height


def long_period_field(max_degree: int, mask: Mask | None, love: LoveNumbers) -> Floats:
    """Stokes coefficients per metre of a long-period amplitude H. Without a mask, the classical term."""
    degree = max(max_degree, 100) if mask else 2
    height = np.zeros((2, packed_size(degree)))
    height[0, packed_index(2, 0)] = TILT / math.sqrt(4 * math.pi)
    height = self_consistent(height, mask, love) if mask else height
    return resized(height * IERS_2010.per_metre(degrees_orders(degree)[0], love), min(degree, max_degree))


def shipped_field() -> Floats:
    """``long_period_field`` to degree 100 on the shipped mask, for use without ducc0."""
    return np.loadtxt(DATA / "equilibrium-long-period.txt", usecols=(2, 3), unpack=True)


def _model(waves: Iterable[str | Doodson], field: Floats, catalogue: Catalogue, edit: str) -> TideModel:
    forced = [line for line in catalogue.band(2, 0) if line != PERMANENT]
    lines = [names.resolve(wave, forced) for wave in waves]
    if wrong := [line for line in lines if line not in forced]:
        raise TideError(f"{names.describe(wrong[0])} is no long-period line of the degree-2 potential")
    check_size(len(lines), degree := packed_degree(field.shape[1]))
    values = np.array([[catalogue.amplitude(line) * field, 0 * field] for line in lines])
    extent = (degree, "", 2, 0) if np.count_nonzero(field) == 1 else (degree, "", 0, degree)
    provenance = Provenance("equilibrium", "computed", constants=IERS_2010.constants(), edits=(edit,))
    return TideModel(tuple(Wave(line, *extent) for line in lines), values, provenance=provenance)


def equilibrium(
    waves: str | Doodson | Iterable[str | Doodson],
    max_degree: int = 100,
    *,
    classical: bool = False,
    mask: Mask | None = None,
    **options: Any,
) -> TideModel:
    """Long-period waves for which the sea has time to follow the level surface.

    The self-consistent tide knows the coasts, the water's own attraction and load, and that its mass is
    conserved (Agnew and Farrell 1978); it needs the extra ``grids``. The classical tide is the (2,0)
    term alone, of height (1 + k2 - h2) H / sqrt(4 pi) (IERS section 6.3.2).

    Args:
        waves: One long-period wave or several, by name or Doodson number.
        max_degree: The highest degree.
        classical: Give the classical tide.
        mask: Where the sea is. Left out, the shipped half-degree mask.
        **options: ``love_numbers`` and ``catalogue``, as for ``read``.

    Returns:
        A model of these waves.

    Example:
        >>> round(float(1e11 * equilibrium("Om1", classical=True).coefficients[0, 0, 0, 3]), 2)
        6.59
    """
    waves = [waves] if isinstance(waves, str | Doodson) else waves
    if classical and mask:
        raise TideError("the classical equilibrium tide knows no land, so it takes no mask")
    settings, sea = Options(**options), None if classical else mask or read_mask()
    check_size(1, max_degree)
    edit = f"self-consistent equilibrium on the mask {sea.name}" if sea else "classical equilibrium"
    return _model(waves, long_period_field(max(max_degree, 2), sea, settings.love), settings.potential, edit)


def shipped_equilibrium(waves: Iterable[str | Doodson]) -> TideModel:
    return _model(waves, shipped_field(), shipped_catalogue(), "self-consistent equilibrium on the mask shipped")

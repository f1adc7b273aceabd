"""The displacement of sites, wave by wave: under a load, or from a grid of displacements."""

from __future__ import annotations

import importlib.util
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from synthesis.loading.load import Load
from synthesis.loading.sites import SiteTides
from tideformats import limits
from tideformats.arrays import Floats, packed_degree
from tideformats.errors import TideError, listed, warn
from tideformats.formats.grids.mask import read_mask
from tideformats.grids.at_points import at_points
from tideformats.grids.harmonics import synthesise
from tideformats.grids.interpolation import interpolated
from tideformats.grids.maps import spherical
from tideformats.model.displacement import DisplacementGrid
from tideformats.model.sites import Site
from tideformats.tables.love import Frame, LoveNumbers

_QUICK_IN_NUMPY = 200  # the degree from which ducc0 repays its import
_HALF_MERIDIAN, _KM_PER_DEGREE = 20_000, 111.2


def check_positions(sites: Sequence[Site]) -> None:
    if not sites:
        raise TideError("there must be sites, each with a longitude and a latitude from -90 to 90")
    if wrong := [site.name for site in sites if not (np.isfinite(site.lon) and abs(site.lat) <= 90)]:
        raise TideError(f"{listed(wrong)}: a site needs a longitude, and a latitude from -90 to 90\n  Give --sites.")


def _sums(fields: Floats, lon: Floats, lat: Floats, *, slopes: bool) -> Floats:
    """``[1 or 2, field, site]``. Only the highest degrees need ducc0."""
    degree = packed_degree(fields.shape[-1])
    if degree <= _QUICK_IN_NUMPY or (degree <= limits.DEGREE and not importlib.util.find_spec("ducc0")):
        return at_points(fields, lon, lat, slopes=slopes)
    return np.stack([synthesise(field, lat, 1, lon, gradient=slopes)[..., 0] for field in fields], axis=1)


def _displacements(load: Load, stokes: Floats, sites: Sequence[Site], love: LoveNumbers, frame: Frame) -> Floats:
    """``[site, wave, cos or sin, component]`` of ``stokes[wave, cos or sin, C or S, nm]``."""
    lon, lat = np.array([site.lon for site in sites], float), np.array([site.lat for site in sites], float)
    lat, responses = (
        spherical(lat, load.is_geocentric),
        load.responses(stokes.reshape(-1, *stokes.shape[2:]), love, frame),
    )
    parts = [_sums(next(responses), lon, lat, slopes=slopes) for slopes in (False, True)]
    return np.concatenate(parts).T.reshape(len(sites), -1, 2, 3)


def _warn_of_coasts(sites: Sequence[Site], degree: int) -> None:
    mask, reach, coastal = read_mask(), max(_HALF_MERIDIAN / max(degree, 1), 40.0), []
    for site in sites:
        rows = np.abs(mask.latitude - site.lat) <= reach / _KM_PER_DEGREE + 0.01
        nearest_row = np.argmin(np.abs(mask.latitude - site.lat))
        at_sea = mask.sea[nearest_row, int(site.lon % 360 / 360 * mask.longitude.size) % mask.longitude.size]
        band = replace(mask, latitude=mask.latitude[rows], sea=mask.sea[rows])
        if at_sea or band.distance_to_sea(site.lat, site.lon) < reach:
            coastal.append(site.name)
    if coastal and degree < _HALF_MERIDIAN / 40:
        warn(
            f"{listed(coastal)}: within {reach:.0f} km of the coast, which degree {degree} cannot resolve, so "
            "the displacement may be wrong by millimetres; use a higher degree, or the model's grids"
        )
    elif coastal:
        warn(
            f"{listed(coastal)}: near the coast, where the model's coastline and degree {degree} may be too coarse, "
            "so the displacement may be wrong by a millimetre; --mask gives the grids a finer coastline"
        )


def under_load(load: Load, sites: Sequence[Site], love: LoveNumbers, frame: Frame) -> SiteTides:
    """Degree 1 of the load is taken to be in the CE frame."""
    check_positions(sites)
    if isinstance(load.fields, np.ndarray):  # All the waves share one recursion.
        values = _displacements(load, load.fields, sites, love, frame)
    else:
        by_wave = map(lambda stokes: _displacements(load, stokes[None], sites, love, frame), load.fields)  # noqa: C417
        values = np.concatenate(list(by_wave), axis=1)  # Unlike a loop, map keeps no wave while it makes the next.
    if not load.air:
        _warn_of_coasts(sites, load.max_degree)
    air = (load.air,) * len(load.waves)
    return SiteTides(tuple(sites), load.lines, values, load.admittance, load.description, frame, air)


def from_grid(grid: DisplacementGrid, sites: Sequence[Site]) -> SiteTides:
    check_positions(sites)
    values = interpolated(grid, sites)
    tides = SiteTides(tuple(sites), grid.waves, values, grid.admittance, grid.description, grid.frame, grid.air)
    if grid.max_degree:
        if (step := float(np.median(np.abs(np.diff(grid.latitude))))) * grid.max_degree > 90:
            warn(
                f"{grid.source}: a step of {step:g} degrees is too wide for degree {grid.max_degree}, so the sites "
                f"lose detail between the nodes; a step of at most {90 / grid.max_degree:.2g} keeps it"
            )
        if not all(tides.air):
            _warn_of_coasts(sites, grid.max_degree)
    return tides

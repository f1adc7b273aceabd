"""The Earth's displacement under a model's load, at sites and on grids, and the motion of the geocentre.

A load whose potential is V_n / g = R C_n lifts the ground by h'_n / (1 + k'_n) times that, and moves
it sideways by l'_n / (1 + k'_n) times its slope on the unit sphere.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from synthesis import points
from synthesis.basis import Basis
from synthesis.loading.sites import SiteTides
from tideformats import limits
from tideformats.arrays import Floats, degrees_orders, packed_size, resized
from tideformats.errors import TideError, listed, warn
from tideformats.formats.grids.mask import read_mask
from tideformats.formats.options import Options
from tideformats.grids.expansion import expand, has_geocentric_latitudes, resolution
from tideformats.grids.harmonics import geocentric
from tideformats.grids.maps import Lattice
from tideformats.model import TideModel
from tideformats.model.grid import Grid
from tideformats.model.sites import Site
from tideformats.model.tide_model import without_admittance
from tideformats.tables.love import Frame, LoveNumbers

if TYPE_CHECKING:
    import xarray as xr


def _responses(model: TideModel, love: LoveNumbers, frame: Frame) -> Floats:
    """Vertical and horizontal metres per unit of each Stokes coefficient. Degree 0 moves nothing."""
    n = degrees_orders(model.max_degree)[0]
    if not model.coefficients[..., 1:3].any():
        warn(
            f"{model.provenance.name} has no degree 1, which moves sites by up to 2 mm in the CE frame; "
            "the FES2004 height file has it, and its Stokes file does not"
        )
    return np.array(love.displacements_at(n, frame)) * model.radius / (1 + love.k_at(n)) * (n > 0)


def _at_sites(model: TideModel, sites: Sequence[Site], love: LoveNumbers, frame: Frame) -> Floats:
    lon, lat = np.radians([[site.lon for site in sites], [site.lat for site in sites]])
    if not sites or not (np.isfinite(lon).all() and (np.abs(lat) <= math.pi / 2).all()):
        raise TideError("there must be sites, each with a longitude and a latitude from -90 to 90")
    lat = geocentric(lat) if has_geocentric_latitudes(model) else lat
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    east = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], axis=1)
    north = np.cross(up, east)
    vertical, horizontal = _responses(model, love, frame)

    def evaluate(field: Floats, scale: Floats, derivative: int) -> Floats:
        basis = Basis.of([field], [scale], 0, model.max_degree)
        return points.evaluate(basis, lambda rows: np.ones((1, len(up[rows]))), up, (1.0, 1.0), derivative)

    values = np.zeros((len(sites), len(model.waves), 2, 3))
    for wave, phase in np.ndindex(len(model.waves), 2):
        field = model.coefficients[wave, phase]
        slope = evaluate(field, horizontal, 1)
        values[:, wave, phase] = np.transpose(
            [evaluate(field, vertical, 0)[:, 0], np.vecdot(slope, north), np.vecdot(slope, east)]
        )
    return values


def _warn_of_coasts(sites: Sequence[Site], degree: int) -> None:
    mask, reach = read_mask(), max(20_000 / max(degree, 1), 40.0)
    if coastal := [site.name for site in sites if mask.distance_to_sea(site.lat, site.lon) < reach]:
        warn(
            f"{listed(coastal)}: within {reach:.0f} km of the coast, which degree {degree} cannot resolve, so "
            "the displacement may be wrong by millimetres; use a higher degree, or the model's grids"
        )


def site_loading(model: TideModel, sites: Sequence[Site], frame: Frame = "CE", **options: Any) -> SiteTides:
    """Displacements with the model's own admittance. Degree 1 of the model is taken to be in the CE frame."""
    values = _at_sites(model, sites, Options(**options).love, frame)
    _warn_of_coasts(sites, model.max_degree)
    description = f"{model.provenance.name} to degree {model.max_degree}"
    return SiteTides(tuple(sites), tuple(model.doodsons), values, model.admittance, description, frame)


def loading_from_grids(
    grids: Iterable[Grid],
    sites: Sequence[Site],
    frame: Frame = "CE",
    *,
    advance: Callable[[int], None] | None = None,
    **options: Any,
) -> SiteTides:
    """From cotidal grids at their full resolution, up to degree 2700, with one wave in memory at a time."""
    love, waves, values, degrees = Options(**options).love, [], [], []
    for grid in grids:
        if grid.wave in waves:
            raise TideError(f"{grid.source}: wave {grid.wave} stands twice")
        degrees.append(min(resolution(grid) - 1, limits.DEGREE, love.k.size - 1))
        model = expand([grid], degrees[-1], "sphere", conserve_mass=True, advance=advance, **options)
        waves.append(grid.wave)
        del grid
        values.append(_at_sites(model, sites, love, frame))
    if not waves:
        raise TideError("there is no grid")
    _warn_of_coasts(sites, min(degrees))
    description = f"grids to degree {min(degrees)}"
    return SiteTides(tuple(sites), tuple(waves), np.concatenate(values, axis=1), None, description, frame)


def loading_grids(model: TideModel, step: float = 1.0, frame: Frame = "CE", **options: Any) -> xr.Dataset:
    """Amplitude and phase lag of up, north and east over (wave, lat, lon), by the CF conventions."""
    settings, model = Options(**options), without_admittance(model)
    lattice, (vertical, horizontal) = (
        Lattice(model, step, 3 * len(model.waves)),
        _responses(model, settings.love, frame),
    )
    values = np.array(
        [
            [[*lattice.values(field * vertical), *lattice.values(field * horizontal, gradient=True)] for field in pair]
            for pair in model.coefficients
        ]
    )
    parts = {f"{name}_": (values[:, :, i], "m") for i, name in enumerate(("up", "north", "east"))}
    return lattice.dataset(model, parts, settings, f"Tidal loading displacement in the {frame} frame")


def geocentre(model: TideModel) -> SiteTides:
    """The solid Earth's centre as seen from the centre of all mass, as one site with components x, y and z.

    It is minus the load's dipole over the Earth's mass.
    """
    first = resized(model.coefficients, 1)[..., 1 : packed_size(1)]
    if not first.any():
        raise TideError(f"{model.provenance.name} has no degree 1, so it does not tell the geocentre's motion")
    values = -math.sqrt(3) * model.radius * np.stack([first[:, :, 0, 1], first[:, :, 1, 1], first[:, :, 0, 0]], axis=2)
    site = Site("geocentre", math.nan, math.nan)
    return SiteTides((site,), tuple(model.doodsons), values[None], model.admittance, model.provenance.name, "CM")

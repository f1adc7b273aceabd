"""Loading from Python: at sites, on grids, and of the geocentre."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from synthesis.loading.at_sites import under_load
from synthesis.loading.geocentre import geocentre_parts
from synthesis.loading.gridded import Gridding
from synthesis.loading.load import load_of_grids
from synthesis.loading.sites import SiteTides, summed
from synthesis.loading.sources import Gathered, Request, Sites, Sources, as_sites
from tideformats.admittance.methods import Method
from tideformats.errors import TideError
from tideformats.formats.grids.mask import read_mask
from tideformats.formats.options import Options
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.grids.coast import REACH
from tideformats.grids.expansion import Grids, as_grids
from tideformats.model.grid import Mask
from tideformats.tables.love import Frame
from tideformats.text.output import Destination
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr


def _gathered(sources: Sources, request: Request) -> Gathered:
    if not (gathered := Gathered(sources, request)).entries:
        raise TideError("there is no model, grid or table")
    return gathered


def _mask(mask: Mask | PathLike | None) -> Mask | None:
    return mask if mask is None or isinstance(mask, Mask) else read_mask(None if mask == "shipped" else mask)


def gridding(gathered: Gathered, step: float) -> Gridding:
    if len(gathered.entries) != 1 or gathered.kinds - {"tide model", "cotidal grids"}:
        raise TideError(
            "a grid is made of one model, or of one set of cotidal grids\n"
            "  Write a grid for each: loading sums them at the sites. Files of displacements take --sites."
        )
    request = gathered.request
    return Gridding(
        gathered.load(*gathered.entries[0]), step, request.frame or "CE", request.settings, request.admittance
    )


def site_loading(
    model: Sources,
    sites: Sites,
    frame: Frame | None = None,
    *,
    admittance: Method | None = None,
    max_degree: int | None = None,
    **options: Any,
) -> SiteTides:
    """How the weight of a tide moves sites, wave by wave.

    Up is R times the sum over degrees of h'_n / (1 + k'_n) times the potential's harmonics. North and east take
    l'_n and their slopes (Farrell 1972; IERS Conventions 2010, section 7.1.2).

    Args:
        model: A model, cotidal grids, a grid of displacements or a BLQ or HARPOS file, as an object or a path.
            Several are summed.
        sites: A ``Site``, several, or the path of a file of sites.
        frame: The origin: ``CE``, ``CM`` or ``CF``. Left out, CE; a file of displacements keeps its own.
        admittance: The minor lines, as for ``with_admittance``, or ``spline``. Left out, each source's own.
        max_degree: Leave out the degrees above this.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        Metres up, north and east of each wave, whose ``displacement(times)`` is the motion in time.

    Example:
        >>> from synthesis import Site
        >>> tides = site_loading("builtin:schwiderski", Site("WTZR", 12.8789, 49.1442), admittance="linear")
        >>> k1 = tides.to_dataset().sel(site="WTZR", wave="K1", component="up")
        >>> round(float(1e3 * (k1["cos"] ** 2 + k1["sin"] ** 2) ** 0.5), 1)
        5.6
    """
    gathered = _gathered(model, Request(frame=frame, admittance=admittance, max_degree=max_degree, options=options))
    return summed(gathered.at(as_sites(sites)))


def loading_from_grids(
    grids: Grids,
    sites: Sites,
    frame: Frame = "CE",
    *,
    advance: Callable[[int], None] | None = None,
    max_degree: int | None = None,
    mask: Mask | PathLike | None = None,
    reach: float = REACH,
    **options: Any,
) -> SiteTides:
    """The same as ``site_loading``, from cotidal grids at their full resolution, with one wave in memory at a time.

    The water lies on the sphere, and a uniform layer is taken off it so that its mass is conserved.

    Args:
        grids: What ``read_grids`` gives, or the paths of the files.
        sites: A ``Site``, several, or the path of a file of sites.
        frame: The origin: ``CE``, ``CM`` or ``CF``.
        advance: It is called with 1 after each wave.
        max_degree: Left out, what the grids resolve, up to 5400.
        mask: A finer coastline, up to which the tide is carried: what ``read_mask`` gives, or its path.
        reach: How far the tide is carried, in km.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        Metres up, north and east of each wave. Minor lines are inferred as the IERS's HARDISP does.

    Example:
        >>> from synthesis import Site
        >>> from tideformats import cotidal_grids
        >>> cotidal_grids("builtin:schwiderski", step=10).sel(wave=["M2", "K1"]).to_netcdf("tide.nc")
        >>> loading_from_grids("tide.nc", Site("URUM", 87.6, 43.8))
        <SiteTides 'grids to degree 17': 1 site, 2 waves, frame CE>
    """
    settings = Options(**options)
    load = load_of_grids(as_grids(grids), max_degree, settings, _mask(mask), reach, advance)
    return under_load(load, as_sites(sites), settings.love, frame)


def loading_grids(model: ModelLike, step: float = 1.0, frame: Frame = "CE", **options: Any) -> xr.Dataset:
    """The displacements of ``site_loading`` on a global grid, in memory. ``write_loading_grids`` needs less.

    Args:
        model: The model, or its path.
        step: The side of a cell in degrees. It must divide 180.
        frame: The origin: ``CE``, ``CM`` or ``CF``.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        ``up_cos`` and ``up_sin`` in metres over (wave, lat, lon), with no phase bias; ``up_amplitude``, and
        ``up_phase`` in degrees; the same of north and east; and the model's ``admittance`` and ``line_multipliers``.

    Example:
        >>> loading_grids("builtin:bode-biancale", step=10).up_cos.sel(wave="S2").shape
        (18, 36)
    """
    return gridding(Gathered(as_model(model, **options), Request(frame=frame, options=options)), step).dataset()


def write_loading_grids(
    model: Sources,
    destination: PathLike,
    step: float = 1.0,
    frame: Frame = "CE",
    *,
    admittance: Method | None = None,
    max_degree: int | None = None,
    mask: Mask | PathLike | None = None,
    reach: float = REACH,
    force: bool = False,
    **options: Any,
) -> None:
    """Write what ``loading_grids`` gives as NetCDF, in pieces, so that a fine grid needs little memory.

    Args:
        model: A model or cotidal grids, as objects or paths.
        destination: The file to write. It takes 96 bytes for each cell and wave.
        step: The side of a cell in degrees. Up to 90 divided by the degree, interpolation loses nothing.
        frame: The origin: ``CE``, ``CM`` or ``CF``.
        admittance: The minor lines, as for ``site_loading``.
        max_degree: Leave out the degrees above this.
        mask: For cotidal grids, a finer coastline.
        reach: How far the tide is carried towards it, in km.
        force: Replace the file if it exists.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Example:
        >>> from synthesis import Site
        >>> write_loading_grids("builtin:bode-biancale", "air.nc", step=10)
        >>> site_loading("air.nc", Site("URUM", 87.6, 43.8))
        <SiteTides 'builtin_bode-biancale to degree 8': 1 site, 4 waves, frame CE>
    """
    target = Destination(destination, force)
    request = Request(
        frame=frame, admittance=admittance, max_degree=max_degree, mask=_mask(mask), reach=reach, options=options
    )
    gridding(_gathered(model, request), step).write(target)


def geocentre(model: Sources, **options: Any) -> SiteTides:
    """The solid Earth's centre as seen from the centre of all mass: minus the load's dipole over the Earth's mass.

    That is -sqrt(3) R (C11, S11, C10). The IERS Conventions (2010) treat it in section 7.1.2.

    Args:
        model: A model with degree 1, cotidal grids or a .cmc file, as an object or a path. Several are summed.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        One site, whose components are the Earth-fixed x, y and z in metres.

    Example:
        >>> geocentre("builtin:bode-biancale").displacement("2009-06-25").shape
        (1, 1, 3)
    """
    return summed(geocentre_parts(_gathered(model, Request(options=options))))

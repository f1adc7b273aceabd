"""The whole tidal motion of stations in time: loading, with the body tide and the pole tides."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from synthesis.body.base import Deformation
from synthesis.body.tides import station_tide
from synthesis.loading.geocentre import geocentre_parts
from synthesis.loading.sites import SiteTides, summed
from synthesis.loading.sources import Gathered, Request, Sites, Sources
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.orientation import MeanPole
from synthesis.time.scales import Scale
from tideformats.admittance.methods import Method
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats.station_tides.series import Layout
from tideformats.model.sites import Site
from tideformats.model.station_tides import LOCAL
from tideformats.tables.love import Frame

if TYPE_CHECKING:
    import xarray as xr


class Motion:
    """All the tides of some sites as one product: factors(time) @ basis(site)."""

    def __init__(self, sites: Sequence[Site], loading: SiteTides | None, added: Sequence[Deformation] = ()) -> None:
        if loading is None and not added:
            raise TideError("there is no tide to compute\n  Give a model, a grid or a BLQ file, or --add solid-earth.")
        if added and (not sites or (loading and loading.components != LOCAL)):
            raise TideError("the body tide and the pole tides are added to sites, not to the geocentre")
        self._sites, self._loading = sites, loading
        self._tides: list[SiteTides | Deformation] = [*filter(None, [loading]), *added]
        bases = [tide.basis if isinstance(tide, SiteTides) else tide.basis(sites) for tide in self._tides]
        self._basis = np.concatenate(bases)

    def __call__(self, epochs: Epochs) -> Floats:
        """Metres, shape (time, site, 3)."""
        return np.tensordot(np.concatenate([tide.factors(epochs) for tide in self._tides]), self._basis, (0, 0))

    def layout(self, scale: str) -> Layout:
        facts = {"tides": "; ".join(tide.description for tide in self._tides), "time_scale": scale}
        if self._loading is None:
            return Layout(self._sites, LOCAL, facts)
        return Layout(self._sites, self._loading.components, facts | {"frame": self._loading.frame})


def station_series(
    model: Sources | None,
    sites: Sites | None,
    times: Any,
    scale: Scale | None = None,
    *,
    add: str | Deformation | Iterable[str | Deformation] = (),
    frame: Frame | None = None,
    admittance: Method | None = None,
    tide_system: str | None = None,
    mean_pole: MeanPole = "secular",
    ut1: Ut1 = "iers",
    **options: Any,
) -> xr.Dataset:
    """The tidal motion of stations in time, with labels (IERS Conventions 2010, section 7.1).

    Args:
        model: Whatever ``site_loading`` takes, or what it gives; several are summed. None for the added tides alone.
        sites: A ``Site``, several, or the path of a file. None for those of a BLQ or HARPOS file.
        times: The epochs, or ``Epochs``.
        scale: Their time scale. Left out, their own, or else UTC.
        add: ``solid-earth``, ``solid-pole`` and ``ocean-pole``, or what ``station_tide`` gives.
        frame: The origin: ``CE``, ``CM`` or ``CF``. Left out, CE; a file of displacements keeps its own.
        admittance: The minor lines, as for ``site_loading``.
        tide_system: That of the coordinates to which the body tide is added. Left out, ``tide-free``.
        mean_pole: The pole from which the wobble is reckoned.
        ut1: ``utc`` takes sidereal time from UTC.
        options: ``love_numbers``, ``catalogue`` and ``biases``, as in ``Options``.

    Returns:
        ``up``, ``north`` and ``east`` in metres over (time, site). The attribute ``tides`` says what was summed.

    Example:
        >>> from synthesis import Site
        >>> wettzell = Site("WTZR", 12.8789, 49.1442)
        >>> series = station_series("builtin:bode-biancale", wettzell, "2009-04-13", add="solid-earth")
        >>> series.up.dims, series.up.attrs["units"]
        (('time', 'site'), 'm')
    """
    import xarray as xr

    gathered = Gathered(() if model is None else model, Request(frame=frame, admittance=admittance, options=options))
    if sites is None and gathered.kinds == {"geocentre tides"}:
        parts = geocentre_parts(gathered)
        places = list(parts[0].sites)
    else:
        places = gathered.sites(sites)
        parts = gathered.at(places)
    loading = summed(parts) if parts else None
    settings: dict[str, Any] = {
        "tide_system": tide_system,
        "mean_pole": mean_pole,
        "frame": loading.frame if loading else frame or "CE",
        "love_numbers": options.get("love_numbers"),
    }
    wanted = dict.fromkeys([add] if isinstance(add, str | Deformation) else add)
    added = [station_tide(tide, **settings) if isinstance(tide, str) else tide for tide in wanted]
    motion, epochs = Motion(places, loading, added), Epochs(times, scale, ut1)
    values, layout = motion(epochs), motion.layout(epochs.scale)
    variables = {name: (("time", "site"), values[..., i], {"units": "m"}) for i, name in enumerate(layout.components)}
    time = ("time", np.asarray(epochs.times), {} if epochs.scale == "utc" else {"time_scale": epochs.scale})
    return xr.Dataset(variables, {"time": time, **layout.coordinates}, layout.attributes)

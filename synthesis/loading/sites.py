"""The displacement of sites in time, from their tides wave by wave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from synthesis.lines import LineSum
from synthesis.loading.minor_lines import admittance_in_use
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale, julian_years
from tideformats.analysis.overlap import Contribution, warn_of_overlaps
from tideformats.arrays import Floats
from tideformats.errors import TideError
from tideformats.formats.station_tides.arguments import admittance_of, line_of, rows_of
from tideformats.formats.station_tides.series import Layout
from tideformats.model.station_tides import Harmonic, StationTides, label_of

if TYPE_CHECKING:
    import xarray as xr


@dataclass(frozen=True, eq=False, repr=False)
class SiteTides(StationTides):
    """The tidal displacement of sites, wave by wave. ``site_loading`` and ``read_loading`` make it.

    A wave moves a site by cos * cos(theta) + sin * sin(theta), where theta is the wave's argument
    with no phase bias (IERS Conventions 2010, eq. 7.16). Those of the same sites can be added with ``+``.

    Args:
        sites: The places.
        waves: Doodson multipliers, or the harmonics of a HARPOS file, which have arguments of their own.
        coefficients: Metres, shape (site, wave, cos or sin, component).
        admittance: Each Doodson wave's share in each tidal line. With None, as from a BLQ file, minor lines are
            inferred as the IERS's HARDISP does, but never from an air tide.
        description: The model, for the header of a file.
        frame: The origin: ``CE``, ``CM`` or ``CF``.
        air: For each wave, whether it is a tide of the air. Left out, it is judged from the sizes of the waves.
        components: Up, north and east; for the geocentre x, y and z.
        format: Of the file that they were read from, if any.

    Example:
        >>> from synthesis import Site, site_loading
        >>> tides = site_loading("builtin:bode-biancale", Site("URUM", 87.6, 43.8))
        >>> tides
        <SiteTides 'builtin_bode-biancale to degree 8': 1 site, 4 waves, frame CE>
        >>> tides.displacement(["2009-06-25T00:00", "2009-06-25T06:00"]).shape
        (2, 1, 3)
    """

    @cached_property
    def _line_sum(self) -> LineSum | None:
        admittance = admittance_in_use(self)
        return LineSum(admittance.lines, admittance.matrix) if admittance else None

    @property
    def basis(self) -> Floats:
        """The coefficients as (term, site, 3), to be multiplied by ``factors``."""
        return self.coefficients.transpose(1, 2, 0, 3).reshape(2 * len(self.waves), len(self.sites), 3)

    def factors(self, epochs: Epochs, minor_lines: bool = True) -> Floats:
        """What depends on time alone, shape (term, time): the cos and the sin of each wave, with its minor lines."""
        factors = np.empty((len(self.waves), 2, len(epochs)))
        line_sum = self._line_sum if minor_lines else None
        if line_sum:
            factors[list(self.doodson_rows)] = line_sum(epochs.arguments)
        seconds = julian_years(epochs.tai) * (365.25 * 86_400)
        for row, wave in enumerate(self.waves):
            if isinstance(wave, Harmonic):
                angle = wave.phase + seconds * (wave.frequency + seconds * wave.acceleration / 2)
            elif line_sum:
                continue
            else:
                angle = epochs.arguments @ wave
            factors[row] = np.cos(angle), np.sin(angle)
        return factors.reshape(2 * len(self.waves), len(epochs))

    def displacement(
        self, times: Any, scale: Scale | None = None, *, ut1: Ut1 = "iers", minor_lines: bool = True
    ) -> Floats:
        """How far each site has moved. ``station_series`` gives the same with labels.

        Args:
            times: The epochs, or ``Epochs``.
            scale: Their time scale. Left out, their own, or else UTC.
            ut1: ``utc`` takes sidereal time from UTC.
            minor_lines: With False, the waves alone.

        Returns:
            Up, north and east in metres, shape (time, site, 3).
        """
        return np.tensordot(self.factors(Epochs(times, scale, ut1), minor_lines), self.basis, (0, 0))

    def to_dataset(self) -> xr.Dataset:
        """``cos`` and ``sin`` in metres over (site, wave, component), in which ``sel(wave="M2")`` works."""
        import xarray as xr

        from tideformats.model.labels import selectable

        coordinates = {
            **Layout(self.sites, self.components, {}).coordinates,
            "wave": [wave.name if isinstance(wave, Harmonic) else str(wave) for wave in self.waves],
            "name": ("wave", list(map(label_of, self.waves))),
            "air": ("wave", list(self.air)),
            "component": list(self.components),
        }
        variables = {
            part: (("site", "wave", "component"), self.coefficients[:, :, index], {"units": "m"})
            for index, part in enumerate(("cos", "sin"))
        }
        return selectable(xr.Dataset(variables, coordinates, {"title": self.description, "frame": self.frame}))

    def __add__(self, other: SiteTides) -> SiteTides:
        return summed([self, other]) if isinstance(other, SiteTides) else NotImplemented


def _contribution(tides: SiteTides) -> Contribution:
    waves, admittance = [line for wave in tides.waves if (line := line_of(wave))], admittance_in_use(tides)
    return Contribution(tides.description, waves, admittance.lines if admittance else (), tides.frame)


def summed(parts: Sequence[SiteTides]) -> SiteTides:
    """The waves of all, side by side and each with its own minor lines; with a warning where they overlap."""
    first = parts[0]
    if len(parts) == 1:
        return first
    names = [site.name for site in first.sites]
    if any([site.name for site in part.sites] != names or part.components != first.components for part in parts):
        raise TideError("only the tides of the same sites can be added\n  Give both to site_loading, with the sites.")
    warn_of_overlaps(list(map(_contribution, parts)))
    rows = [row for part in parts if (admittance := admittance_in_use(part)) for row in rows_of(admittance)]
    return SiteTides(
        first.sites,
        tuple(wave for part in parts for wave in part.waves),
        np.concatenate([part.coefficients for part in parts], axis=1),
        admittance_of(rows, "matrix"),
        " + ".join(part.description for part in parts),
        first.frame,
        tuple(is_air for part in parts for is_air in part.air),
        first.components,
    )

"""What the three tides of a station have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from synthesis.body.places import Places
from synthesis.time.epochs import Epochs
from synthesis.time.scales import Scale
from tideformats.arrays import Floats


class Deformation(ABC):
    """A displacement of the ground, as a short sum of ``factors(time)`` times ``basis(site)``.

    Up is the normal of the ellipsoid, and north and east lie across it, as a surveyor has them.

    Attributes:
        name: ``solid-earth``, ``solid-pole`` or ``ocean-pole``.
        description: One line that states the conventions: tide system, mean pole or frame.

    Example:
        >>> from synthesis.body.tides import station_tide
        >>> station_tide("solid-pole")
        <solid pole tide by IERS Conventions 7.1.4, from the secular mean pole>
    """

    name: str
    description: str

    def __repr__(self) -> str:
        return f"<{self.description}>"

    @abstractmethod
    def factors(self, epochs: Epochs) -> Floats:
        """What depends on time alone, shape (term, time)."""

    @abstractmethod
    def _basis(self, places: Places) -> Floats: ...

    def basis(self, sites: Any) -> Floats:
        """What depends on the site alone: metres up, north and east per factor, shape (term, site, 3)."""
        return self._basis(Places.of(sites))

    def displacement(self, sites: Any, times: Any, scale: Scale | None = None) -> Floats:
        """How far each site has moved up, north and east.

        Args:
            sites: A ``Site``, several, or their file; or Earth-fixed positions in metres, shape (site, 3).
            times: The epochs, or ``Epochs``, which may carry your own Sun, Moon and pole.
            scale: The time scale of ``times``. Left out, their own, or else UTC.

        Returns:
            Metres, shape (time, site, 3).
        """
        return self._summed(self.basis(sites), times, scale)

    def displacement_xyz(self, sites: Any, times: Any, scale: Scale | None = None) -> Floats:
        """The same as ``displacement``, along the Earth-fixed x, y and z."""
        places = Places.of(sites)
        return self._summed(places.to_earth_fixed(self._basis(places)), times, scale)

    def _summed(self, basis: Floats, times: Any, scale: Scale | None) -> Floats:
        return np.tensordot(
            self.factors(times if isinstance(times, Epochs) and scale is None else Epochs(times, scale)), basis, (0, 0)
        )

"""The evaluator: coefficients(t) = factors(t) @ basis, for any sum of sources."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from synthesis import points
from synthesis.basis import Basis
from synthesis.quantities import labelled
from synthesis.sources.gather import Given, gather
from synthesis.stepper import Stepper
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale
from tideformats import limits
from tideformats.arrays import Floats, Integers, degrees_orders, packed_degree, packed_size
from tideformats.conventions.surface import SurfaceQuantity, surface_factors
from tideformats.errors import TideError
from tideformats.formats.catalogues import love_numbers as love_files
from tideformats.model.reference import reference_factors
from tideformats.tables.love import LoveNumbers
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr


def as_epochs(times: Any, scale: Scale, ut1: Ut1) -> Epochs:
    return times if isinstance(times, Epochs) else Epochs(times, scale, ut1)


class Synthesizer:
    """The sum of tide models, gravity fields, and the tides named solid-earth, solid-pole and ocean-pole.

    Coefficients refer to the GM and radius of the first source. ``times`` is an array of
    ``numpy.datetime64``, or datetimes, ISO strings, MJD or ``Epochs``. ``ut1="utc"`` takes sidereal
    time from UTC, as GROOPS does. Positions are Earth-fixed, in metres, of shape (time, 3) or (3,).

    >>> import tideformats
    >>> tides = Synthesizer(tideformats.read("builtin:schwiderski"), "solid-earth")
    >>> tides.acceleration(["2008-07-03T12:00"], [7e6, 0, 0], scale="gps").shape
    (1, 3)
    """

    def __init__(
        self,
        *sources: Given,
        min_degree: int = 2,
        max_degree: int | None = None,
        ephemeris: PathLike | None = None,
        threads: int | None = None,
    ) -> None:
        self._sources = gather(sources, ephemeris)
        fields = [field for source in self._sources for field in source.fields]
        available = max(packed_degree(field.shape[1]) for field in fields)
        self.min_degree, self.max_degree = (
            min_degree,
            available if max_degree is None else min(max_degree, available),
        )
        if not 0 <= min_degree <= self.max_degree:
            raise TideError(
                f"there is no degree from {min_degree} to {self.max_degree}; the sources end at {available}"
            )
        if self.max_degree > limits.DEGREE:
            raise TideError(f"degree {self.max_degree} exceeds the limit of {limits.DEGREE}\n  Give --max-degree.")
        if threads is not None and threads < 1:
            raise TideError(f"there must be at least one thread, not {threads}")
        self.threads = threads
        self.gm, self.radius = float(self._sources[0].gm), float(self._sources[0].radius)
        self.names = tuple(source.name for source in self._sources)
        n = degrees_orders(self.max_degree)[0]
        scales: list[Floats] = []
        for source in self._sources:
            scales += [reference_factors(n, source.gm, source.radius, self.gm, self.radius)] * len(source.fields)
        self._basis = Basis.of(fields, scales, min_degree, self.max_degree)
        self._steppers: dict[Ut1, Stepper] = {}

    @property
    def indices(self) -> tuple[Integers, Integers]:
        """n and m of the coefficients."""
        n, m = degrees_orders(self.max_degree)
        return n[packed_size(self.min_degree - 1) :], m[packed_size(self.min_degree - 1) :]

    def _factors(self, epochs: Epochs) -> Floats:
        return np.concatenate([source.factors(epochs) for source in self._sources])[self._basis.order]

    def coefficients(self, times: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers") -> Floats:
        """Stokes coefficients as a bare array of shape (C or S, time, nm)."""
        return self._basis.coefficients(self._factors(as_epochs(times, scale, ut1)), self.min_degree)

    def stokes(self, times: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers") -> xr.Dataset:
        """C and S over (time, nm), with coordinates n and m."""
        epochs = as_epochs(times, scale, ut1)
        return labelled(self, "stokes", epochs, list(self.coefficients(epochs)))

    def _at_points(self, basis: Basis, epochs: Epochs, places: Floats, derivative: int) -> Floats:
        if len(epochs) > 1 and (np.diff(epochs.tai) < 0).any():  # Neighbours in time share work.
            order = np.argsort(epochs.tai)
            return self._at_points(basis, epochs[order], places[order], derivative)[np.argsort(order)]

        def factors(rows: slice) -> Floats:
            return self._factors(epochs[rows] if rows.stop < len(epochs) or rows.start else epochs)

        return points.evaluate(basis, factors, places, (self.gm, self.radius), derivative, self.threads)

    def _derivative(self, derivative: int, epochs: Epochs, positions: Any) -> Floats:
        return self._at_points(self._basis, epochs, points.as_points(positions, len(epochs), self.radius), derivative)

    def potential(self, times: Any, positions: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers") -> Floats:
        """V of eq. 6.1 in m^2/s^2, shape (time,). Its gradient is the acceleration."""
        return self._derivative(0, as_epochs(times, scale, ut1), positions)[:, 0]

    def acceleration(self, times: Any, positions: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers") -> Floats:
        """In m/s^2, Earth-fixed, shape (time, 3)."""
        epochs = as_epochs(times, scale, ut1)
        if len(epochs) == 1 and epochs is not times:
            return self._stepper(ut1).at(int(epochs.tai[0]), positions)[None]
        return self._derivative(1, epochs, positions)

    def gradient(self, times: Any, positions: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers") -> Floats:
        """The second derivatives of V in 1/s^2, Earth-fixed, shape (time, 3, 3)."""
        return self._derivative(2, as_epochs(times, scale, ut1), positions).reshape(-1, 3, 3)

    def surface(
        self,
        quantity: SurfaceQuantity,
        times: Any,
        positions: Any,
        scale: Scale = "utc",
        *,
        ut1: Ut1 = "iers",
        love_numbers: PathLike | LoveNumbers | None = None,
    ) -> Floats:
        """geoid or water-height in metres, or pressure in pascals, on the sphere below each position."""
        epochs = as_epochs(times, scale, ut1)
        places = points.as_points(positions, len(epochs), self.radius)
        places = places * (self.radius / np.linalg.norm(places, axis=1, keepdims=True))
        love = love_files.love_numbers(love_numbers)
        weights = surface_factors(quantity, np.arange(self.max_degree + 1), self.radius, love)
        return self._at_points(self._basis.weighted(weights * self.radius / self.gm), epochs, places, 0)[:, 0]

    def _stepper(self, ut1: Ut1) -> Stepper:
        if ut1 not in self._steppers:
            self._steppers[ut1] = Stepper(self._basis, self._factors, (self.gm, self.radius), ut1)
        return self._steppers[ut1]

    def stepper(self, start: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers") -> Callable[[float, Any], Floats]:
        """For integrators: the acceleration as a function of SI seconds from ``start``, and of one position."""
        epochs = Epochs(start, scale, ut1)
        if len(epochs) != 1:
            raise TideError(f"a stepper starts at one epoch, not at {len(epochs)}")
        return self._stepper(ut1).starting_at(int(epochs.tai[0]))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_steppers": {}}

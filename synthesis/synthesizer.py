"""The sum of tide models and other sources, as coefficients or at points."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from synthesis import quantities
from synthesis.evaluation.evaluator import Evaluator
from synthesis.evaluation.instants import plain_tai
from synthesis.evaluation.positions import Frame, as_points, frame_named
from synthesis.evaluation.stepper import CompiledStepper, Stepper
from synthesis.sources.gather import Given, gather
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale
from tideformats.arrays import Floats, Integers, degrees_orders, packed_size
from tideformats.conventions.surface import SurfaceQuantity, surface_factors
from tideformats.errors import TideError, listed, printable
from tideformats.formats.catalogues import love_numbers as love_files
from tideformats.tables.love import LoveNumbers
from tideformats.text.display import as_html
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    import xarray as xr


def as_epochs(times: Any, scale: Scale | None, ut1: Ut1) -> Epochs:
    """Epochs to which nothing is added stay as they are, with what they have computed."""
    return times if isinstance(times, Epochs) and scale is None and ut1 == "iers" else Epochs(times, scale, ut1)


class Synthesizer:
    """The sum of tide models, gravity fields, and the solid Earth and pole tides.

    A wave adds ``Ccos cos(theta) + Csin sin(theta)`` to each Stokes coefficient (IERS Conventions 2010, eq. 6.15,
    with the phase bias absorbed). Coefficients refer to the GM and radius of the first source. Any number of
    threads may use one ``Synthesizer`` at once.

    The methods share these parameters. ``times`` is one epoch or many: ``numpy.datetime64``, datetimes, ISO
    strings, MJD, astropy or Skyfield times, or ``Epochs``. ``scale`` is utc, tai, tt or gps; left out, it is the
    one that the times carry, or else UTC. ``ut1="utc"`` takes sidereal time from UTC, as GROOPS does.
    ``positions`` are in metres, of shape (time, 3) or (3,). They and the results are in ``frame``: itrs, which is
    Earth-fixed, or gcrs, which is celestial.

    Args:
        sources: Models and gravity fields, their paths, ``builtin:NAME``, or solid-earth, solid-pole and ocean-pole.
        min_degree: The lowest degree that is kept.
        max_degree: The highest. Left out, that of the sources.
        ephemeris: An SPK file for the Sun and the Moon, in place of DE421.
        threads: For the compiled kernel. Left out, one for each core.
        compiled: True for the compiled kernels, False for numpy alone. Left out, numpy works until the
            kernels would have paid for their loading. The two agree to 1e-11 of the result's size.

    >>> tides = Synthesizer("builtin:schwiderski", "solid-earth")
    >>> tides
    <Synthesizer of Schwiderski, solid Earth tide: degrees 2 to 6>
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
        compiled: bool | None = None,
    ) -> None:
        gathered = gather(sources, ephemeris, min_degree)
        self._evaluator = Evaluator.of(gathered, min_degree, max_degree, threads, compiled)
        self.min_degree, self.max_degree = min_degree, self._evaluator.basis.max_degree
        self.gm, self.radius = self._evaluator.reference
        self.names = tuple(source.name for source in gathered)
        self._steppers: dict[tuple[Ut1, Frame], Stepper] = {}

    def __repr__(self) -> str:
        names = printable(listed(list(self.names), 4))
        return f"<Synthesizer of {names}: degrees {self.min_degree} to {self.max_degree}>"

    def _repr_html_(self) -> str:
        facts = {"sources": ", ".join(self.names), "degrees": f"{self.min_degree} to {self.max_degree}"}
        return as_html("Synthesizer", facts | {"GM": f"{self.gm:.10g} m^3/s^2", "radius": f"{self.radius} m"})

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_steppers": {}}

    def _for_series(self, count: int, derivative: int | None) -> Synthesizer:
        """A twin that has chosen once, for all chunks of a series and on whatever machine, whether to compile."""
        twin = copy.copy(self)
        twin._evaluator = self._evaluator.settled(count, derivative)
        return twin

    @property
    def threads(self) -> int | None:
        """Of the compiled kernel. None is one for each core."""
        return self._evaluator.threads

    @threads.setter
    def threads(self, count: int | None) -> None:
        self._evaluator = replace(self._evaluator, threads=count)

    @property
    def indices(self) -> tuple[Integers, Integers]:
        """n and m of the coefficients."""
        n, m = degrees_orders(self.max_degree)
        return n[packed_size(self.min_degree - 1) :], m[packed_size(self.min_degree - 1) :]

    def coefficients(
        self, times: Any, scale: Scale | None = None, *, ut1: Ut1 = "iers", out: Floats | None = None
    ) -> Floats:
        """Stokes coefficients as a bare array of shape (C or S, time, nm), with n and m in ``indices``.

        ``out`` is an array of that shape to fill and return. Using one again spares the cost of fresh memory.
        """
        return self._evaluator.coefficients(as_epochs(times, scale, ut1), self.min_degree, out)

    def stokes(
        self, times: Any, scale: Scale | None = None, *, ut1: Ut1 = "iers", out: Floats | None = None
    ) -> xr.Dataset:
        """C and S over (time, nm), with coordinates n and m. They are views of ``out``, if that is given.

        >>> Synthesizer("builtin:schwiderski").stokes(["2008-07-03", "2008-07-04"]).C.sel(n=2, m=0).dims
        ('time',)
        """
        epochs = as_epochs(times, scale, ut1)
        return quantities.labelled(self, "stokes", epochs, list(self.coefficients(epochs, out=out)))

    def _at_points(self, derivative: int, epochs: Epochs, positions: Any, frame: Frame) -> Floats:
        places = as_points(positions, len(epochs), self.radius, frame_named(frame))
        return self._evaluator.at_points(epochs, places, derivative, frame_named(frame))

    def potential(
        self, times: Any, positions: Any, scale: Scale | None = None, *, ut1: Ut1 = "iers", frame: Frame = "itrs"
    ) -> Floats:
        """V of eq. 6.1 in m^2/s^2, shape (time,). Its gradient is the acceleration."""
        return self._at_points(0, as_epochs(times, scale, ut1), positions, frame)[:, 0]

    @overload
    def acceleration(
        self,
        times: Any,
        positions: Any,
        scale: Scale | None = None,
        *,
        ut1: Ut1 = "iers",
        frame: Frame = "itrs",
        labelled: Literal[False] = False,
    ) -> Floats: ...

    @overload
    def acceleration(
        self,
        times: Any,
        positions: Any,
        scale: Scale | None = None,
        *,
        ut1: Ut1 = "iers",
        frame: Frame = "itrs",
        labelled: Literal[True],
    ) -> xr.DataArray: ...

    def acceleration(
        self,
        times: Any,
        positions: Any,
        scale: Scale | None = None,
        *,
        ut1: Ut1 = "iers",
        frame: Frame = "itrs",
        labelled: bool = False,
    ) -> Floats | xr.DataArray:
        """The gradient of V in m/s^2, shape (time, 3). It is gravity alone, with no centrifugal or Coriolis term.

        With ``labelled``, an ``xarray.DataArray`` over time and axis (x, y, z) that states its unit and frame.

        >>> Synthesizer("builtin:schwiderski").acceleration("2008-07-03", [7e6, 0, 0], labelled=True).dims
        ('time', 'axis')
        """
        tai = plain_tai(times, scale)
        if tai is None or labelled:
            epochs = as_epochs(times, scale, ut1)
            if labelled:
                values = self._at_points(1, epochs, positions, frame)
                return quantities.labelled_vectors(self, epochs, values, frame_named(frame))
            if len(epochs) != 1 or isinstance(times, Epochs):
                return self._at_points(1, epochs, positions, frame)
            tai = int(epochs.tai[0])
        stepper = self._steppers.get((ut1, frame)) or self._stepper(ut1, frame)
        return stepper.at(tai, 0.0, positions)[None]

    def gradient(
        self, times: Any, positions: Any, scale: Scale | None = None, *, ut1: Ut1 = "iers", frame: Frame = "itrs"
    ) -> Floats:
        """The second derivatives of V in 1/s^2, shape (time, 3, 3)."""
        return self._at_points(2, as_epochs(times, scale, ut1), positions, frame).reshape(-1, 3, 3)

    def surface(
        self,
        quantity: SurfaceQuantity,
        times: Any,
        positions: Any,
        scale: Scale | None = None,
        *,
        ut1: Ut1 = "iers",
        frame: Frame = "itrs",
        love_numbers: PathLike | LoveNumbers | None = None,
    ) -> Floats:
        """geoid or water-height in metres, or pressure in pascals, on the sphere below each position (eq. 6.21)."""
        epochs = as_epochs(times, scale, ut1)
        places = as_points(positions, len(epochs), self.radius, frame_named(frame))
        places = places * (self.radius / np.linalg.norm(places, axis=1, keepdims=True))
        love = love_files.love_numbers(love_numbers)
        weights = surface_factors(quantity, np.arange(self.max_degree + 1), self.radius, love)
        weighted = replace(self._evaluator, basis=self._evaluator.basis.weighted(weights * self.radius / self.gm))
        return weighted.at_points(epochs, places, 0, frame_named(frame))[:, 0]

    def _stepper(self, ut1: Ut1, frame: Frame) -> Stepper:
        return self._steppers.setdefault((ut1, frame), Stepper(self._evaluator, ut1, frame_named(frame)))

    def _start(self, start: Any, scale: Scale | None, ut1: Ut1, frame: Frame) -> tuple[Stepper, int]:
        epochs = as_epochs(start, scale, ut1)
        if len(epochs) != 1:
            raise TideError(f"a stepper starts at one epoch, not at {len(epochs)}")
        if epochs._given:
            raise TideError("a stepper needs the arguments, pole, Sun and Moon at other epochs, so it cannot use yours")
        return self._stepper(epochs.ut1, frame), int(epochs.tai[0])

    def stepper(
        self, start: Any, scale: Scale | None = None, *, ut1: Ut1 = "iers", frame: Frame = "itrs"
    ) -> Callable[[float, Any], Floats]:
        """For integrators: the acceleration as a function of SI seconds from ``start``, and of one position.

        >>> step = Synthesizer("builtin:schwiderski").stepper("2008-07-03", frame="gcrs")
        >>> step(30.0, [7e6, 0, 0]).shape
        (3,)
        """
        stepper, tai = self._start(start, scale, ut1, frame)
        return partial(stepper.at, tai)

    def compiled_stepper(
        self,
        start: Any,
        span: float | tuple[float, float],
        scale: Scale | None = None,
        *,
        ut1: Ut1 = "iers",
        frame: Frame = "itrs",
    ) -> CompiledStepper:
        """The stepper as machine code that numba, C and Fortran can call.

        Such code cannot come back to Python for the Sun or the Earth's rotation, so all of the ``span`` is
        prepared now: the last second from ``start``, or the first and the last.
        """
        stepper, tai = self._start(start, scale, ut1, frame)
        return stepper.compiled(tai, span)

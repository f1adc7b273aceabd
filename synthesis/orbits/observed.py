"""The positions of a real satellite, and a reference orbit through them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import erfa
import numpy as np

from synthesis.orbits import oblate
from synthesis.orbits.arc import Arc, epochs_at
from synthesis.time.interpolation import Interpolation
from synthesis.time.rotation import Eop, gcrs_rotation
from synthesis.time.scales import SECOND, Times
from tideformats.arrays import Booleans, Floats, Integers
from tideformats.errors import InputError
from tideformats.model.reference import GM, RADIUS

#: Positions in a row that the polynomial of a reference orbit needs.
RUN = 8
_FEWEST_PER_REVOLUTION = 6
_MOST_STEPS = 1_000_000


def duration(seconds: float) -> str:
    """A length of time, for messages."""
    for size, name in ((86_400, "days"), (3600, "hours"), (60, "minutes")):
        if seconds >= 2 * size:
            return f"{seconds / size:.3g} {name}"
    return f"{seconds:.3g} s"


@dataclass(frozen=True, eq=False)
class Observed:
    """Earth-fixed positions in metres, at rising epochs. ``times`` are those in the file's own ``scale``."""

    source: str
    satellite: str
    times: Times
    scale: str
    tai: Integers
    earth_fixed: Floats
    #: Where the file says that the satellite was manoeuvred since the epoch before.
    manoeuvres: Booleans
    #: The series of Earth orientation that turns them into the GCRS.
    eop: Eop = "c04"

    def __post_init__(self) -> None:
        if len(self.tai) < 2 * RUN:
            raise self.error(
                f"the arc is too short: it has {len(self.tai)} position{'s' * (len(self.tai) != 1)}",
                f"It needs at least {2 * RUN}, over half a revolution or more. Tides show well in several days.",
            )
        if (backwards := np.flatnonzero(np.diff(self.tai) <= 0)).size:
            raise self.error(f"the epochs do not rise at {self.label(int(backwards[0]) + 1)}")
        if not RADIUS + 1e5 < self.perigee <= self.apogee < 1e8:
            raise self.error(
                f"the positions are {self.perigee:.6g} to {self.apogee:.6g} m from the geocentre",
                "An orbit lies above the atmosphere and within 100,000 km, and is given in metres.",
            )
        if self.span < self.period / 2:
            raise self.error(
                f"the arc is too short: {duration(self.span)}, where a revolution takes {duration(self.period)}",
                "It needs half a revolution or more. Tides show well in several days.",
            )
        if self.step > self.fastest_period / _FEWEST_PER_REVOLUTION or not self.runs:
            raise self.error(
                f"the positions are too sparse to follow the orbit: one in {duration(self.step)}",
                f"It needs {RUN} in a row that are at most "
                f"{duration(self.fastest_period / _FEWEST_PER_REVOLUTION)} apart.",
            )

    def __len__(self) -> int:
        return len(self.tai)

    def __getitem__(self, rows: slice) -> Observed:
        columns = ("times", "tai", "earth_fixed", "manoeuvres")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    def error(self, cause: str, advice: str = "") -> InputError:
        return InputError(self.source, cause, advice)

    def label(self, row: int) -> str:
        return f"{np.datetime_as_string(self.times[row], 's')} {self.scale.upper()}"

    @cached_property
    def seconds(self) -> Floats:
        return np.asarray((self.tai - self.tai[0]) / SECOND)

    @property
    def span(self) -> float:
        return float(self.seconds[-1])

    @cached_property
    def step(self) -> float:
        """The usual interval between positions, in seconds."""
        return float(np.median(np.diff(self.seconds)))

    @cached_property
    def perigee(self) -> float:
        return float(np.linalg.norm(self.earth_fixed, axis=1).min())

    @cached_property
    def apogee(self) -> float:
        return float(np.linalg.norm(self.earth_fixed, axis=1).max())

    @property
    def period(self) -> float:
        """Of a revolution, in seconds."""
        return math.tau * math.sqrt(((self.perigee + self.apogee) / 2) ** 3 / GM)

    @property
    def fastest_period(self) -> float:
        """The time that a revolution would take at the pace of the perigee."""
        speed = math.sqrt(2 * GM * self.apogee / (self.perigee * (self.perigee + self.apogee)))
        return math.tau * self.perigee / speed

    @cached_property
    def gaps(self) -> Integers:
        """The rows after which positions are missing."""
        return np.flatnonzero(np.diff(self.seconds) > 1.5 * self.step + 1)  # A leap second is no gap.

    @cached_property
    def runs(self) -> list[slice]:
        """The stretches that a polynomial can follow: it spans one missing position, but no more."""
        ends = np.flatnonzero(np.diff(self.seconds) > max(2.5 * self.step, self.fastest_period / 50)) + 1
        edges = [0, *ends.tolist(), len(self)]
        return [slice(first, stop) for first, stop in pairwise(edges) if stop - first >= RUN]

    def turned(self, eop: Eop, *, sub_daily: bool = True) -> Floats:
        return np.asarray(erfa.rxp(gcrs_rotation(epochs_at(self.tai), sub_daily=sub_daily, eop=eop), self.earth_fixed))

    @cached_property
    def celestial(self) -> Floats:
        return self.turned(self.eop)

    def steps(self, per_revolution: int) -> int:
        return math.ceil(self.span / self.fastest_period * per_revolution)

    def reference(self, steps_per_revolution: int) -> Arc:
        """An arc near the positions: a polynomial through each run of them, and a J2 orbit where there is none."""
        steps = self.steps(steps_per_revolution)
        if steps > _MOST_STEPS:
            raise self.error(
                f"an arc of {duration(self.span)} is too long: it takes {steps:,} steps, of at most {_MOST_STEPS:,}",
                "Choose some days of it.",
            )
        step = -((self.tai[0] - self.tai[-1]) // steps)
        tai = self.tai[0] + step * np.arange(steps + 1)
        positions = np.empty((tai.size, 3))
        starts = [int(np.searchsorted(tai, self.tai[run.start])) for run in self.runs]
        for run, start, stop in zip(self.runs, starts, [*starts[1:], tai.size], strict=True):
            end = min(stop, int(np.searchsorted(tai, self.tai[run.stop - 1])) + 1)
            positions[start:end] = self._polynomial(run, tai[start:end])
            if end < stop:
                positions[end - 1 : stop] = self._coast(run, tai[end - 1], step, stop - end + 1)
        if starts[0]:
            positions[starts[0] :: -1] = self._coast(self.runs[0], tai[starts[0]], -step, starts[0] + 1)
        epochs = epochs_at(tai)
        return Arc(epochs, positions, gcrs_rotation(epochs, eop=self.eop))

    def _polynomial(self, run: slice, tai: Integers) -> Floats:
        return Interpolation(self.tai[run], tai, RUN)(self.celestial[run])

    def _coast(self, run: slice, start: int, step: int, count: int) -> Floats:
        """A J2 orbit that leaves the run at an epoch near its end."""
        before, position, after = self._polynomial(run, start + np.array([-1, 0, 1]) * (SECOND // 10))
        return oblate.propagate(np.concatenate([position, (after - before) / 0.2]), step / SECOND, count)[:, :3]

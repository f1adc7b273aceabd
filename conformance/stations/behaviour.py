"""What a program may do with a BLQ file, and the displacements that it would then give."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple, get_args

import numpy as np

from synthesis.lines import LineSum
from synthesis.loading.minor_lines import inferred
from synthesis.time.epochs import Epochs
from synthesis.time.scales import TT_MINUS_TAI, julian_years, utc_minus_tai
from tideformats.arrays import Complexes, Floats
from tideformats.errors import TideWarning
from tideformats.formats.options import Options
from tideformats.formats.station_tides.arguments import admittance_of, rows_of
from tideformats.formats.station_tides.columns import STANDARD, Column
from tideformats.model.doodson import RATES, Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.station_tides import StationTides
from tideformats.tables.catalogue import shipped_catalogue

Phases = Literal["lag", "lead", "radians"]
MinorLines = Literal["spline", "linear", "iers2010", "short-period", "nodal", "none", "without-nodal", "nodal-twice"]
PHASES: tuple[Phases, ...] = ("lag", "lead", "radians")
MINOR_LINES: tuple[MinorLines, ...] = get_args(MinorLines)

#: How each error moves tau, s, h, p, N' and ps. A clock's is in seconds, and the others are in radians.
#: tau is sidereal time less s; many programs form it from solar time and h instead.
DIRECTIONS = {
    "clock": np.array(RATES) / 86_400,
    "sidereal time": np.array([1.0, 0, 0, 0, 0, 0]),
    "s": np.array([-1.0, 1, 0, 0, 0, 0]),
    "h": np.array([0.0, 0, 1, 0, 0, 0]),
    "h, also within tau,": np.array([1.0, 0, 1, 0, 0, 0]),
    "p": np.array([0.0, 0, 0, 1, 0, 0]),
}
_ROWS_OF_THE_FILE = np.array([1.0, -1.0, -1.0])  # up, south and west, against up, north and east
_TAI_MINUS_GPS = 19.0


class Shift(NamedTuple):
    """An error of ``offset + rate * years from 2000`` in one of the DIRECTIONS."""

    direction: str
    offset: float
    rate: float = 0.0


class Components(NamedTuple):
    """The program's up, north and east are ``signs`` times these ``sources`` of the right three."""

    sources: tuple[int, ...] = (0, 1, 2)
    signs: tuple[int, ...] = (1, 1, 1)


AS_THEY_ARE = Components()


@dataclass(frozen=True)
class Behaviour:
    """The defaults are right. Waves and epochs are given by their places."""

    minor_lines: MinorLines = "spline"
    phases: Phases = "lag"
    components: Components = AS_THEY_ARE
    earth_fixed: bool = False
    scale: float = 1.0
    #: Waves, each with the degrees by which its bias is too large.
    turns: tuple[tuple[int, int], ...] = ()
    absent: tuple[int, ...] = ()
    #: Pairs of waves that take each other's column.
    exchanged: tuple[tuple[int, int], ...] = ()
    node_reversed: bool = False
    #: The time scale whose reading is used as if it were UTC, and -1 if its offset has the wrong sign.
    clock: tuple[str, int] | None = None
    shift: Shift | None = None
    #: Epochs, each with the seconds by which it is late.
    displaced: tuple[tuple[int, float], ...] = ()


@lru_cache(maxsize=32)
def _inferred(waves: tuple[Doodson, ...], air: tuple[bool, ...], method: str) -> Admittance:
    """The pivots are those that ``tideformats loading`` takes."""
    if method == "short-period":
        nodal, linear = (rows_of(_inferred(waves, air, other)) for other in ("nodal", "linear"))
        rows = [(linear if wave.tau else nodal)[row] for row, wave in enumerate(waves)]
    elif method in ("without-nodal", "nodal-twice"):
        rows = rows_of(_inferred(waves, air, "spline"))
        if method == "without-nodal":
            rows = [{line: row[line] for line in row if not line.node or line in waves} for row in rows]
    else:
        pivots = [not air[row] and (wave in STANDARD or method != "spline") for row, wave in enumerate(waves)]
        with warnings.catch_warnings(action="ignore", category=TideWarning):  # Table 6.7 has more pivots than BLQ.
            return inferred(waves, pivots, method, shipped_catalogue(), air) or Admittance.identity(waves)
    return admittance_of(rows, method) or Admittance.identity(waves)


class Table:
    """A BLQ file's numbers, with each way of reading its phases and of inferring minor lines."""

    def __init__(self, tides: StationTides) -> None:
        self.tides = tides
        self.waves = list(tides.doodson_rows.values())
        self.biases = np.array([Column(*pair).bias(Options()) for pair in zip(self.waves, tides.air, strict=True)])
        cos, sin = tides.coefficients[:, :, 0], tides.coefficients[:, :, 1]
        lagged = (cos - 1j * sin) * np.exp(-1j * np.radians(self.biases))[:, None]
        written = -np.angle(lagged * _ROWS_OF_THE_FILE, deg=True).round(6)
        #: A exp(-i G), at [site, wave, component].
        self.amplitudes: dict[Phases, Complexes] = {
            "lag": lagged,
            "lead": lagged.conj(),
            "radians": np.abs(lagged) * np.exp(-1j * written) * _ROWS_OF_THE_FILE,
        }

    def inferred(self, method: str) -> Admittance:
        return _inferred(tuple(self.waves), self.tides.air, method)

    @cached_property
    def to_earth_fixed(self) -> Floats | None:
        """[site, x y z, up north east], if every site has a position."""
        lon, lat = np.radians([[site.lon, site.lat] for site in self.tides.sites]).T
        up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
        east = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], axis=1)
        return np.stack([up, np.cross(up, east), east], axis=2) if np.isfinite(up).all() else None


class Emulator:
    """The displacements of a table's sites at some epochs, under any behaviour."""

    def __init__(self, table: Table, epochs: Epochs) -> None:
        self.table, self.epochs = table, epochs
        self.years = julian_years(epochs.tai)
        tai = -utc_minus_tai(epochs.tai)
        #: Seconds by which each time scale is ahead of UTC.
        self.ahead = {"GPS time": tai - _TAI_MINUS_GPS, "TAI": tai, "TT": tai + TT_MINUS_TAI}
        self._summers: dict[str, LineSum] = {}
        self._sums: dict[object, Complexes] = {}

    def _arguments(self, behaviour: Behaviour) -> Floats:
        late = np.zeros(len(self.years))
        if behaviour.clock:
            late += self.ahead[behaviour.clock[0]] * behaviour.clock[1]
        for epoch, seconds in behaviour.displaced:
            late[epoch] += seconds
        arguments = self.epochs.arguments + np.outer(late, DIRECTIONS["clock"])
        if shift := behaviour.shift:
            arguments += np.outer(shift.offset + shift.rate * self.years, DIRECTIONS[shift.direction])
        return np.asarray(arguments * [1, 1, 1, 1, -1 if behaviour.node_reversed else 1, 1])

    def _line_sums(self, method: str, arguments: Floats) -> Complexes:
        if method not in self._summers:
            admittance = self.table.inferred(method)
            self._summers[method] = LineSum(admittance.lines, admittance.matrix)
        cos, sin = self._summers[method](arguments).transpose(1, 2, 0)
        sums = cos + 1j * sin
        if method == "nodal-twice":
            sums *= self._line_sums("nodal", arguments) / self._line_sums("none", arguments)
        return np.asarray(sums)

    def factors(self, behaviour: Behaviour) -> Complexes:
        """[time, wave]: exp(i (theta + chi)) of eq. 7.16, with the wave's share of each minor line."""
        key = behaviour.minor_lines, behaviour.node_reversed, behaviour.clock, behaviour.shift, behaviour.displaced
        if key not in self._sums:
            self._sums[key] = self._line_sums(behaviour.minor_lines, self._arguments(behaviour))
        biases = self.table.biases.copy()
        for wave, degrees in behaviour.turns:
            biases[wave] += degrees
        factors = self._sums[key] * np.exp(1j * math.pi / 180 * biases)
        factors[:, list(behaviour.absent)] = 0
        return np.asarray(factors)

    def amplitudes(self, behaviour: Behaviour) -> Complexes:
        """[site, wave, component], as the program has them."""
        columns = list(range(len(self.table.waves)))
        for first, second in behaviour.exchanged:
            columns[first], columns[second] = columns[second], columns[first]
        values = self.table.amplitudes[behaviour.phases][:, columns]
        if behaviour.earth_fixed and self.table.to_earth_fixed is not None:
            values = np.einsum("sxc,swc->swx", self.table.to_earth_fixed, values)
        sources, signs = behaviour.components
        return np.asarray(values[:, :, list(sources)] * signs * behaviour.scale)

    def displacements(self, behaviour: Behaviour) -> Floats:
        """[time, site, component], in metres."""
        return np.tensordot(self.factors(behaviour), self.amplitudes(behaviour), (1, 1)).real

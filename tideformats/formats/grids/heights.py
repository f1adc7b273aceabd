"""From a grid file's numbers to heights in metres, with a refusal or a warning for what cannot be a tide."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Booleans
from tideformats.conventions.surface import METRES
from tideformats.errors import TideError, warn
from tideformats.formats.grids.stored import GridLayout, StoredGrids
from tideformats.model import names
from tideformats.model.grid import Grid, Values

_LARGEST = 30.0  # metres; the Bay of Fundy has 6
_TURN = math.tau + 0.01
_LEADING_WAVES = [names.resolve(name) for name in ("M2", "S2", "N2", "K1", "O1")]
# What people write for land: nines, a large power of ten, or the end of an integer's range.
_FILL_LIKE = re.compile(r"-99|-?(999+|99+\.9+|1e\+\d+|1000000*|3276[678]|6553[45]|2\.14748e\+09)")

_USUAL_FILLS = (999.0, -999.0, 9999.0, -9999.0)


@dataclass(frozen=True)
class Decoder:
    """How a wave's two arrays are understood."""

    metres: float
    #: 0 for amplitude and phase. Otherwise the sign of the imaginary part.
    sign: int
    #: Of lag, for one unit of the phase.
    radians: float
    #: Values of either array that mean land, although the file does not say so.
    fills: tuple[tuple[float, ...], tuple[float, ...]] = ((), ())

    def __call__(self, first: Values, second: Values) -> tuple[Values, Booleans]:
        """A cos G and A sin G in metres, with zero on land; and where the file has a value."""
        known = np.isfinite(first) & np.isfinite(second)
        for values, fills in zip((first, second), self.fills, strict=True):
            for fill in fills:
                known &= values != fill
        first, second = np.where(known, first, 0), np.where(known, second, 0)
        if self.sign:
            pair = np.array((first, self.sign * second)) * self.metres
        else:
            lag = second * self.radians
            pair = np.array((np.cos(lag), np.sin(lag))) * (first * self.metres)
        if (largest := np.abs(pair).max(initial=0)) > _LARGEST:
            raise TideError(f"the amplitude reaches {largest:.4g} m\n  Check the grid's unit and its fill value.")
        return pair, known


def _metres(stored: StoredGrids, layout: GridLayout) -> float:
    stated = (layout.unit or stored.unit).strip().lower()
    unit = re.sub("met(er|re)s?$", "m", stated).replace("centi", "c").replace("milli", "m")
    if unit not in METRES:
        cause = f"is in {stated!r}, which is no water height" if stated else "states no unit"
        raise TideError(f"{stored.heights} {cause}\n  If it is one, give --grid-unit m, cm or mm.")
    return METRES[unit]


def _phase_unit(stored: StoredGrids, layout: GridLayout) -> str:
    """'degrees' or 'radians'. Empty if neither the file nor the user says."""
    stated = (layout.phase_unit or stored.phase_unit).strip().lower()
    if re.search("deg|\u00b0", stated):
        return "degrees"
    if stated.startswith("rad"):
        return "radians"
    if stated not in ("", "1", "-", "none"):
        raise TideError(f"the phase is in {stated!r}\n  If it is an angle, give --phase-unit degrees or radians.")
    return ""


def _direction(stored: StoredGrids, layout: GridLayout, name: str) -> int:
    """1 for lags, and -1 for leads."""
    for label in stored.phase_labels:
        if re.search(r"(?i)(?<![a-z])(local|kappa)(?![a-z])", label) and not re.search("(?i)greenwich", label):
            raise TideError(f"the phases are labelled {label!r}\n  Refer them to Greenwich first.")
        is_lead = re.search(r"(?i)(?<![a-z])leads?(?![a-z])", label) and not re.search("(?i)lag", label)
        if is_lead and not layout.phase_lead:
            warn(f"{name}: the phases are labelled {label!r}, so the lags are taken as minus these")
            return -1
    return -1 if layout.phase_lead else 1


def _extremes(values: Values) -> tuple[float, float]:
    """NaN if there is no value."""
    return float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))


def _unstated_fills(values: Values, low: float, high: float) -> tuple[float, ...]:
    """Values that look like a fill and stand apart or are common; or that are alone far outside low to high."""
    extremes = _extremes(values)
    found = []
    for value in {*extremes, *(fill for fill in _USUAL_FILLS if extremes[0] < fill < extremes[1])}:
        looks_like_one = _FILL_LIKE.fullmatch(f"{value:g}") is not None
        is_outside = value < 2 * low or value > 2 * high
        if not (looks_like_one or is_outside):
            continue
        count, others = np.count_nonzero(values == value), np.isfinite(values) & (values != value)
        least, most = values.min(where=others, initial=math.inf), values.max(where=others, initial=-math.inf)
        is_alone = is_outside and low <= least <= most <= high
        stands_apart = count > 1 and not least - abs(least) / 10 <= value <= most + abs(most) / 10
        is_possible_phase = math.isfinite(high) and low <= value <= high
        is_marked = looks_like_one and (stands_apart or count > max(values.size / 100, 3)) and not is_possible_phase
        if is_alone or (is_marked and least <= most and (least or most)):
            found.append(value)
    return tuple(found)


def _radians(unit: str, phases: Values, layout: GridLayout, name: str) -> float:
    """For one unit of the phase, once the values bear the unit out."""
    low, high = _extremes(phases)
    largest = max(-low, high)
    if largest > (3600 if unit != "radians" else 20 * _TURN):
        advice = "Check their unit, scale and fill value; see --phase-unit."
        raise TideError(f"the phases reach {largest:.4g} {unit or 'degrees'}\n  {advice}")
    if unit != "radians" and 0 < largest <= _TURN and not layout.phase_unit:
        advice = "--phase-unit radians or --phase-unit degrees"
        cause = f"the phases all lie between {low:.3g} and {high:.3g}, as radians do"
        if not unit and high - low > 1:
            raise TideError(f"{cause}, and state no unit\n  Give {advice}.")
        if not unit or high - low > 3:
            warn(f"{name}: {cause}, but are taken as degrees; to settle it, give {advice}")
    return 1.0 if unit == "radians" else math.pi / 180


def _check_amplitudes(amplitudes: Values, phases: Values) -> None:
    low, high = _extremes(amplitudes)
    if low < -0.05 * abs(high):  # Interpolation may leave small ones.
        raise TideError(f"the amplitudes fall to {low:.4g}\n  Check the variable, and its fill value.")
    at_top = amplitudes == high
    if 0.05 < at_top.mean() < 1 and np.unique(phases[at_top]).size == 1:
        others = amplitudes[np.isfinite(amplitudes) & ~at_top]
        if np.unique(others[:: others.size // 10_000 + 1]).size > 20 and 3 * others.max() < high:
            raise TideError(
                f"{at_top.mean():.0%} of the nodes have the amplitude {high:g} and one phase, as land would\n"
                "  If that is the fill value, state it in the file."
            )


def is_described(stored: StoredGrids, layout: GridLayout) -> bool:
    """Whether the file states its units and its fill value, so that a few cells can be read without the rest."""
    return stored.states_fill and bool(stored.sign or _phase_unit(stored, layout))


def decoder(stored: StoredGrids, layout: GridLayout, name: str, values: tuple[Values, Values] | None) -> Decoder:
    """From what the file states and, if they are given, from all of a wave's values. Their fills become NaN."""
    metres, direction = _metres(stored, layout), _direction(stored, layout, name)
    unit = "" if stored.sign else _phase_unit(stored, layout)
    radians = 1.0 if unit == "radians" else math.pi / 180
    if values is None:
        return Decoder(metres, direction * stored.sign, direction * radians)
    turn = _TURN if unit == "radians" else 361
    ranges = [(-math.inf, math.inf)] * 2 if stored.sign else [(0, math.inf), (-turn, turn)]
    fills = _unstated_fills(values[0], *ranges[0]), _unstated_fills(values[1], *ranges[1])
    if marks := sorted({*fills[0], *fills[1]}):
        land = np.isin(values[0], fills[0]) | np.isin(values[1], fills[1])
        values[0][land] = values[1][land] = np.nan
        warn(
            f"{name}: {np.count_nonzero(land):,} nodes hold {' or '.join(f'{mark:g}' for mark in marks)}, which is no "
            "tide, and count as land, although the file states no such fill value"
        )
    if not stored.sign:
        _check_amplitudes(*values)
        values[1][np.isnan(values[0])] = np.nan
        radians = _radians(unit, values[1], layout, name)
    return Decoder(metres, direction * stored.sign, direction * radians, fills)


def warn_if_unlike_an_ocean(grid: Grid) -> None:
    """A main wave of the world's ocean is decimetres high, and mostly follows the Moon or the Sun westward."""
    if not grid.sea.any():
        warn(f"{grid.source}: {names.describe(grid.wave)} has no value but land or zero")
    elif grid.wave in _LEADING_WAVES and np.ptp(grid.longitude) > 320 and np.ptp(grid.latitude) > 140:
        rows, columns = (slice(None, None, axis.size // 200 + 1) for axis in (grid.latitude, grid.longitude))
        heights = grid.in_phase[rows, columns] + 1j * grid.quadrature[rows, columns]  # A exp(i G)
        latitude, order = np.radians(grid.latitude[rows]), grid.wave.tau
        weights = np.cos(latitude) ** (1 + order) * np.sin(latitude) ** (2 - order)  # area times P_2m
        turns = np.exp(1j * order * np.radians(grid.longitude[columns]))
        westward, eastward = abs(weights @ heights @ turns), abs(weights @ heights @ turns.conj())
        if eastward > 1.5 * westward and eastward > 0.01 * np.abs(weights) @ np.abs(heights).sum(axis=1):
            warn(
                f"{grid.source}: {names.describe(grid.wave)} runs eastward, against the tide-generating force; "
                "if the file holds phase leads, and not lags, give --phase-lead"
            )
        if (largest := np.abs(heights).max()) < 0.03:
            warn(
                f"{grid.source}: {names.describe(grid.wave)} reaches only {100 * largest:.2g} cm; "
                "check the grid's unit, and that it is the ocean tide"
            )

"""What kind of series in time an error is: constant, drifting, stepping, at a few epochs, or scatter."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from functools import cache

import numpy as np

from conformance.diagnosis.fit import rms
from conformance.diagnosis.observation import Observation
from tideformats.arrays import Floats
from tideformats.errors import listed


class Shape(Enum):
    CONSTANT = "is constant"
    DRIFTING = "drifts"
    FEW_EPOCHS = "is there at some epochs only"
    STEPPING = "steps between a few values"
    BY_CALENDAR = "follows the date or the time of day"
    SCATTER = "scatters from epoch to epoch"
    IRREGULAR = "is irregular"


def calendar_terms(seen: Observation) -> Floats:
    """``[term, time]``: the parts of an epoch that a program handles one by one."""
    times = seen.epochs.times
    cuts = [times.astype(f"M8[{unit}]") for unit in ("Y", "M", "D", "h", "m")]
    parts = [(finer - coarser).astype(np.float64) for coarser, finer in zip(cuts, [*cuts[1:], times], strict=True)]
    return np.array([*parts, (seen.utc_days + 0.5) % 1, seen.leap_seconds, seen.ut1_minus_utc])


def _left_by(terms: Floats, errors: Floats) -> float:
    """The share of the errors' variation that a sum of these terms does not give."""
    terms = terms - terms.mean(axis=1, keepdims=True)
    terms = terms / (rms(terms, 1)[:, None] + 1e-300)
    varying = errors - errors.mean()
    return float(rms(varying - np.linalg.lstsq(terms.T, varying, 1e-9)[0] @ terms) / rms(varying))


def shape_of(seen: Observation, errors: Floats) -> Shape:
    largest = np.abs(errors).max()
    if np.std(errors) <= 0.02 * abs(np.mean(errors)):
        return Shape.CONSTANT
    if np.mean(np.abs(errors) < 0.01 * largest) > 0.4:
        return Shape.FEW_EPOCHS
    gaps = np.diff(np.sort(errors))
    if errors.size > 12 and np.sort(gaps)[-3:].sum() > 0.9 * np.ptp(errors):
        return Shape.STEPPING
    if errors.size < 24:
        return Shape.IRREGULAR
    smooth = (seen.years - seen.years.mean()) ** np.arange(1, 5)[:, None]
    if _left_by(smooth, errors) < 0.3:
        return Shape.DRIFTING
    if _left_by(np.vstack([smooth, calendar_terms(seen)]), errors) < 0.5:
        return Shape.BY_CALENDAR
    is_centred = abs(np.mean(errors)) < 2.5 * np.std(errors)
    return Shape.SCATTER if is_centred and _left_by(smooth, errors) > 0.6 else Shape.IRREGULAR


def described(seen: Observation, errors: Floats, unit: str) -> str:
    """Such as 'drifts, from -3 to 12 s'."""
    shape = shape_of(seen, errors)
    if shape is Shape.CONSTANT:
        return f"{shape.value}, {np.median(errors):+.6g} {unit}"
    text = f"{shape.value}, from {errors.min():+.4g} to {errors.max():+.4g} {unit}"
    if shape is Shape.FEW_EPOCHS:
        when = seen.epochs.times[np.abs(errors) >= 0.01 * np.abs(errors).max()].astype("M8[s]")
        text += f" ({listed(list(map(str, when)), 4)})"
    return text


def narrowed(choices: Floats, cost: Callable[[float], float]) -> float:
    """The best of some rising choices, by ever finer scans. The cost must have one valley."""
    cost = cache(cost)
    low, high = 0, len(choices) - 1
    while True:
        places = np.unique(np.linspace(low, high, 5).round().astype(int)).tolist()
        best = int(np.argmin([cost(float(choices[place])) for place in places]))
        if high - low <= 4:
            return float(choices[places[best]])
        low, high = places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)]

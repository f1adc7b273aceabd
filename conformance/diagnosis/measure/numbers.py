"""The file's numbers as the program has them, the way of each column into the result, and each coefficient's gain."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from conformance.diagnosis.fit import Comparison, once, projection, rms
from conformance.diagnosis.measure.waves import solved
from conformance.diagnosis.steps import Step
from tideformats.arrays import Booleans, Floats, packed_size


class Numbers(NamedTuple):
    values: Floats
    remainder: Floats


@once
def numbers_used(comparison: Comparison) -> Numbers | None:
    """``[wave, column, nm]``, from the way each coefficient varies in time. The epochs must tell the waves apart."""
    seen, emulation = comparison.seen, comparison.emulation
    count = len(seen.waves)
    if seen.is_track or not seen.model or len(seen.epochs) < 2 * count + 2:
        return None
    design = np.vstack([emulation.factors.real, -emulation.factors.imag]).T
    change, _, _, strengths = np.linalg.lstsq(design, np.nan_to_num(comparison.remainder))
    if strengths.min() < 1e-3 * strengths.max():
        return None
    scale = comparison.scale * emulation.gains
    extra = (change[:count] + 1j * change[count:]).reshape(count, 2, -1) / np.where(scale != 0, scale, np.inf)
    patterns = seen.columns.patterns(seen.columns.numbers)
    first = packed_size(seen.degrees[0] - 1)
    patterns[..., first:] = (emulation.patterns + extra)[..., : patterns.shape[2] - first]
    return Numbers(seen.columns.numbers_behind(patterns), comparison.remainder - design @ change)


@once
def column_mixing(comparison: Comparison) -> Numbers | None:
    """``[used as, column]``: how much of each column of the file enters the sum in the place of each."""
    seen, emulation = comparison.seen, comparison.emulation
    if not seen.model or comparison.remainder.size < 40:
        return None
    numbers = emulation.changed(Step.NUMBERS, seen.columns.numbers)
    design = np.zeros((4, 4, *comparison.remainder.shape))
    for place, column in np.ndindex(4, 4):
        moved = np.zeros_like(numbers)
        moved[:, place] = numbers[:, column]
        patterns = seen.judged(emulation.changed(Step.PATTERNS, seen.columns.patterns(moved))) * emulation.gains
        total = emulation.summed(emulation.factors, comparison.scaled(emulation.responses_to(patterns)))
        design[place, column] = total.reshape(len(total), -1)
    change, remainder = solved(comparison, design.reshape(16, *design.shape[2:]))
    return Numbers(np.eye(4) + change.reshape(4, 4), remainder)


class Gains(NamedTuple):
    #: For each channel, the program's result over the emulated one.
    values: Floats
    #: The channels in which the emulated part is large enough for its gain to show.
    shown: Booleans


@once
def channel_gains(comparison: Comparison) -> Gains:
    part = comparison.emulation.scaled_part * comparison.weights
    return Gains(projection(comparison.target, part), (rms(part, (0, 1)) > 1e-4) & comparison.seen.present)

"""The sum over tidal lines, with six sines and cosines per epoch in place of one pair per line."""

from __future__ import annotations

import numpy as np

from synthesis.harmonics.strips import aligned_zeros
from synthesis.kernels.compiling import kernel
from synthesis.kernels.lanes import LANES, fma, load, splat, store
from tideformats.arrays import Floats, Integers


@kernel()
def _line_sums(
    arguments: Floats,
    lines: Integers,
    starts: Integers,
    rows: Integers,
    weights: Floats,
    powers: Floats,
    sums: Floats,
    out: Floats,
) -> None:
    width = powers.shape[1]
    top = width // 2
    for first in range(0, arguments.shape[0], LANES):
        count = min(LANES, arguments.shape[0] - first)
        for j in range(6):
            for lane in range(count):
                powers[j, top + 1, 0, lane] = np.cos(arguments[first + lane, j])
                powers[j, top + 1, 1, lane] = np.sin(arguments[first + lane, j])
            middle = (j * width + top) * 2 * LANES
            cos, sin = load(powers, middle + 2 * LANES), load(powers, middle + 3 * LANES)
            re, im = splat(1.0), splat(0.0)
            for k in range(1, top + 1):
                re, im = re * cos - im * sin, fma(re, sin, im * cos)
                store(powers, middle + 2 * k * LANES, re)
                store(powers, middle + (2 * k + 1) * LANES, im)
                store(powers, middle - 2 * k * LANES, re)
                store(powers, middle + (1 - 2 * k) * LANES, im * -1.0)
        for at in range(0, sums.size, LANES):
            store(sums, at, splat(0.0))
        for line in range(lines.shape[0]):
            re, im = splat(1.0), splat(0.0)
            for j in range(6):
                if lines[line, j]:
                    at = (j * width + top + lines[line, j]) * 2 * LANES
                    cos, sin = load(powers, at), load(powers, at + LANES)
                    re, im = re * cos - im * sin, fma(re, sin, im * cos)
            for entry in range(starts[line], starts[line + 1]):
                at = rows[entry] * 2 * LANES
                store(sums, at, fma(re, weights[entry], load(sums, at)))
                store(sums, at + LANES, fma(im, weights[entry], load(sums, at + LANES)))
        for wave in range(out.shape[0]):
            for phase in range(2):
                for lane in range(count):
                    out[wave, phase, first + lane] = sums[wave, phase, lane]


def line_sums(arguments: Floats, lines: Integers, sparse: tuple[Integers, Integers, Floats], out: Floats) -> None:
    """out[wave, cos or sin, time]. ``sparse`` holds where each line's entries start, their rows, and their values."""
    top = int(np.abs(lines).max(initial=1))
    powers = aligned_zeros(6, 2 * top + 1, 2, LANES)  # exp(i k argument), for k from -top to top
    powers[:, top, 0] = 1.0
    arguments = np.require(arguments, np.float64, ["C", "W"])
    _line_sums(arguments, lines, *sparse, powers, aligned_zeros(len(out), 2, LANES), out)

"""The sum over tidal lines, with six sines and cosines per epoch in place of one pair per line."""

from __future__ import annotations

import numpy as np
from numba import njit

from synthesis.kernels.lanes import LANES, fma, load, splat, store
from tideformats.arrays import Floats, Integers


@njit(cache=True, nogil=True)
def line_sums(
    arguments: Floats, lines: Integers, starts: Integers, rows: Integers, weights: Floats, out: Floats
) -> None:
    """out[wave, cos or sin, time], from a matrix whose column f is ``starts[f]`` to ``starts[f + 1]``."""
    top = max(1, int(np.abs(lines).max()))
    width = 2 * top + 1
    powers = np.zeros((6, width, 2, LANES))  # exp(i k argument), for k from -top to top
    powers[:, top, 0] = 1.0
    sums = np.empty((out.shape[0], 2, LANES))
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
        sums[:] = 0.0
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

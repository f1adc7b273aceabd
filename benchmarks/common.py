"""Timing, and the models and the track that the benchmarks share."""

import os
import subprocess
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import tideformats
from synthesis.orbits.elements import SATELLITES
from synthesis.orbits.oblate import propagate
from tideformats.arrays import degrees_orders
from tideformats.model.matrix import Admittance

warnings.simplefilter("ignore", tideformats.TideWarning)

FES2004 = Path(__file__).parents[2] / "shared" / "data" / "stokes" / "fes2004_Cnm-Snm.dat"
# The child reports its own peak, since a fork's rusage starts from the parent's.
_PEAK = "import sys, tideformats.cli as c; assert not c.run(sys.argv[1:]); print(open('/proc/self/status').read())"


def peak_megabytes(*words, **environment):
    command = [sys.executable, "-c", _PEAK, *map(str, words)]
    status = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True)
    return int(status.stdout.split("VmHWM:")[1].split()[0]) / 1024


def race(*functions, rounds=5):
    """The best time of each, in seconds. They take turns, so that a slow spell of the machine hits all."""
    best = [np.inf] * len(functions)
    for _ in range(rounds + 1):
        for place, function in enumerate(functions):
            time.sleep(0.1)  # until the idle threads of BLAS, or of Java, have stopped spinning
            start = time.perf_counter()
            function()
            best[place] = min(best[place], time.perf_counter() - start)
    return best


def generated(waves, lines, degree):
    """Random coefficients on the largest lines of the potential, with a linear admittance of that many lines."""
    catalogue = tideformats.read_catalogue().amplitudes
    largest = sorted((key for key in catalogue if key[0] < 4 and any(key[1])), key=lambda key: -abs(catalogue[key]))
    chosen = [line for _, line in largest if not line.node and not line.has_letters][:waves]
    n, m = degrees_orders(degree)
    values = np.random.default_rng(0).normal(size=(waves, 2, 2, n.size)) * 1e-10 / (n + 1) ** 2
    values[:, :, 1, m == 0] = 0
    model = tideformats.TideModel([tideformats.Wave(line, degree) for line in chosen], values)
    if lines == waves:
        return model
    full = tideformats.with_admittance(model.truncated(2), "linear", threshold=1e-5).admittance
    own = np.array([line in chosen for line in full.lines])
    kept = np.sort(np.argsort(-np.abs(full.matrix).sum(axis=0) - 1e9 * own)[:lines])
    return model.edited("generated", admittance=Admittance([full.lines[i] for i in kept], full.matrix[:, kept]))


def track(count=2880):
    """GRACE's orbit at 30 s, from 2008-07-03."""
    inertial = propagate(SATELLITES["grace"].state(), 10.0, 3 * count)[::3, :3]
    level = (inertial[:, 0] + 1j * inertial[:, 1]) * np.exp(-7.292115e-5j * 30 * np.arange(count))
    times = np.datetime64("2008-07-03", "ns") + np.arange(count) * np.timedelta64(30, "s")
    return times, np.stack([level.real, level.imag, inertial[:, 2]], axis=1)


def table(headings, rows):
    """As Markdown, row by row as they are measured."""
    print("\n| " + " | ".join(headings) + " |\n|" + "---|" * len(headings))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)

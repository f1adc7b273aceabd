"""Synthesis beside Orekit's direct evaluation and a bare BLAS product, in microseconds per epoch."""

import tempfile
from pathlib import Path

import jpype
import numpy as np
from common import FES2004, generated, race, table, track
from threadpoolctl import threadpool_limits

import tideformats
from conformance.adapters import orekit
from synthesis import Synthesizer
from tideformats.model.reference import GM

TIMES, POINTS = track()
HEADINGS = [
    *("model", "acceleration: Orekit", "ours, 1 thread", "ours", "ratio"),
    *("coefficients: Orekit", "ours, cold memory", "ours, 1 thread", "ours", "ratio", "BLAS", "ours / BLAS"),
    *("one at a time: acceleration()", "stepper", "ratios", "gradient", "difference"),
]


def compare(label, model, folder):
    """Orekit has no admittance, so it gets the main waves alone, and less work than we do."""
    plain = tideformats.with_admittance(model, "none")
    tideformats.write(plain, folder / "model.dat", "iers-stokes", force=True)
    field = orekit.ocean_tides(orekit.read_waves(folder / "model.dat", model.max_degree))
    force = orekit.java().forces.gravity.HolmesFeatherstoneAttractionModel(
        orekit.java().frames.FramesFactory.getGCRF(), field
    )
    few = 2880 if model.max_degree <= 100 else 240  # Orekit's time per epoch does not depend on their number.
    vector = jpype.JPackage("org").hipparchus.geometry.euclidean.threed.Vector3D
    dates, places = orekit.dates(TIMES[:few], "gps"), [vector(*point) for point in POINTS[:few].tolist()]
    tides, single = Synthesizer(model), Synthesizer(model, threads=1)
    count = 2880 if model.max_degree <= 180 else 720
    factors, basis = np.ones((count, 2 * len(model.waves))), np.ones((2 * len(model.waves), 2 * tides.indices[0].size))
    step = tides.stepper(TIMES[0], "gps")

    def theirs():
        return [force.gradient(date, place, GM) for date, place in zip(dates, places, strict=True)]

    def on_one_thread():
        with threadpool_limits(1):
            tides.stokes(TIMES[:count], "gps")

    def their_coefficients():
        for date in dates:
            field.onDate(date)

    runs = [
        (theirs, few),
        (lambda: single.acceleration(TIMES, POINTS, "gps"), 2880),
        (lambda: tides.acceleration(TIMES, POINTS, "gps"), 2880),
        (their_coefficients, few),
        # A virtual machine takes back idle memory. Whatever fills a large array first pays to get it again.
        (lambda: tides.stokes(TIMES[:count], "gps"), count),
        (on_one_thread, count),
        (lambda: tides.stokes(TIMES[:count], "gps"), count),
        (lambda: factors @ basis, count),
        (lambda: [tides.acceleration(t, p, "gps") for t, p in zip(TIMES[:few], POINTS, strict=False)], few),
        (lambda: [step(30.0 * i, POINTS[i]) for i in range(few)], few),
        (lambda: tides.gradient(TIMES, POINTS, "gps"), 2880),
    ]
    seconds = race(*(run for run, _ in runs), rounds=4 if model.max_degree <= 100 else 1)
    a, a1, a2, c, cold, c1, c2, blas, call, stepped, gradient = (
        1e6 * s / epochs for s, (_, epochs) in zip(seconds, runs, strict=True)
    )
    expected = np.array([list(row) for row in theirs()])
    ours = Synthesizer(plain).acceleration(TIMES[:few], POINTS[:few], "gps")
    difference = np.abs(ours - expected).max() / np.abs(expected).max()
    numbers = [f"{value:.1f}" for value in (a, a1, a2, a / a2, c, cold, c1, c2, c / c2, blas, c2 / blas)]
    numbers += [f"{call:.1f}", f"{stepped:.1f}"]
    return [label, *numbers, f"{a / call:.1f}, {a / stepped:.1f}", f"{gradient:.1f}", f"{difference:.0e}"]


def cases():
    if FES2004.exists():
        fes = tideformats.read(FES2004)
        yield "FES2004, degree 20", fes.truncated(20)
        yield "FES2004, degree 100", fes
        yield "FES2004, 351 lines, degree 100", tideformats.with_admittance(fes, "linear")
    for size in ((18, 18, 20), (18, 18, 100), (34, 361, 180), (57, 435, 360)):
        yield "{} waves, {} lines, degree {}".format(*size), generated(*size)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        table(HEADINGS, (compare(label, model, Path(folder)) for label, model in cases()))

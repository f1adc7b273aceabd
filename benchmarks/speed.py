"""Synthesis beside Orekit's direct evaluation and a bare BLAS product, in microseconds per epoch."""

import tempfile
from functools import partial
from pathlib import Path

import jpype
import numpy as np
from common import FES2004, generated, race, table, track
from threadpoolctl import threadpool_limits

import tideformats
from conformance.adapters import orekit
from synthesis import Synthesizer
from synthesis.evaluation.points import cores
from tideformats.model.reference import GM

TIMES, POINTS = track()


class Case:
    """One model, in our hands and in Orekit's. Orekit has no admittance, so it gets less work than we do."""

    def __init__(self, label, model, folder):
        self.label, self.model, self.tides = label, model, Synthesizer(model, compiled=True)
        plain = tideformats.with_admittance(model, "none")
        tideformats.write(plain, folder / "model.dat", "iers-stokes", force=True)
        self.field = orekit.ocean_tides(orekit.read_waves(folder / "model.dat", model.max_degree))
        frame = orekit.java().frames.FramesFactory.getGCRF()
        self.force = orekit.java().forces.gravity.HolmesFeatherstoneAttractionModel(frame, self.field)
        is_small = model.max_degree <= 100
        self.rounds = 12 if model.max_degree <= 20 else 3 if is_small else 2
        self.few = 2880 if is_small else 30  # Orekit's time per epoch does not depend on their number.
        vector = jpype.JPackage("org").hipparchus.geometry.euclidean.threed.Vector3D
        self.dates = orekit.dates(TIMES[: self.few], "gps")
        self.places = [vector(*point) for point in POINTS[: self.few].tolist()]
        expected = np.array([list(row) for row in self.their_accelerations()])
        ours = Synthesizer(plain).acceleration(TIMES[: self.few], POINTS[: self.few], "gps")
        self.difference = np.abs(ours - expected).max() / np.abs(expected).max()

    def their_accelerations(self):
        gradient = self.force.gradient
        return [gradient(date, place, GM) for date, place in zip(self.dates, self.places, strict=True)]

    def their_coefficients(self):
        for date in self.dates:
            self.field.onDate(date)

    def microseconds(self, theirs, *ours, count=2880):
        seconds = race(theirs, *ours, rounds=self.rounds)
        return [1e6 * seconds[0] / self.few, *(1e6 * each / count for each in seconds[1:])]

    def along_the_track(self, **options):
        return partial(Synthesizer(self.model, **options).acceleration, TIMES, POINTS, "gps")


def accelerations(case):
    theirs, plain, single, ours, gradient = case.microseconds(
        case.their_accelerations,
        case.along_the_track(compiled=False) if case.model.max_degree <= 180 else lambda: None,
        case.along_the_track(compiled=True, threads=1),
        case.along_the_track(compiled=True),
        partial(case.tides.gradient, TIMES, POINTS, "gps"),
    )
    numbers = [f"{value:.1f}" for value in (theirs, plain, single, ours, theirs / ours, gradient)]
    return case.label, *("" if number == "0.0" else number for number in numbers), f"{case.difference:.0e}"


def coefficients(case):
    count, rows = 2880 if case.model.max_degree <= 180 else 720, 2 * len(case.model.waves)
    stokes, size = partial(case.tides.stokes, TIMES[:count], "gps"), case.tides.indices[0].size
    factors, basis, out = np.ones((count, rows)), np.ones((rows, 2 * size)), np.ones((2, count, size))

    def on_one_thread():
        with threadpool_limits(1):
            stokes()

    # A virtual machine takes back idle memory. Whatever fills a large array first pays to get it again.
    runs = partial(stokes, out=out), stokes, on_one_thread, stokes, lambda: factors @ basis
    theirs, reused, cold, single, ours, blas = case.microseconds(case.their_coefficients, *runs, count=count)
    return case.label, *(f"{value:.1f}" for value in (theirs, single, ours, theirs / ours, ours / blas, cold, reused))


def single_epochs(case):
    """Each with its epochs and positions made beforehand, as Orekit has them."""
    times, points, seconds = list(TIMES), list(POINTS), (30.0 * np.arange(len(TIMES))).tolist()
    acceleration, step = case.tides.acceleration, case.tides.stepper(TIMES[0], "gps")
    theirs, called, stepped = case.microseconds(
        case.their_accelerations,
        lambda: [acceleration(time, point, "gps") for time, point in zip(times, points, strict=True)],
        lambda: [step(second, point) for second, point in zip(seconds, points, strict=True)],
    )
    return case.label, *(f"{value:.1f}" for value in (theirs, called, stepped, theirs / called, theirs / stepped))


def spread(case):
    """The same ratio in five races, since one alone says little on a shared machine."""
    ours = case.along_the_track(compiled=True, threads=1), case.along_the_track(compiled=True)
    races = np.array([race(case.their_accelerations, *ours, rounds=1) for _ in range(5)])
    for threads, ratios in zip((1, cores()), races[:, 0] / races[:, 1:].T, strict=True):
        yield case.label, 1, threads, f"{ratios.min():.0f} to {ratios.max():.0f}"


def models():
    if FES2004.exists():
        fes = tideformats.read(FES2004)
        for degree in (8, 20, 100):
            yield f"FES2004, degree {degree}", fes.truncated(degree)
        yield "FES2004, 351 lines, degree 100", tideformats.with_admittance(fes, "linear")
    for degree in (8, 20, 100):
        yield f"18 waves, degree {degree}", generated(18, 18, degree)
    for size in ((34, 361, 180), (57, 435, 360)):
        yield "{} waves, {} lines, degree {}".format(*size), generated(*size)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        cases = [Case(label, model, Path(folder)) for label, model in models()]
    batches = [case for case in cases if case.model.max_degree > 20 or case.label == "FES2004, degree 20"]
    usual = next(case for case in cases if case.model.max_degree == 100)
    ours = ["ours, 1 thread", "ours", "times as fast"]
    table(["accelerations", "Orekit", "numpy", *ours, "our gradients", "difference"], map(accelerations, batches))
    table(["accelerations", "Orekit's threads", "ours", "times as fast"], spread(usual))
    table(["coefficients", "Orekit", *ours, "ours / BLAS", "cold memory", "with `out`"], map(coefficients, batches))
    headings = ["one epoch at a time", "Orekit", "`acceleration`", "`stepper`", "times as fast", "and"]
    table(headings, map(single_epochs, cases))

"""The starters beside Orekit's direct evaluation: microseconds of CPU time per acceleration, at degree 100.

A starter's time is that of a long track less that of one epoch, so reading the model does not count. Reading the
track and writing the result do. Orekit's is that of the calling thread alone, after its compiler has warmed up.
"""

import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import jpype
import numpy as np
from common import FES2004, generated, table, track

import tideformats
from conformance.adapters import orekit
from conformance.starters import STARTERS, write_starter

TIMES, POINTS = track()
TOOLS = {"c": "cc", "fortran": "gfortran", "python": sys.executable, "matlab": "octave"}
ROUNDS = 3


def cpu_of_launch(words):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def time_starter(language, folder):
    """Seconds to start and read the model, seconds per epoch, and the accelerations."""
    program = shlex.split(write_starter(folder / language, language))[:-3]
    compiled = not STARTERS[language].interpreter
    if compiled:
        subprocess.run(["make", "-s", "-C", folder / language], check=True)
    if language == "python":
        program[0] = sys.executable
    count, seconds = len(TIMES) if compiled else 480, []
    for epochs in (1, count):
        rows = [f"{TIMES[i].astype('M8[s]')},{x},{y},{z}\n" for i, (x, y, z) in enumerate(POINTS[:epochs].tolist())]
        (folder / "track.csv").write_text("epoch,x,y,z\n" + "".join(rows))
        words = [*program, folder / "set", folder / "track.csv", folder / "result.csv"]
        seconds.append(min(cpu_of_launch(words) for _ in range(ROUNDS if compiled else 1)))
    result = np.loadtxt(folder / "result.csv", delimiter=",", skiprows=1, usecols=(1, 2, 3))
    return seconds[0], (seconds[1] - seconds[0]) / (count - 1), result


def time_orekit(model, folder):
    """Seconds per epoch for coefficients alone and for accelerations, and the accelerations."""
    tideformats.write(model, folder / "model.dat", "iers-stokes")
    field = orekit.ocean_tides(orekit.read_waves(folder / "model.dat", model.max_degree))
    frame = orekit.java().frames.FramesFactory.getGCRF()
    force = orekit.java().forces.gravity.HolmesFeatherstoneAttractionModel(frame, field)
    vector = jpype.JPackage("org").hipparchus.geometry.euclidean.threed.Vector3D
    pairs = list(zip(orekit.dates(TIMES), [vector(*point) for point in POINTS.tolist()], strict=True))
    coefficients = accelerations = np.inf
    for _ in range(ROUNDS + 1):
        start = time.thread_time()
        for date, _ in pairs:
            field.onDate(date)
        middle = time.thread_time()
        result = [force.gradient(date, place, model.gm) for date, place in pairs]
        coefficients, accelerations = min(coefficients, middle - start), min(accelerations, time.thread_time() - middle)
    return coefficients / len(pairs), accelerations / len(pairs), np.array([list(row) for row in result])


def rows(folder):
    """Orekit has no admittance, so all get the main waves alone."""
    model = tideformats.read(FES2004) if FES2004.exists() else generated(18, 18, 100)
    tideformats.write(model, folder / "set", "icgem-matrix")
    coefficients, theirs, expected = time_orekit(model, folder)
    yield "Orekit, coefficients alone", "", f"{1e6 * coefficients:.0f}", "", ""
    yield "Orekit", "", f"{1e6 * theirs:.0f}", "1", ""
    for language, tool in TOOLS.items():
        if shutil.which(tool):
            start, ours, result = time_starter(language, folder)
            difference = np.abs(result - expected[: len(result)]).max() / np.abs(expected).max()
            yield language, f"{start:.2f}", f"{1e6 * ours:.0f}", f"{theirs / ours:.2f}", f"{difference:.0e}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        table(["program", "reading, s", "per epoch, us", "Orekit / this", "difference from Orekit"], rows(Path(name)))

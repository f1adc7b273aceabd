"""Whole commands, from the start of Python to its end, in units of `python -c "import numpy"`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from common import FES2004, generated, peak_megabytes, race, table, track

import tideformats
from synthesis import Synthesizer

ROOT = Path(__file__).parents[1]
TRACK = FES2004.parents[1] / "expected" / "track-gps.csv"
MAIN = "import tideformats.cli; tideformats.cli.main()"


def installed(folder, *, bytecode):
    """A copy of our packages, with Python's own compiled files or without."""
    for package in ("tideformats", "synthesis", "conformance"):
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    if bytecode:
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
    return folder


def run(place, *words):
    """With numba's cache empty, and nothing compiled into it."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", *map(str, words)]
        subprocess.run(command, cwd=place, env=environment, capture_output=True, check=True)
        assert not any(Path(cache).iterdir())


def commands():
    day = ["synth", FES2004, "--track", TRACK, "--scale", "gps", "--quantity", "acceleration", "-o", "a.csv", "--force"]
    sites = ["--sites", ROOT / "fixtures" / "sites.csv", "-o", "sites.blq", "--force"]
    yield "`info` of FES2004", ["info", FES2004]
    yield "`convert` FES2004 to `groops`, as XML", ["convert", FES2004, "fes", "--to", "groops", "--force"]
    yield "the same, as text", ["convert", FES2004, "fes.txt", "--to", "groops", "--force"]
    yield "a day of accelerations at degree 100, to CSV", day
    yield "the same, with 351 lines", [*day, "--admittance", "linear"]
    yield "`loading` of FES2004 at four sites", ["loading", FES2004, *sites]


def everyday(folder):
    places = installed(folder / "bare", bytecode=False), installed(folder / "usual", bytecode=True)
    for label, words in commands():
        runs = (partial(run, place, MAIN, *words) for place in places)
        unit, empty, usual = race(partial(run, folder, "import numpy"), *runs, rounds=4)
        yield label, f"{empty / unit:.1f}", f"{usual / unit:.1f}", f"{usual:.2f} s"


def write_track(path, times, points):
    rows = zip(np.datetime_as_string(times, "s").tolist(), points.tolist(), strict=True)
    path.write_text("epoch,x,y,z\n" + "".join(f"{epoch},{x:.3f},{y:.3f},{z:.3f}\n" for epoch, (x, y, z) in rows))


def timed(function):
    start = time.perf_counter()
    return function(), time.perf_counter() - start


def long_track(folder):
    """A year at 30 s, from a track file to HDF5, beside the same accelerations from arrays to an array."""
    model, (times, points) = generated(34, 361, 180), track(365 * 2880)
    tideformats.write(model, folder / "model.nc")
    write_track(folder / "year.csv", times, points)
    write_track(folder / "tenth.csv", times[: times.size // 10], points[: times.size // 10])

    def synth(name, **environment):
        words = "--track", folder / name, "--quantity", "acceleration", "-o", folder / "series.h5", "--force"
        return timed(partial(peak_megabytes, "synth", folder / "model.nc", *words, **environment))

    cache = {"NUMBA_CACHE_DIR": str(folder / "cache")}
    first, (tenth_peak, again) = synth("tenth.csv", **cache)[1], synth("tenth.csv", **cache)
    tides = Synthesizer(model, compiled=True)
    tides.acceleration(times[:2880], points[:2880])
    kernel = timed(partial(tides.acceleration, times, points))[1]
    peak, whole = synth("year.csv", **cache)
    cold = synth("year.csv", NUMBA_CACHE_DIR=str(folder / "empty"))[1]
    yield "time", f"{whole:.1f} s", f"the kernel alone: {kernel:.1f} s", f"{whole / kernel:.2f}"
    yield "time, compiling first", f"{cold:.1f} s", "the same", f"{cold / kernel:.2f}"
    yield "peak memory", f"{peak:.0f} MB", f"a tenth of the track: {tenth_peak:.0f} MB", f"{peak / tenth_peak:.2f}"
    yield "time for that tenth", f"{again:.1f} s", f"compiling first: {first:.1f} s", f"{again / first:.2f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        if FES2004.exists():
            table(["command", "every cache empty", "as installed", "which is"], everyday(Path(name)))
        table(["a year at 30 s, degree 180, 361 lines", "ours", "against", "ratio"], long_track(Path(name)))

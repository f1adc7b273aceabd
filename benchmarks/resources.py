"""Reading, start-up, scaling and memory, each as a ratio within this run."""

import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pyshtools
from common import FES2004, generated, peak_megabytes, race, table, track

import tideformats
from conformance.adapters import orekit
from synthesis import Synthesizer


def timed(label, ours, against, theirs, rounds=5):
    one, other = race(ours, theirs, rounds=rounds)
    return label, f"{one:.3f} s", f"{against}: {other:.3f} s", f"{one / other:.2f}"


def traced(function):
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return peak


def reading(folder):
    if FES2004.exists():
        read = partial(tideformats.read, FES2004)
        yield timed("read FES2004", read, "Orekit", partial(orekit.read_waves, FES2004, 100), 12)
    tideformats.write(generated(34, 361, 180), folder / "set", "icgem-matrix", digits=13)
    files = list((folder / "set").glob("*.gfc"))
    header = 1 + files[0].read_text().partition("end_of_head")[0].count("\n")

    def bare():
        return [pd.read_csv(file, sep=r"\s+", header=None, skiprows=header) for file in files]

    yield timed(
        "read a set of 68 files, degree 180", partial(tideformats.read, folder / "set"), "pandas.read_csv", bare
    )
    for waves in (12, 120):
        tideformats.write(generated(waves, waves, 100), folder / f"{waves}.dat", "iers-stokes", digits=5)
    large, usual = (partial(tideformats.read, folder / f"{waves}.dat") for waves in (120, 12))
    yield timed("read 618,120 rows", large, "61,812 rows", usual, 12)
    one, other = traced(large), traced(usual)
    yield "memory for 618,120 rows", f"{one:.0f} MB", f"61,812 rows: {other:.0f} MB", f"{one / other:.2f}"


def scaling(folder):
    times, points = track(28_800)
    model = generated(34, 361, 180)
    tides = Synthesizer(model)
    many, few = (partial(tides.acceleration, times[:count], points[:count]) for count in (28_800, 2880))
    yield timed("28,800 accelerations, degree 180", many, "2,880", few, 12)
    tideformats.write(model, folder / "model.nc")
    words = (
        "synth",
        folder / "model.nc",
        "-o",
        folder / "series.h5",
        "--force",
        "--start",
        "2010-01-01",
        "--step",
        "1min",
    )
    one, other = (peak_megabytes(*words, "--end", end) for end in ("2010-01-06", "2010-01-01T12:00"))
    yield (
        "peak, streaming 7,201 epochs of degree 180",
        f"{one:.0f} MB",
        f"721 epochs: {other:.0f} MB",
        f"{one / other:.2f}",
    )
    (folder / "series.h5").unlink()
    command, numpy = [Path(sys.executable).with_name("tideformats"), "--help"], [sys.executable, "-c", "import numpy"]
    start, bare = (partial(subprocess.run, each, capture_output=True, check=True) for each in (command, numpy))
    yield timed("tideformats --help", start, "import numpy", bare)


def grids(folder):
    latitude, longitude = np.linspace(-90, 90, 2881), np.arange(5760) / 16
    parts = np.random.default_rng(0).normal(size=(2, 2881, 5760))
    grid = tideformats.Grid(tideformats.Doodson.parse("255.555"), latitude, longitude, *parts, parts[0] != 0)
    driscoll_healy = [np.asfortranarray(part[:0:-1]) for part in parts]

    def theirs():
        return [pyshtools.expand.SHExpandDH(part, sampling=2, lmax_calc=180) for part in driscoll_healy]

    yield timed(
        "expand a 1/16-degree wave to degree 180", partial(tideformats.expand, [grid], 180), "pyshtools", theirs
    )
    with netCDF4.Dataset(folder / "m2.nc", "w") as file:
        for name, values in (("lat", np.linspace(-90, 90, 5401)), ("lon", np.arange(10_800) / 30)):
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", (name,))[:] = values
        for name, unit in (("amplitude", "cm"), ("phase", "degrees")):
            variable = file.createVariable(name, "f4", ("lat", "lon"))
            variable[:], variable.units = np.random.default_rng(1).random((5401, 10_800), np.float32) * 100, unit
    peak = peak_megabytes("expand", folder / "m2.nc", "-o", folder / "expanded.nc", "--max-degree", 180)
    yield "peak, expanding a 1/30-degree wave", f"{peak:.0f} MB", "", ""


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        table(
            ["task", "ours", "against", "ratio"],
            (row for part in (reading, scaling, grids) for row in part(Path(name))),
        )

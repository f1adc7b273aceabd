"""The time and memory of loading from one wave on a grid of 1/30 degree, at 1,000 sites. It takes minutes."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np
from common import table

import synthesis
import tideformats
from tideformats.grids.harmonics import synthesise

LATITUDE, LONGITUDE = np.linspace(-90, 90, 5401), np.arange(10_800) / 30


def write_wave(path):
    """Schwiderski's M2 on the sea of the shipped mask, in the layout and at the size of FES2022."""
    model, mask = tideformats.read("builtin:schwiderski").select("M2"), tideformats.read_mask()
    centimetres = model.coefficients[0] / 12.174e-11
    with netCDF4.Dataset(path, "w") as file:
        for name, values in (("lat", LATITUDE), ("lon", LONGITUDE)):
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", (name,))[:] = values
        amplitude, phase = (file.createVariable(name, "f4", ("lat", "lon")) for name in ("amplitude", "phase"))
        amplitude.units, phase.units = "cm", "degrees"
        for rows in (slice(first, first + 200) for first in range(0, LATITUDE.size, 200)):
            cos, sin = (synthesise(part, LATITUDE[rows], LONGITUDE.size, 0.0)[0] for part in centimetres)
            amplitude[rows] = np.hypot(cos, sin) * mask.on(LATITUDE[rows], LONGITUDE)
            phase[rows] = np.degrees(np.arctan2(sin, cos))


def write_sites(path):
    lon, sine = np.random.default_rng(0).uniform([-180, -1], [180, 1], (1000, 2)).T
    rows = [f"S{i},{x},{y}\n" for i, (x, y) in enumerate(zip(lon, np.degrees(np.arcsin(sine)), strict=True))]
    path.write_text("name,lon,lat\n" + "".join(rows))


def measured(*words):
    """Seconds on the clock, seconds of CPU, and the peak in GB, of a whole process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "tideformats", *map(str, words)], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6


def rows(folder):
    write_wave(folder / "m2.nc")
    write_sites(folder / "sites.csv")
    first = None
    for degree in (360, 5400):
        result = folder / f"{degree}.blq"
        words = "--sites", folder / "sites.csv", "--max-degree", degree, "--waves", "M2", "-o", result
        clock, cpu, peak = measured("loading", folder / "m2.nc", *words)
        values = synthesis.read_loading(result).coefficients
        first = first or (cpu, values)
        change = 1e3 * np.abs(values - first[1]).max(axis=(1, 2, 3))
        changes = f"{np.median(change):.3f} mm, {change.max():.2f} mm"
        yield degree, f"{clock:.0f} s", f"{cpu:.0f} s", f"{cpu / first[0]:.1f}", f"{peak:.1f} GB", changes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        headings = ["degree", "clock", "CPU", "CPU against degree 360", "peak", "change: median, largest"]
        table(headings, rows(Path(name)))

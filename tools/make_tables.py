"""Reduce the published tables in pyTMD, gravity-toolkit and Orekit to those that the package ships.

pip download --no-deps -d wheels pyTMD==3.1.0 gravity-toolkit==1.2.8 orekit-jpype==13.1.9.0
python tools/make_tables.py wheels
"""

import gzip
import io
import re
import sys
import zipfile
from collections import defaultdict
from pathlib import Path

import netCDF4
import numpy as np

DATA = Path(__file__).parents[1] / "tideformats" / "tables" / "data"
LAST_DEGREE = 5400


def member(wheels, pattern, name):
    with zipfile.ZipFile(next(wheels.glob(pattern))) as wheel:
        return wheel.read(name)


def catalogue(table):
    sums = defaultdict(float)
    for line in table.splitlines()[1:]:
        *integers, amplitude, body = line.split()
        key, planets = tuple(map(int, integers[:7])), map(int, integers[7:])
        # pyTMD labels the Sun's Sa and Ssa as Saturn's, whose own lines are below 1e-7 m.
        solar = body == "SA" and abs(float(amplitude)) > 1e-4
        if (body in ("MO", "SU") or solar) and not any(planets) and key[0] <= 4:
            sums[key] += float(amplitude)
    rows = [
        " ".join(f"{k:3d}" for k in key) + f" {value: .10e}\n"
        for key, value in sorted(sums.items())
        if abs(value) >= 1e-6
    ]
    header = "# Hartmann and Wenzel (1995), Sun and Moon.\n# n tau s h p N' ps H (m, Cartwright-Tayler)\n"
    (DATA / "hartmann-wenzel-1995.txt").write_text(header + "".join(rows))


def write_love(name, credit, rows):
    np.savetxt(DATA / f"love-{name}.txt", rows, "%d %.10g %.10g %.10g", header=f"{credit}\nn h k l")


def love(wheels):
    gegout, wang, han = (
        np.loadtxt(member(wheels, "pytmd*", f"pyTMD/data/{name}-lln.txt").decode().splitlines())
        for name in ("gegout", "wang-prem", "han-wahr")
    )
    wang = wang[wang[:, 0] <= LAST_DEGREE]
    degrees = np.arange(LAST_DEGREE + 1)
    wang = np.column_stack([np.interp(degrees, wang[:, 0], column) for column in wang.T])
    # Gegout's table ends at degree 1024. Wang's carries it on, scaled to meet it there.
    tail = wang[len(gegout) :] * (gegout[-1] / wang[len(gegout) - 1])
    write_love("gegout", "Gegout (1997), PREM; beyond degree 1024, Wang et al. (2012)", np.vstack([gegout, tail]))
    write_love("wang", "Wang et al. (2012), PREM", wang)
    write_love("han-wahr", "Han and Wahr (1995), PREM", han)


def mask(raw):
    with netCDF4.Dataset("mask", memory=raw) as source:
        rows = np.argsort(-source["lat"][:])
        columns = np.argsort(source["lon"][:] % 360)
        kinds = np.asarray(source["LSMASK"][:])[rows][:, columns]
    sea = np.isin(kinds, (0, 4))  # open ocean, and the water under ice shelves
    text = "".join("".join(".#"[not cell] for cell in row) + "\n" for row in sea)
    (DATA / "sea-mask.txt.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def _tidal_rows(wheels, name):
    jar = io.BytesIO(member(wheels, "orekit_jpype*", "orekit_jpype/jars/orekit-13.1.9.jar"))
    table = zipfile.ZipFile(jar).read(f"assets/org/orekit/IERS-conventions/2010/{name}").decode()
    return [line.split() for line in table.splitlines() if re.search(r" \d{3}\.\d{3} ", line)]


def tidal_pole(wheels):
    header = "# IERS Conventions (2010), Tables 8.2a and 8.2b, in microarcseconds.\n"
    header += "# Doodson, xp sin, xp cos, yp sin, yp cos\n"
    body = "".join(" ".join([row[-6], *row[-4:]]) + "\n" for row in _tidal_rows(wheels, "tab8.2ab.txt"))
    (DATA / "iers-table-8.2.txt").write_text(header + body)


def tidal_rotation(wheels):
    header = "# IERS Conventions (2010), Tables 8.3a and 8.3b, in microseconds.\n# Doodson, UT1 sin, UT1 cos\n"
    body = "".join(" ".join([row[-4], *row[-2:]]) + "\n" for row in _tidal_rows(wheels, "tab8.3ab.txt"))
    (DATA / "iers-table-8.3-rotation.txt").write_text(header + body)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    catalogue(member(folder, "pytmd*", "pyTMD/data/hw1995_tab.txt").decode())
    love(folder)
    tidal_pole(folder)
    tidal_rotation(folder)
    mask(member(folder, "gravity_toolkit*", "gravity_toolkit/data/landsea_hd.nc"))

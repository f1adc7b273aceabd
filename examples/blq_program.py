"""A BLQ program in the manner of the textbooks, with one usual mistake. See whether you find it before the kit does.

tideformats conform run --format blq --command 'python examples/blq_program.py {model} {epochs} {output}'
"""

import csv
import sys

import numpy as np

# M2 S2 N2 K2 K1 O1 P1 Q1 Mf Mm Ssa: the multiples of solar time, h, s and p, and the phase bias in degrees.
ARGUMENTS = np.array([
    [2, 2, -2, 0, 0], [2, 0, 0, 0, 0], [2, 2, -3, 1, 0], [2, 2, 0, 0, 0],
    [1, 1, 0, 0, 90], [1, 1, -2, 0, -90], [1, -1, 0, 0, -90], [1, 1, -3, 1, -90],
    [0, 0, 2, 0, 0], [0, 0, 1, -1, 0], [0, 2, 0, 0, 0],
])  # fmt: skip
# Doodson's nodal factors: f = f0 + f1 cos N + f2 cos 2N, and u = u1 sin N + u2 sin 2N in degrees.
M2, O1, SOLAR = [1.0004, -0.0373, 0.0002, -2.14, 0], [1.0089, 0.1871, -0.0147, 10.80, -1.34], [1, 0, 0, 0, 0]
K2, K1 = [1.0241, 0.2863, 0.0083, -17.74, 0.68], [1.0060, 0.1150, -0.0088, -8.86, 0.68]
MF, MM = [1.0429, 0.4135, -0.004, -23.74, 2.68], [1.0, -0.1300, 0.0013, 0, 0]
NODAL = np.array([M2, SOLAR, M2, K2, K1, O1, SOLAR, O1, MF, MM, SOLAR])


def read_blq(path):
    """Each site's three rows of amplitudes and three rows of phase lags."""
    with open(path) as stream:
        lines = [line.split() for line in stream if line.strip() and not line.startswith("$$")]
    return {lines[first][0]: np.array(lines[first + 1 : first + 7], float) for first in range(0, len(lines), 7)}


def waves(days):
    """Each wave's nodal factor, and its argument in degrees, at days from 2000-01-01 0 h."""
    t = (days - 0.5) / 36525
    h, s, p = 280.46645 + 36000.76983 * t, 218.31665 + 481267.88120 * t, 83.35324 + 4069.01364 * t
    node = np.radians(125.04456 - 1934.13626 * t)
    f = NODAL[:, :3] @ [1, np.cos(node), np.cos(2 * node)]
    u = NODAL[:, 3:] @ [np.sin(node), np.sin(2 * node)]
    return f, ARGUMENTS @ [360 * (days % 1), h, s, p, 1] + u


def main(model, epochs, output):
    sites = read_blq(model)
    with open(epochs) as given, open(output, "w") as result:
        result.write("epoch,name,up,north,east\n")
        for row in csv.DictReader(given):
            f, argument = waves((np.datetime64(row["epoch"]) - np.datetime64("2000-01-01")) / np.timedelta64(1, "D"))
            for name, rows in sites.items():
                up, east, north = (f * rows[:3] * np.cos(np.radians(argument - rows[3:]))).sum(axis=1)
                result.write(f"{row['epoch']},{name},{up:.7f},{north:.7f},{east:.7f}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

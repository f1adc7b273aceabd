"""Reads each format by its own equations, and makes any mistake on request.

As a program: python -m plain.program FORMAT MISTAKE[,MISTAKE] MODEL EPOCHS OUTPUT
"""

import cmath
import math
import re
import sys
from functools import cache
from pathlib import Path

import numpy as np

from plain.astronomy import doodson_arguments, multipliers, tai_minus_utc
from plain.potential import GM, RADIUS

TABLES = Path(__file__).parents[2] / "tideformats" / "tables" / "data"
BY_NAME = {"s1": "164.556", "sa": "056.554"}
BY_OTHER_NAME = {"s1": "164.555", "sa": "056.555"}
BEYOND_THE_TABLE = {"056.555": 0, "164.555": 180, "355.555": 180, "381.555": 0, "455.555": 0}
# Doodson's nodal factors: f = a + b cos N + c cos 2N, and u = d sin N + e sin 2N in degrees.
NODAL = {
    "065.455": (1.000, -0.130, 0.001, 0.0, 0.0),
    "075.555": (1.043, 0.414, -0.004, -23.7, 2.7),
    "135.655": (1.009, 0.187, -0.015, 10.8, -1.3),
    "145.555": (1.009, 0.187, -0.015, 10.8, -1.3),
    "165.555": (1.006, 0.115, -0.009, -8.9, 0.7),
    "245.655": (1.000, -0.037, 0.0, -2.1, 0.0),
    "255.555": (1.000, -0.037, 0.0, -2.1, 0.0),
    "275.555": (1.024, 0.286, 0.008, -17.7, 0.7),
}


@cache
def _amplitudes():
    rows = [line.split(",") for line in (TABLES / "iers-table-6.7-as-printed.csv").read_text().splitlines()[1:]]
    return {row[0]: float(row[1]) for row in rows}


@cache
def _love(name):
    k = np.loadtxt(TABLES / f"love-{name or 'gegout'}.txt", usecols=2)
    return k if name else np.concatenate([[0, 0, -0.3075, -0.195, -0.132, -0.1032, -0.0892], k[7:]])


def nodal_factor(number, node):
    a, b, c, d, e = NODAL.get(number, (1, 0, 0, 0, 0))
    u = math.radians(d * math.sin(node) + e * math.sin(2 * node))
    return cmath.rect(a + b * math.cos(node) + c * math.cos(2 * node), u)


class Program:
    """Each wave is held as eq. 6.15 has it: dC - i dS = prograde exp(i theta) + retrograde exp(-i theta)."""

    def __init__(self, format, *mistakes, **changes):
        """``changes`` are functions, by the name of the value that each spoils; see ``changed``."""
        self.format, self.does, self.changes = format, set(mistakes), changes

    def changed(self, name, value, *context):
        return self.changes[name](value, *context) if name in self.changes else value

    def chi(self, number):
        if number in BEYOND_THE_TABLE:
            return BEYOND_THE_TABLE[number]
        positive = (_amplitudes()[number] > 0 or "bias-positive" in self.does) and "bias-negative" not in self.does
        return {"0": (0, 180), "1": (-90, 90), "2": (180, 0)}[number[0]][positive]

    def turn(self, number, absorbed):
        """The bias that the program applies, in radians."""
        times = (not absorbed) + ("bias-twice" in self.does) - ("bias-omitted" in self.does)
        times *= -1 if "bias-reversed" in self.does else 1
        return math.radians(times * self.chi(number)) if times else 0.0

    def load(self, n):
        k = _love("han-wahr" if "other-love" in self.does else "")
        return 1.0 if "load-omitted" in self.does else 1 + k[n + ("load-shifted" in self.does)]

    def _table(self, path):
        text = path.read_text()
        lines = self.changed("lines", re.findall(r"(?m)^ *\w+\.\w{3} .*", text))
        for number, name, n, m, *values in (line.split() for line in lines):
            values = self.changed("row", [float(self.changed("field", field)) for field in values])
            number, n, m = number.rjust(7, "0"), int(n), int(m)
            if self.format == "iers-stokes":
                unit = 10.0 ** int(re.search(r"unit = 10\^(-\d+)", text)[1])
                pairs, scale = [complex(values[1], values[0]), complex(values[3], values[2])], unit
            elif self.format == "fes-heights":  # eq. 6.20 and 6.21
                pairs = [complex(values[1], values[0]), complex(values[3], values[2])]
                scale = 4 * math.pi * 6.67428e-11 * 1025 / 9.7803278 * self.load(n) / (2 * n + 1) / 100
            else:  # IERS Standards, chapter 8, eq. 1 and 2
                pairs = [cmath.rect(values[0] * (2 if m == 0 else 1), math.radians(values[1])), 0]
                ratio = math.factorial(n + m) / math.factorial(n - m) / (2 * n + 1) / (2 if m else 1)
                scale = 4 * math.pi * 6.673e-11 * 1025 / 9.798261 * self.load(n) / (2 * n + 1) / 100 * math.sqrt(ratio)
            turn = cmath.rect(scale, self.turn(number, self.format == "iers-stokes"))
            yield number, name, n, m, [((pair * turn).imag, (pair * turn).real) for pair in pairs]

    def _from_table(self, path):
        rows = list(self._table(path))
        size, waves = max(row[2] for row in rows) + 1, {}
        for number, name, n, m, (plus, minus) in rows:
            if "retrograde-swapped" in self.does:
                plus, minus = minus, plus
            if "retrograde-dropped" in self.does:
                minus = 0, 0
            terms = waves.setdefault((number, name), np.zeros((2, size, size), complex))
            terms[:, n, m] = complex(plus[0], -plus[1]), complex(minus[0], minus[1])
        lines = [self.changed("multipliers", multipliers(number), number) for number, _ in waves]
        return waves, lines, np.eye(len(waves))

    def _from_set(self, folder):
        def field(name):
            text = (folder / name).read_text()
            gm, radius = (
                float(re.search(rf"(?m)^{key} +(\S+)", text)[1]) for key in ("earth_gravity_constant", "radius")
            )
            rows = [line.split()[1:5] for line in text.splitlines() if line.startswith("gfc")]
            values = np.zeros((int(rows[-1][0]) + 1,) * 2, complex)
            for n, m, c, s in rows:
                c, s = self.changed("row", [float(self.changed("field", field)) for field in (c, s)])
                values[int(n), int(m)] = complex(c, -s) * gm / GM * (radius / RADIUS) ** int(n)
            return values

        waves = {}
        for line in next(folder.glob("*fileList.txt")).read_text().splitlines():
            number, name = re.search(r"_(\w{3}\.\w{3})_(?:(\w+)_)?cos", line).groups("")
            cos, sin = map(field, line.split())
            turn = cmath.rect(1, self.turn(number, True))
            waves[number, name] = np.array([(cos - 1j * sin) * turn, (cos + 1j * sin) / turn]) / 2
        if "admittance-missing" in self.does:
            return waves, [multipliers(number) for number, _ in waves], np.eye(len(waves))
        lines, matrix = (np.loadtxt(next(folder.glob(f"*{kind}.txt")), ndmin=2) for kind in ("doodson", "admittance"))
        return waves, list(map(tuple, lines)), matrix

    def _arguments(self, utc):
        utc = self.changed("epoch", utc)
        leap = tai_minus_utc(utc)
        offsets = {
            "clock-tt": leap + 32.184,
            "clock-tai": leap,
            "clock-gps": leap - 19,
            "clock-18": -18,
            "clock-noon": 43200,
        }
        arguments = doodson_arguments(utc, "utc" not in self.does, sum(v for k, v in offsets.items() if k in self.does))
        return self.changed("arguments", arguments - [math.pi * ("no-pi" in self.does), 0, 0, 0, 0, 0], utc)

    def _spoil(self, field):
        n, m = np.indices(field.shape[1:])
        factorials = np.array([float(math.factorial(k)) for k in range(min(2 * n.max(), 170) + 1)])
        wrong = {
            "unit-10": lambda: 10,
            "unit-cm": lambda: 0.01,
            "unnormalised": lambda: np.sqrt(factorials[abs(n - m)] / factorials[n + m] * (2 * n + 1) * (1 + (m > 0))),
            "schmidt": lambda: 1 / np.sqrt(2 * n + 1),
            "orthonormal": lambda: math.sqrt(4 * math.pi),
            "condon-shortley": lambda: (-1) ** m,
            "zonal-doubled": lambda: 1 + (m == 0),
            "zonal-halved": lambda: 1 - (m == 0) / 2,
            "load-twice": lambda: 1 + _love("")[n],
            "degree-4": lambda: n <= 4,
            "degree-50": lambda: n <= 50,
            "order-3": lambda: m <= 3,
        }
        for name in self.does & set(wrong):
            field = field * wrong[name]()
        c, s = (
            field.real,
            field.imag * (1 if "s-negated" in self.does else -1) * ((m > 0) | ("zonal-sine" in self.does)),
        )
        if "six-digits" in self.does:
            return tuple(np.char.mod("%.5e", part).astype(float) for part in (c, s))
        return c, s

    def __call__(self, path, times):
        """C[time, n, m] and S[time, n, m] at epochs in UTC."""
        waves, lines, matrix = self._from_set(path) if self.format == "icgem-matrix" else self._from_table(path)
        arguments = np.array([self._arguments(time) for time in times])
        by_name = BY_NAME if "by-name" in self.does else BY_OTHER_NAME if "by-other-name" in self.does else {}
        field = 0
        for ((number, name), (prograde, retrograde)), shares in zip(waves.items(), matrix, strict=True):
            meant = {multipliers(number): multipliers(by_name.get(name.lower(), number))}
            used = np.flatnonzero(shares)
            theta = self.changed("theta", arguments @ np.transpose([meant.get(lines[i], lines[i]) for i in used]))
            factor = np.exp(1j * theta) @ shares[used]
            if "nodal" in self.does:
                factor *= [nodal_factor(number, -angles[4]) for angles in arguments]
            factor *= {"145.555": 1.05 * cmath.rect(1, 0.2)}.get(number, 1) if "odd-o1" in self.does else 1
            factor = (factor.conj() if "backwards" in self.does else factor)[:, None, None]
            if not ("without-k2" in self.does and number == "275.555"):
                field = field + prograde * factor + retrograde * factor.conj()
        return tuple(self.changed("result", part) for part in self._spoil(field))


def write(path, times, c, s):
    rows = [
        f"{np.datetime_as_string(time, 's')},{n},{m},{c[t, n, m]:.16e},{s[t, n, m]:.16e}\n"
        for t, time in enumerate(times)
        for n in range(2, c.shape[1])
        for m in range(n + 1)
    ]
    Path(path).write_text("epoch,n,m,C,S\n" + "".join(rows))


if __name__ == "__main__":
    format, mistakes, model, epochs, output = sys.argv[1:]
    utc = np.array([line.split(",")[0] for line in Path(epochs).read_text().split()[1:]], "datetime64[ns]")
    write(output, utc, *Program(format, *mistakes.split(","))(Path(model), utc))

"""A small evaluator of FES height files, with one deliberate mistake for the conformance kit to find.

    tideformats conform run --format fes-heights \\
        --command 'python examples/wrong_program.py {model} {epochs} {output}'

Give --right as a fourth argument, and it passes.
"""

import sys

import numpy as np

import synthesis
import tideformats

model, epochs, output, *flags = sys.argv[1:]
times, _ = synthesis.read_track(epochs)
arguments = synthesis.Epochs(times).arguments
options, love = tideformats.Options(), tideformats.love_numbers().k

sums = {}  # dC - i dS, by degree and order
with open(model) as rows:
    for row in rows:
        if not row.lstrip()[:1].isdigit():
            continue
        number, _, n, m, *values = row.split()
        wave, n, m = tideformats.Doodson.parse(number), int(n), int(m)
        c_plus, s_plus, c_minus, s_minus = map(float, values[:4])
        chi = np.radians(options.bias(wave))
        if "--right" not in flags:
            chi = -chi  # The mistake. M2, the wave that everyone checks, has chi = 0.
        turn = np.exp(1j * (arguments @ wave + chi))
        per_cm = 4 * np.pi * 6.67428e-11 * 1025 / 9.7803278 * (1 + love[n]) / (2 * n + 1) / 100  # eq. 6.21
        term = (c_plus - 1j * s_plus) * turn + (c_minus + 1j * s_minus) / turn  # eq. 6.15
        sums[n, m] = sums.get((n, m), 0) + per_cm * term

with open(output, "w") as result:
    result.write("epoch,n,m,C,S\n")
    for (n, m), series in sums.items():
        for time, value in zip(times, series, strict=True):
            result.write(f"{time},{n},{m},{value.real:.15e},{-value.imag * (m > 0):.15e}\n")

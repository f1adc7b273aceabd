"""The comparison of Desai and Yuan (2006), in simulation: python benchmarks/omission.py [MODEL]

The truth is the model with a linear admittance over the whole catalogue. So this measures what each
method omits or infers otherwise, and not which of them is nearer to the real ocean.
"""

import sys

import numpy as np
from common import FES2004, race, table, track

import synthesis
import tideformats
from tideformats import ConvolutionSettings, with_admittance

HARMONIC = "Q1 O1 K1 2Q1 J1 155.655 OO1 rho1 sig1 P1 phi1 pi1 N2 M2 K2 S2 2N2 L2 mu2 nu2 T2 Mm Mf Mt Mq 056.554 Ssa Om1"
CORRECTED = ["Q1", "O1", "K1", "N2", "M2", "K2", "S2"]  # The paper restores the first six after least squares.
DEGREE, DAYS = 50, ["2003-04-01", "2005-09-11", "2008-07-03", "2012-01-21"]


def variants(model, truth):
    yield "main waves alone", model
    yield "the paper's 28 lines", truth.expanded().select(HARMONIC.split())
    yield "nodal factors", with_admittance(model, "nodal")
    for method in ("iers2010", "linear"):
        yield f"`{method}`", with_admittance(model, method)
    for fit in ("exact", "equal", "weighted"):
        for lag in (1, 1.5, 2):
            settings = ConvolutionSettings(lag=lag, fit=fit, corrections=None if fit == "exact" else CORRECTED)
            yield f"convolution, {fit}, lag {lag} d", with_admittance(model, settings)
    yield "convolution, equal, K1 and S2 corrected alone", with_admittance(model, ConvolutionSettings(fit="equal"))


def rows(model):
    truth = with_admittance(model, "linear", threshold=0)
    right, (times, points) = synthesis.Synthesizer(truth), track()
    epochs = np.datetime64("2000-01-01") + np.arange(4000) * np.timedelta64(2447, "m")  # 18.6 years
    expected = right.coefficients(epochs)
    for label, variant in variants(model, truth):
        tides = synthesis.Synthesizer(variant)
        error = np.sqrt(np.mean(np.sum((tides.coefficients(epochs) - expected) ** 2, axis=(0, 2))))
        share = error / np.sqrt(np.mean(np.sum(expected**2, axis=(0, 2))))
        rates = [synthesis.impact(tides, right, orbit="grace", start=day).refitted.range_rate for day in DAYS]
        (seconds,) = race(lambda tides=tides: tides.acceleration(times, points), rounds=3)
        rate = 1e6 * np.sqrt(np.mean(np.square(rates)))
        yield (
            label,
            f"{1e3 * model.radius * error:.3f}",
            f"{100 * share:.2f}",
            f"{rate:.3f}",
            f"{1e6 * seconds / 2880:.1f}",
        )


if __name__ == "__main__":
    model = with_admittance(tideformats.read(sys.argv[1] if sys.argv[1:] else FES2004, repair=True), "none")
    headings = ["method", "geoid RMS, mm", "% of the tide", "GRACE range rate, um/s", "us per acceleration"]
    table(headings, rows(model.truncated(DEGREE)))

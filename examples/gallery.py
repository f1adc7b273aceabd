"""Draws the pictures of the manual: python examples/gallery.py FES2004_HEIGHTS FOLDER

Any model with M2, K1 and O1 will do in place of FES2004, such as builtin:schwiderski.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import synthesis
import tideformats
from tideformats import plots


def hours(count, step_in_minutes):
    return np.datetime64("2024-03-01") + np.arange(0, 60 * count, step_in_minutes) * np.timedelta64(1, "m")


def m2(model):
    return plots.cotidal_map(model, "M2", centre=200, limits=(0, 100))


def difference(model):
    return plots.difference_map(model, "builtin:schwiderski", "K1", "geoid", centre=0)


def admittance(model):
    return plots.admittance_curve(tideformats.with_admittance(model, "linear"), species=1)


def spectrum(model):
    return plots.spectrum(model)


def series(model):
    stokes = synthesis.Synthesizer(model, max_degree=2).stokes(hours(30 * 24, 30))
    return plots.time_series(stokes.C.sel(n=2, m=[0, 2]))


def bias(model):
    """Into axes of our own. Left out, the bias of 90 degrees turns K1's cosine and sine fields into one another."""
    figure = Figure((7.5, 2.6), dpi=150, layout="constrained")
    times = hours(48, 10)
    for axes, wave, order, chi in zip(figure.subplots(1, 2), ("K1", "M2"), (1, 2), (90, 0), strict=True):
        right = model.select(wave)
        turned = right.phasors() * np.exp(-1j * np.radians(chi))
        wrong = replace(right, coefficients=np.stack([turned.real, -turned.imag], axis=1))
        for version, label, style in ((right, "right", "-"), (wrong, "bias left out", "--")):
            stokes = synthesis.Synthesizer(version, max_degree=2).stokes(times)
            axes.plot(np.arange(times.size) / 6, 1e9 * stokes.C.sel(n=2, m=order), style, label=label)
        axes.set(title=f"{wave}: \u03c7 = {chi}\u00b0", xlabel="hours", ylabel=f"dC(2,{order}), in 1e-9")
        axes.set_xticks(range(0, 49, 12))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return figure


if __name__ == "__main__":
    given, folder = tideformats.read(sys.argv[1]), Path(sys.argv[2])
    for draw in (m2, difference, admittance, spectrum, series, bias):
        plots.save(draw(given), folder / f"{draw.__name__}.png", force=True)

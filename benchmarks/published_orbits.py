"""impact on the cases with published figures: python benchmarks/published_orbits.py [MODEL]"""

import sys
from dataclasses import replace

import numpy as np
from common import FES2004, table

import synthesis
import tideformats
from synthesis.fitting.forces import sunlight
from synthesis.fitting.parameters import Parameters
from synthesis.orbits.elements import SATELLITES
from synthesis.orbits.impact import START, difference, simulated_arcs
from synthesis.orbits.least_squares import LeastSquares
from synthesis.time.ephemeris import Ephemeris

FITS = {"state kept": None, "6 parameters": "state", "9": "constant", "13": "periodic"}


def left_by_each_fit(force, orbit, days):
    """Radial, along-track and cross-track RMS in mm, shape (fit, 3)."""
    (arc,) = simulated_arcs(orbit, days, START, "utc")
    change, light = arc.perturbation(force), sunlight(arc, arc.inertial(Ephemeris().at(arc.epochs)[0]))
    results = []
    for name in FITS.values():
        left = change
        if name:
            columns = [arc.variations.of_force(each) for _, each in Parameters(name).forces(arc, light)]
            left = LeastSquares(np.dstack([arc.variations.of_state, *columns])).residuals(change)
        results.append(1e3 * np.sqrt(np.mean(np.vecdot(arc.axes, left[:, None]) ** 2, axis=0)))
    return results


def over_nodes(satellite, days, *models):
    """For six positions of the node, which the publications do not give."""
    force = difference(*map(synthesis.Synthesizer, models))
    orbits = (replace(SATELLITES[satellite], node=node) for node in range(0, 360, 60))
    return np.array([left_by_each_fit(force, orbit, days) for orbit in orbits])


def spans(values):
    return [f"{column.min():.0f} to {column.max():.0f}" for column in values.T]


if __name__ == "__main__":
    model = tideformats.read(sys.argv[1] if sys.argv[1:] else FES2004, repair=True).truncated(50)
    inferred = tideformats.with_admittance(tideformats.combine(model, drop=["P1"]), "linear").expanded().select(["P1"])
    cases = {
        "Stella, one day, all waves": over_nodes("stella", 1, model),
        "CHAMP, ten days, without P1": over_nodes("champ", 10, model.select(["P1"])),
        "CHAMP, ten days, P1 by admittance": over_nodes("champ", 10, model.select(["P1"]), inferred),
    }
    table(["3-D RMS in mm", *FITS], ([name, *spans(np.linalg.norm(left, axis=2))] for name, left in cases.items()))
    headings = ["with 6 parameters", "radial", "along-track", "cross-track"]
    table(headings, ([name, *spans(left[:, 1])] for name, left in cases.items()))

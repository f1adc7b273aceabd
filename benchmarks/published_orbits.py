"""impact on the two cases with published figures: python benchmarks/published_orbits.py [MODEL]"""

import sys
from dataclasses import replace

import numpy as np
from common import FES2004, table

import synthesis
import tideformats
from synthesis.orbits.elements import SATELLITES


def row(label, satellite, days, *models):
    """The range over six positions of the node, which the publications do not give."""
    orbits = (replace(SATELLITES[satellite], node=node) for node in range(0, 360, 60))
    results = [synthesis.impact(*models, orbit=orbit, days=days) for orbit in orbits]
    spans = (1e3 * np.array([getattr(result, part).total for result in results]) for part in ("raw", "refitted"))
    return label, *(f"{span.min():.0f} to {span.max():.0f}" for span in spans)


if __name__ == "__main__":
    model = tideformats.read(sys.argv[1] if sys.argv[1:] else FES2004, repair=True).truncated(50)
    without = tideformats.combine(model, drop=["P1"])
    inferred = tideformats.with_admittance(without, "linear").expanded().select(["P1"])
    cases = [
        ("Stella, one day, all waves", "stella", 1, model),
        ("CHAMP, ten days, without P1", "champ", 10, model.select(["P1"])),
        ("CHAMP, ten days, P1 by admittance", "champ", 10, model.select(["P1"]), inferred),
    ]
    table(["case", "state kept, 3-D RMS in mm", "state refitted"], (row(*case) for case in cases))

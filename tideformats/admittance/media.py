"""Telling a tide of the air from one of the ocean."""

from __future__ import annotations

import re

import numpy as np

from tideformats.model import TideModel
from tideformats.model.names import meanings


def is_air_tide(model: TideModel) -> bool:
    """Whether the Sun's heat drives the model, so that it says nothing of the lines of the potential.

    In the ocean M2 is twice S2, and O1 far above S1. In the air the lunar waves are a tenth of the solar
    ones or less. A model without lunar waves must also have both S1 and S2, or be labelled as of the air.
    """
    sizes = dict(zip(model.doodsons, map(np.linalg.norm, model.coefficients), strict=True))
    s1, s2, m2, o1 = (max(float(sizes.get(line, 0)) for line in meanings(name)) for name in ("S1", "S2", "M2", "O1"))
    if 5 * max(m2, o1) > max(s1, s2):
        return False
    origin = model.provenance
    in_pressure = any(text.startswith("surface pressure") for text in origin.conventions)
    return bool(s1 and s2) or in_pressure or re.search("(?i)(^|[^a-z])atm", origin.name) is not None

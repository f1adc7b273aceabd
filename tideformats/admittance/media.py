"""Telling a tide of the air from one of the ocean."""

from __future__ import annotations

import re

import numpy as np

from tideformats.model import TideModel
from tideformats.model.names import meanings


def is_air_tide(model: TideModel) -> bool:
    """Whether the Sun's heat drives the model, so that it says nothing of the lines of the potential.

    A table of pressures and AOD1B's header say so. Else the sizes tell: in the ocean M2 is twice S2, and in
    the air the lunar waves are a tenth of the solar ones or less. Such a model must also have both S1 and S2,
    or be named for the atmosphere, since a lone S2 may be the ocean's.
    """
    origin = model.provenance
    if origin.name == "AOD1B_ATM" or any(text.startswith("surface pressure") for text in origin.conventions):
        return True
    sizes = dict(zip(model.doodsons, map(np.linalg.norm, model.coefficients), strict=True))
    s1, s2, m2, o1 = (max(float(sizes.get(line, 0)) for line in meanings(name)) for name in ("S1", "S2", "M2", "O1"))
    if 5 * max(m2, o1) > max(s1, s2):
        return False
    return bool(s1 and s2) or re.search("(?i)(^|[^a-z])atm", origin.name) is not None

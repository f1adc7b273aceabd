"""Which lines of the potential an admittance may infer, and which waves may serve as pivots."""

from __future__ import annotations

from collections.abc import Collection

from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS
from tideformats.tables.amplitudes import to_cartwright_tayler
from tideformats.tables.catalogue import Catalogue

THRESHOLD = 1e-4  # m^2/s^2, in the convention of Hartmann and Wenzel

#: The tide near S1 is driven by the Sun's heat, so it says nothing of the gravitational admittance.
RADIATIONAL = frozenset(map(Doodson.parse, ("164.554", "164.555", "164.556", "164.566")))
#: The Sun's heat drives a part of this one too.
S2 = Doodson.parse("273.555")


def band(catalogue: Catalogue, degree: int, species: int, threshold: float = THRESHOLD) -> dict[Doodson, float]:
    """Signed amplitudes in metres."""
    metres = threshold * abs(to_cartwright_tayler("hartmann-wenzel", degree, species))
    return {line: h for line, h in catalogue.band(degree, species, metres).items() if line not in RADIATIONAL}


def is_held(line: Doodson, waves: Collection[Doodson]) -> bool:
    """Whether a model has this line, under either of its Doodson numbers."""
    return line in waves or TWINS.get(line) in waves

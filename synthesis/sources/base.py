"""What every source has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from synthesis.time.epochs import Epochs
from tideformats.arrays import Floats, packed_index, packed_size
from tideformats.model.reference import GM, RADIUS


class Source(ABC):
    """Stokes coefficients as the sum over k of ``factors(epochs)[k]`` times ``fields[k]``."""

    name: str
    #: Each is [C or S, nm], to a degree of its own.
    fields: Sequence[Floats]
    gm: float = GM
    radius: float = RADIUS

    @abstractmethod
    def factors(self, epochs: Epochs) -> Floats:
        """Shape (field, time)."""


def unit_field(n: int, m: int, part: int) -> Floats:
    """One C (part 0) or S (part 1) coefficient."""
    field = np.zeros((2, packed_size(n)))
    field[part, packed_index(n, m)] = 1.0
    return field

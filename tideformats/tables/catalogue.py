"""Catalogues of the tide-generating potential."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType

import numpy as np

from tideformats.model.doodson import Doodson
from tideformats.tables import DATA
from tideformats.tables.amplitudes import Convention, to_cartwright_tayler

PERMANENT = Doodson(0, 0, 0, 0, 0, 0)


@dataclass(frozen=True, eq=False, repr=False)
class Catalogue:
    """Signed amplitudes H in metres (Cartwright and Tayler), by degree of the potential and line.

    c_nm(t) = sum of H exp(-i (theta - pi/2 [if n + m is odd])), where m is the line's species.
    """

    name: str
    amplitudes: Mapping[tuple[int, Doodson], float]

    def __post_init__(self) -> None:
        object.__setattr__(self, "amplitudes", MappingProxyType(dict(self.amplitudes)))

    def __repr__(self) -> str:
        return f"<Catalogue {self.name!r}: {len(self.amplitudes)} lines>"

    def amplitude(self, line: Doodson, degree: int = 2) -> float:
        return self.amplitudes.get((degree, line), 0.0)

    def leading(self, line: Doodson) -> tuple[int, float]:
        """The degree in which a line is largest, and its amplitude there; (0, 0.0) if it is absent."""
        degree = max(range(2, 7), key=lambda n: abs(self.amplitude(line, n)))
        amplitude = self.amplitude(line, degree)
        return (degree, amplitude) if amplitude else (0, 0.0)

    def band(self, degree: int, species: int, threshold: float = 0.0) -> dict[Doodson, float]:
        """The lines of one degree and species from ``threshold`` metres, without the permanent tide."""
        return {
            line: amplitude
            for (n, line), amplitude in self.amplitudes.items()
            if (n, line.tau) == (degree, species) and abs(amplitude) >= threshold and line != PERMANENT
        }

    def in_convention(self, convention: Convention) -> dict[tuple[int, Doodson], float]:
        """The amplitudes in another convention. Doodson's has degrees 2 and 3 only."""
        return {
            (n, line): amplitude / to_cartwright_tayler(convention, n, line.tau)
            for (n, line), amplitude in self.amplitudes.items()
            if convention != "doodson" or n <= 3
        }


@cache
def shipped_catalogue() -> Catalogue:
    """Hartmann and Wenzel (1995): Sun and Moon summed per line, degrees 2 to 4, from 1e-6 m."""
    rows = np.loadtxt(DATA / "hartmann-wenzel-1995.txt")
    keys = [(n, Doodson(*line)) for n, *line in rows[:, :7].astype(int).tolist()]
    return Catalogue("Hartmann-Wenzel 1995", dict(zip(keys, rows[:, 7].tolist(), strict=True)))

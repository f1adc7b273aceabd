"""The tidal displacements of sites, wave by wave, as a BLQ or HARPOS file holds them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats
from tideformats.errors import TideError, listed, warn
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import name_of
from tideformats.model.sites import Site
from tideformats.text.display import Facts, as_html, counted

LOCAL, EARTH_FIXED = ("up", "north", "east"), ("x", "y", "z")
_SOLAR = (Doodson.parse("164.555"), Doodson.parse("273.555"))  # S1 and S2
_LUNAR = (Doodson.parse("145.555"), Doodson.parse("255.555"))  # O1 and M2


class Harmonic(NamedTuple):
    """An argument of HARPOS: phase + frequency t + acceleration t^2 / 2, with t in seconds of TT from J2000."""

    name: str
    phase: float
    frequency: float
    acceleration: float = 0.0


def label_of(wave: Doodson | Harmonic) -> str:
    """The wave's usual name, or else its Doodson number."""
    return wave.name if isinstance(wave, Harmonic) else name_of(wave) or str(wave)


def looks_like_air(waves: Sequence[Doodson | Harmonic], sizes: Floats) -> bool:
    """Whether S1 or S2 is five times O1 and M2, as in the air and nowhere in the ocean."""
    per_day = np.array([wave.frequency * (86_400 if isinstance(wave, Harmonic) else 1) for wave in waves])
    solar, lunar = (
        max(sizes[np.abs(per_day - line.frequency) < 1e-4].max(initial=0) for line in lines)
        for lines in (_SOLAR, _LUNAR)
    )
    return bool(solar > 5 * lunar)


def rows_named(sites: Sequence[Site], names: str | Iterable[str]) -> list[int]:
    """Where these sites stand, by name or by its first word. Of a name that stands twice, the first is taken."""
    names = [names] if isinstance(names, str) else list(names)
    wanted = {name.lower() for name in names}
    held = [name if (name := site.name.lower()) in wanted else name.split(" ")[0] for site in sites]
    if missing := [name for name in names if name.lower() not in held]:
        raise TideError(f"there is no site {listed(missing)} among {listed([site.name for site in sites])}")
    if twice := [name for name in names if held.count(name.lower()) > 1]:
        warn(f"{listed(twice)}: several sites have this name, and the first is taken")
    return [held.index(name.lower()) for name in names]


@dataclass(frozen=True, eq=False, repr=False)
class StationTides:
    """``coefficients[site, wave, cos or sin, component]`` in metres, with no phase bias."""

    sites: tuple[Site, ...]
    waves: tuple[Doodson | Harmonic, ...]
    coefficients: Floats
    #: It has a row for each of the waves that is a ``Doodson``.
    admittance: Admittance | None = None
    #: The model and the frame, for the header of a file.
    description: str = ""
    frame: str = "CE"
    #: For each wave, whether it is a tide of the air. Left out, it is judged from the sizes of the waves.
    air: tuple[bool, ...] = ()
    components: tuple[str, ...] = LOCAL
    #: Of the file that the values were read from, if any.
    format: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sites", tuple(self.sites))
        object.__setattr__(self, "waves", tuple(self.waves))
        object.__setattr__(self, "coefficients", np.asarray(self.coefficients, np.float64))
        shape = (len(self.sites), len(self.waves), 2, 3)
        if self.coefficients.shape != shape:
            raise TideError(f"the coefficients have shape {self.coefficients.shape}, but {shape} is needed")
        if not (np.abs(self.coefficients) < limits.MAGNITUDE).all():
            raise TideError(f"the displacements by {self.description or 'these waves'} must be finite")
        if self.admittance and len(self.admittance.matrix) != len(self.doodson_rows):
            raise TideError(f"the admittance has {len(self.admittance.matrix)} rows for {len(self.doodson_rows)} waves")
        if len(self.air) != len(self.waves):
            sizes = np.sqrt((self.coefficients**2).sum(axis=(0, 2, 3)))
            object.__setattr__(self, "air", (looks_like_air(self.waves, sizes),) * len(self.waves))

    @property
    def doodson_rows(self) -> dict[int, Doodson]:
        """The waves that have a Doodson argument, by their place among all the waves."""
        return {row: wave for row, wave in enumerate(self.waves) if isinstance(wave, Doodson)}

    def select(self, names: str | Iterable[str]) -> Self:
        """These sites alone.

        Args:
            names: One name or several, in either case. The first word of a name is enough.

        Returns:
            The same tides at those sites, in the order given.
        """
        rows = rows_named(self.sites, names)
        return replace(self, sites=tuple(self.sites[row] for row in rows), coefficients=self.coefficients[rows])

    def facts(self) -> Facts:
        """What ``tideformats info`` prints."""
        return {
            "sites": len(self.sites),
            "names": listed([site.name for site in self.sites]),
            "waves": listed(list(map(label_of, self.waves)), 20),
            "frame": self.frame,
            "tide": "air" if all(self.air) else "ocean and air" if any(self.air) else "ocean",
        }

    def __repr__(self) -> str:
        sites, waves = counted(len(self.sites), "site"), counted(len(self.waves), "wave")
        return f"<{type(self).__name__} {self.description[:80]!r}: {sites}, {waves}, frame {self.frame}>"

    def _repr_html_(self) -> str:
        """The facts, and the amplitudes of the first sites' largest waves."""
        amplitudes = 1e3 * np.hypot(self.coefficients[:, :, 0], self.coefficients[:, :, 1])
        largest = np.argsort(-amplitudes.max(axis=(0, 2), initial=0))[:6]
        headings = [f"{', '.join(self.components)} in mm", *(label_of(self.waves[wave]) for wave in largest)]
        rows = [
            [site.name, *(", ".join(f"{value:.2f}" for value in three) for three in values[largest])]
            for site, values in zip(self.sites[:10], amplitudes, strict=False)
        ]
        return as_html(f"{type(self).__name__} {self.description}", self.facts(), headings, rows)

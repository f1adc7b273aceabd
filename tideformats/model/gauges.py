"""Harmonic constants that tide gauges have observed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from tideformats.arrays import Floats, Integers, frozen
from tideformats.errors import TideError, listed
from tideformats.model import names
from tideformats.model.doodson import Doodson
from tideformats.text.display import Facts, as_html, counted

LARGEST_AMPLITUDE = 10.0  # metres. M2 in the Bay of Fundy is under 6.


@dataclass(frozen=True, eq=False, repr=False)
class Gauges:
    """A row for each wave at each gauge. The sea there stands at A cos(theta + chi - G).

    theta is the wave's Doodson argument, and chi its conventional phase bias (IERS Table 6.6).

    Args:
        names: The gauge of each row.
        longitude: Degrees east.
        latitude: Geodetic degrees.
        waves: The wave of each row, by name or Doodson number.
        amplitude: A, in metres.
        phase: The Greenwich phase lag G, in degrees.
        source: Where the constants came from.

    Example:
        >>> Gauges(["Gan"], [73.152], [-0.687], ["M2"], [0.300], [252.39])
        <Gauges 'gauges': 1 gauge, 1 wave>
    """

    names: tuple[str, ...]
    longitude: Floats
    latitude: Floats
    waves: tuple[Doodson, ...]
    amplitude: Floats
    phase: Floats
    source: str = "gauges"

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(map(str, self.names)))
        lines = {wave: names.resolve(wave) for wave in set(self.waves)}
        object.__setattr__(self, "waves", tuple(lines[wave] for wave in self.waves))
        if not self.names or len(self.waves) != len(self.names):
            raise TideError("gauges need one row or more, each with a name and a wave")
        limits = {"longitude": (-360, 360), "latitude": (-90, 90), "amplitude": (0, LARGEST_AMPLITUDE)}
        for name, (low, high) in (limits | {"phase": (-720, 720)}).items():
            values = frozen(getattr(self, name), np.float64)
            if values.shape != (len(self.names),) or not ((low <= values) & (values <= high)).all():
                raise TideError(f"each of the {len(self.names)} rows needs one {name}, from {low:g} to {high:g}")
            object.__setattr__(self, name, values)

    def __repr__(self) -> str:
        gauges, waves = counted(len(self._places()), "gauge"), counted(len(set(self.waves)), "wave")
        return f"<Gauges {self.source!r}: {gauges}, {waves}>"

    def _places(self) -> list[tuple[str, float, float]]:
        return list(dict.fromkeys(zip(self.names, self.longitude.tolist(), self.latitude.tolist(), strict=True)))

    def _repr_html_(self) -> str:
        return as_html(f"Tide gauges: {self.source}", self.facts())

    def facts(self) -> Facts:
        """How many gauges there are, and which waves."""
        gauges = self._places()
        waves = [names.name_of(line) or str(line) for line in dict.fromkeys(self.waves)]
        return {"gauges": len(gauges), "names": listed([name for name, _, _ in gauges]), "waves": listed(waves, 60)}

    def rows_by_wave(self) -> dict[Doodson, Integers]:
        """The rows of each wave, in the order in which the waves first appear."""
        rows: dict[Doodson, list[int]] = {}
        for row, line in enumerate(self.waves):
            rows.setdefault(line, []).append(row)
        return {line: np.array(found) for line, found in rows.items()}

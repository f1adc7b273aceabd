"""The displacement of sites in time, from their tides wave by wave."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from synthesis.lines import LineSum
from synthesis.time.epochs import Epochs, Ut1
from synthesis.time.scales import Scale, julian_years
from tideformats.admittance.interpolation import spline
from tideformats.arrays import Floats
from tideformats.model.doodson import Doodson
from tideformats.model.station_tides import Harmonic, StationTides
from tideformats.tables.catalogue import shipped_catalogue


@dataclass(frozen=True, eq=False)
class SiteTides(StationTides):
    """``coefficients[site, wave, cos or sin, component]`` in metres, for up, north and east.

    The cos and sin are of the wave's argument, with any phase bias absorbed. Without an ``admittance``,
    as from a file, the minor lines are inferred as the IERS's HARDISP does.
    """

    def _factors(self, epochs: Epochs, minor_lines: bool) -> Floats:
        known = {row: line for row, wave in enumerate(self.waves) if (line := _line_of(wave))}
        lines = list(dict.fromkeys(known.values()))
        modulation = np.ones((len(self.waves), len(epochs)), complex)
        if lines and minor_lines:
            admittance = self.admittance or spline(lines, shipped_catalogue())
            sums = LineSum(admittance.lines, admittance.matrix)(epochs.arguments)
            for row, line in known.items():  # What the minor lines do to the wave's own argument.
                total = sums[lines.index(line)]
                modulation[row] = (total[0] + 1j * total[1]) * np.exp(-1j * (epochs.arguments @ line))
        t = julian_years(epochs.tai) * (365.25 * 86_400)
        angles = [
            wave.phase + t * (wave.frequency + t * wave.acceleration / 2)
            if isinstance(wave, Harmonic)
            else epochs.arguments @ wave
            for wave in self.waves
        ]
        factors = modulation * np.exp(1j * np.array(angles))
        return np.stack([factors.real, factors.imag], axis=1)

    def displacement(self, times: Any, scale: Scale = "utc", *, ut1: Ut1 = "iers", minor_lines: bool = True) -> Floats:
        """Up, north and east in metres, shape (time, site, 3)."""
        factors = self._factors(times if isinstance(times, Epochs) else Epochs(times, scale, ut1), minor_lines)
        return np.tensordot(factors, self.coefficients, ([0, 1], [1, 2]))


def _line_of(wave: Doodson | Harmonic) -> Doodson | None:
    """A harmonic's tidal line, from its frequency. The tolerance is a third of the solar perigee's rate."""
    if not isinstance(wave, Harmonic):
        return wave
    species = round(wave.frequency * 86_400 / math.tau)
    lines = shipped_catalogue().band(2, species, 1e-5)
    return next((line for line in lines if abs(line.frequency / 86_400 - wave.frequency) < 3e-12), None)

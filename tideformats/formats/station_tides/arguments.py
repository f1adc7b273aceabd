"""Between a wave's Doodson argument and the argument that HARPOS states, which runs evenly in TT."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from tideformats.conventions.phase import advance
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.names import TWINS, meanings, name_of
from tideformats.model.station_tides import Harmonic, StationTides
from tideformats.tables.catalogue import shipped_catalogue

Tides = TypeVar("Tides", bound=StationTides)

# At J2000.0 in degrees: IERS Conventions (2010), eq. 5.43 and 5.32, with the TT - UT1 of that day.
_L, _LP, _F, _D, _OMEGA = 134.96340251, 357.52910918, 93.27209062, 297.85019547, 125.04455501
_TT_MINUS_UT1 = 63.829
_GMST = 360 * (0.7790572732640 - 1.00273781191135448 * _TT_MINUS_UT1 / 86_400) + 0.014506 / 3600
_S = _F + _OMEGA
_AT_J2000 = np.array([_GMST + 180 - _S, _S, _S - _D, _S - _L, -_OMEGA, _S - _D - _LP])
_SAME_FREQUENCY = 3e-12  # rad/s: a third of the solar perigee's rate


def degrees_at_j2000(line: Doodson) -> float:
    return float(_AT_J2000 @ line % 360)


def harmonic_of(line: Doodson) -> Harmonic:
    """UT1 is taken to keep its offset of 2000 from TT."""
    name = name_of(line).lower() if meanings(name_of(line)) == [line] and line not in TWINS else str(line)
    return Harmonic(name, math.radians(degrees_at_j2000(line)), line.frequency / 86_400)


def line_of(wave: Doodson | Harmonic) -> Doodson | None:
    """The tidal line of a harmonic's frequency, if there is one."""
    if isinstance(wave, Doodson):
        return wave
    species = round(min(abs(wave.frequency), 1.0) * 86_400 / math.tau)
    solar = [Doodson(species, species, -species, 0, 0, 0)] * (0 < species <= 6)
    candidates = [*meanings(wave.name), *solar, *shipped_catalogue().band(2, species, 1e-5)]
    return next((line for line in candidates if abs(line.frequency / 86_400 - wave.frequency) < _SAME_FREQUENCY), None)


def with_doodson_arguments(tides: Tides) -> Tides:
    """Each harmonic that is a tidal line, as a wave of that line with no minor lines. The others stay."""
    if len(tides.doodson_rows) == len(tides.waves):
        return tides
    waves, coefficients = list(tides.waves), tides.coefficients.copy()
    for row, wave in enumerate(tides.waves):
        if isinstance(wave, Harmonic) and (line := line_of(wave)):
            turn = math.degrees(wave.phase) - degrees_at_j2000(line)
            waves[row] = line
            coefficients[:, row] = np.stack(advance(coefficients[:, row, 0], coefficients[:, row, 1], turn), axis=1)
    shares = shares_by_wave(tides)
    rows = [shares.get(row, {wave: 1.0}) for row, wave in enumerate(waves) if isinstance(wave, Doodson)]
    admittance = admittance_of(rows, tides.admittance.method if tides.admittance else "none")
    return replace(tides, waves=tuple(waves), coefficients=coefficients, admittance=admittance)


def shares_by_wave(tides: StationTides) -> dict[int, dict[Doodson, float]]:
    """For each Doodson wave, by its place, its share in each line. Without an admittance, it has its own line."""
    if tides.admittance is None:
        return {row: {wave: 1.0} for row, wave in tides.doodson_rows.items()}
    return dict(zip(tides.doodson_rows, rows_of(tides.admittance), strict=True))


def rows_of(admittance: Admittance) -> list[dict[Doodson, float]]:
    """Each wave's share in each line."""
    return [
        {admittance.lines[column]: float(row[column]) for column in np.flatnonzero(row)} for row in admittance.matrix
    ]


def admittance_of(rows: list[dict[Doodson, float]], method: str) -> Admittance | None:
    """The inverse of ``rows_of``, with the lines by rising frequency; None if there is no line."""
    lines = sorted({line for row in rows for line in row}, key=lambda line: line.frequency)
    if not lines:
        return None
    return Admittance(tuple(lines), np.array([[row.get(line, 0.0) for line in lines] for row in rows]), method)

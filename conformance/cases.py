"""The probe models: few, small, and between them different under every mistake.

Every coefficient of every wave is filled with a value of like size, so each mistake of degree, order
or direction shows in each wave. The numbers fit the usual columns of each format exactly.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from conformance.protocol import coefficients_text, epochs_text, model_path
from synthesis.time.scales import Times
from tideformats.admittance.methods import with_admittance
from tideformats.arrays import Floats, Integers, degrees_orders
from tideformats.conventions.bias import phase_bias
from tideformats.conventions.normalisation import normalising_factors
from tideformats.conventions.phase import from_amplitude_phase
from tideformats.conventions.prograde import absorb_bias, to_standing
from tideformats.conventions.surface import IERS_2010, IERS_STANDARDS
from tideformats.errors import TideError
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.formats.tide_models import files
from tideformats.model import Provenance, TideModel, Wave
from tideformats.model.names import resolve
from tideformats.text.source import PathLike

FORMATS = ("iers-stokes", "fes-heights", "schwiderski", "icgem-matrix")
MAX_DEGREE = 60

_MAIN = "Om1 Om2 056.554 Ssa Mm Mf Mtm Msqm Q1 O1 P1 K1 2N2 N2 M2 S2 K2 M4"
_NODAL = "Mf 075.565 145.545 O1 K1 165.565 J1 255.545 M2 L2 T2"
_DEGREE = 6  # as far as the IERS gives Love numbers


@dataclass(frozen=True, eq=False)
class Case:
    label: str
    model: TideModel
    #: UTC.
    times: Times

    positions: Floats | None = None

    def written(self, folder: Path, format: str, plain: bool = False) -> Case:
        """Write the model and the epochs. The case comes back with the model as the file has it."""
        files.write(self.model, model_path(folder, format), format)
        (folder / "epochs.csv").write_text(epochs_text(self.times, self.positions, plain=plain))
        return replace(self, model=files.read(model_path(folder, format), format))


def as_model(model: TideModel | PathLike) -> TideModel:
    return model if isinstance(model, TideModel) else files.read(model)


def write_result(path: Path, times: Times, n: Integers, m: Integers, values: Floats) -> None:
    """``values[time, C or S, nm]`` as ``epoch,n,m,C,S``."""
    path.write_text(coefficients_text(times, n, m, values))


def scattered_positions(count: int) -> Floats:
    """Points that spread evenly over the globe, 320 to 1600 km up. The second and third are over the poles."""
    steps = np.arange(count) + 1
    sine, longitude = 2 * (steps * 0.7548776662 % 1) - 1, math.tau * (steps * 0.5698402910 % 1)
    sine[1:3] = [1, -1][: count - 1]
    across = np.sqrt(1 - sine**2)
    directions = np.stack([across * np.cos(longitude), across * np.sin(longitude), sine], axis=1)
    return np.asarray(np.round(directions * (6.7e6 + 1.3e6 * (steps * math.sqrt(2) % 1) ** 2)[:, None], 3))


def _times(count: int) -> Times:
    """Over a nodal cycle and five leap seconds, at times of day that spread evenly."""
    days = np.linspace(0, 6800, count).round().astype(np.int64)
    seconds = ((np.arange(count) + 1) * (math.sqrt(5) - 1) / 2 % 1 * 86_000).astype(np.int64) + 200
    return np.asarray((np.datetime64("2001-03-05") + (days * 86_400 + seconds).astype("m8[s]")).astype("M8[ns]"))


def made_up(label: str, waves: str, format: str, degree: int = _DEGREE, epochs: int = 96) -> Case:
    lines, (n, m) = [resolve(wave) for wave in waves.split()], degrees_orders(degree)
    draw = random.Random(label).random  # which, unlike numpy's generators, is promised never to change
    size, phase = np.array([draw() for _ in range(4 * len(lines) * n.size)]).reshape(2, len(lines), 2, -1)
    used = np.array([n >= 2, (n >= 2) & (m > 0) & (format != "schwiderski")])
    amplitude = np.round(2 + 2.5 * size, 4) * used * np.where((m == 0) & (format == "schwiderski"), 2, 1)
    terms = np.stack(from_amplitude_phase(amplitude, np.round(360 * phase, 3)), axis=2)
    if format == "fes-heights":
        terms = (
            absorb_bias(np.round(terms, 6), list(map(phase_bias, lines)))
            * 0.01
            * IERS_2010.per_metre(n, love_numbers())
        )
    elif format == "schwiderski":
        terms = (
            np.round(terms, 4)
            * 0.01
            * IERS_STANDARDS.per_metre(n, love_numbers())
            * normalising_factors(n, m, "unnormalised")
        )
    else:
        terms = np.round(terms, 5) * 1e-11
    model = TideModel(
        tuple(Wave(line, degree, "", 2) for line in lines), to_standing(terms, m), provenance=Provenance("probe")
    )
    return Case(label, model, _times(epochs))


def probes(format: str, max_degree: int = MAX_DEGREE) -> list[Case]:
    """The first has the waves of FES2004. The others have what a sound program may still refuse."""
    if format not in FORMATS:
        raise TideError(f"programs can be tested on {', '.join(FORMATS)}, not on {format!r}")
    if not 2 <= max_degree <= 360:
        raise TideError(f"the probes' degree must be from 2 to 360, not {max_degree}")
    degree = min(_DEGREE, max_degree)
    minor = made_up("minor-lines", _MAIN if format == "icgem-matrix" else _NODAL, format, degree)
    if format == "icgem-matrix":
        minor = replace(minor, model=with_admittance(minor.model, "iers2010"))
    found = [
        made_up("main-waves", _MAIN, format, degree),
        minor,
        made_up("s1-with-perigee", "O1 164.556 M2", format, degree, 48),
        made_up("s1-and-sa-without-perigee", "056.555 O1 164.555 M2", format, degree, 48),
    ]
    if max_degree > _DEGREE and format != "schwiderski":  # whose unnormalised terms end at degree 6
        found.append(made_up("high-degrees", "Ssa P1 S2", format, max_degree, 4))
    return found


def tie_breakers(format: str, max_degree: int = MAX_DEGREE) -> Sequence[Case]:
    """A reversed bias and a missing pi both flip the diurnal waves. Only the pi flips a terdiurnal one."""
    return [
        made_up(f"terdiurnal-{wave.lower()}", f"S2 M2 {wave}", format, min(_DEGREE, max_degree), 48)
        for wave in ("T3", "M3")
    ]

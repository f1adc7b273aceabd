"""A case: a made-up model and epochs that a program is given.

Every coefficient of every wave is filled, so each mistake of degree, order or direction shows in each wave.
The numbers fit the usual columns of each format exactly.
"""

from __future__ import annotations

import math
import random
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from conformance.protocol import coefficients_text, model_path
from synthesis.time.scales import Times
from tideformats.arrays import Floats, Integers, degrees_orders
from tideformats.conventions.bias import phase_bias
from tideformats.conventions.normalisation import normalising_factors
from tideformats.conventions.phase import from_amplitude_phase
from tideformats.conventions.prograde import absorb_bias, to_standing
from tideformats.conventions.surface import IERS_2010, IERS_STANDARDS
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.formats.tide_models import files
from tideformats.model import Provenance, TideModel, Wave
from tideformats.model.names import resolve

FORMATS = ("iers-stokes", "fes-heights", "schwiderski", "icgem-matrix", "aod1b", "csr", "groops", "netcdf")
#: Those that hold an admittance matrix.
MATRIX_FORMATS = ("icgem-matrix", "groops", "netcdf")
#: As far as the IERS gives Love numbers.
DEGREE = 6


@dataclass(frozen=True, eq=False)
class Case:
    label: str
    #: None, for a program that gives only the solid Earth and pole tides.
    model: TideModel | None
    #: UTC.
    times: Times
    #: Earth-fixed, in metres, if accelerations are asked for.
    positions: Floats | None = None
    #: Whether a sound program may refuse it, for a wave or a date that it does not know.
    may_be_refused: bool = True
    #: Whether the .gfc files have an S(n,0) that is not zero, as published ones do.
    has_zonal_sines: bool = False


def write_model(model: TideModel, folder: Path, format: str) -> TideModel:
    """The model comes back as the file has it."""
    files.write(model, model_path(folder, format), format)
    return files.read(model_path(folder, format), format)


def add_zonal_sines(folder: Path) -> None:
    """Give each zonal row of the .gfc files in a folder an S equal to its C."""
    for path in folder.rglob("*.gfc"):
        path.write_text(re.sub(r"(?m)^(gfc +\d+ +0)( +\S+) +\S+", r"\1\2\2", path.read_text()))


def texts_in(folder: Path) -> dict[str, str]:
    """The text files of a folder, by relative path."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file() and path.suffix != ".nc")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


def write_result(path: Path, times: Times, n: Integers, m: Integers, values: Floats) -> None:
    """``values[time, C or S, nm]`` as ``epoch,n,m,C,S``."""
    path.write_text(coefficients_text(times, n, m, values))


def scattered_positions(count: int) -> Floats:
    """Points that spread evenly over the globe, 320 to 1600 km up."""
    steps = np.arange(count) + 1
    sine, longitude = 2 * (steps * 0.7548776662 % 1) - 1, math.tau * (steps * 0.5698402910 % 1)
    across = np.sqrt(1 - sine**2)
    directions = np.stack([across * np.cos(longitude), across * np.sin(longitude), sine], axis=1)
    return np.asarray(np.round(directions * (6.7e6 + 1.3e6 * (steps * math.sqrt(2) % 1) ** 2)[:, None], 3))


def spread_times(count: int, first: str = "2001-03-05", span: int = 6800) -> Times:
    """At times of day that spread evenly. The days given span a nodal cycle and five leap seconds."""
    days = np.linspace(0, span, count).round().astype(np.int64)
    seconds = ((np.arange(count) + 1) * (math.sqrt(5) - 1) / 2 % 1 * 86_000).astype(np.int64) + 200
    return np.asarray((np.datetime64(first) + (days * 86_400 + seconds).astype("m8[s]")).astype("M8[ns]"))


def _exact_pairs(amplitude: Floats, draws: Floats) -> Floats:
    """Pairs of about this amplitude that four decimals hold exactly, and their amplitude too.

    These formats give each term twice. Rounding would part the two by more than the tolerance in a small term.
    """
    triangles = np.array([[3, 4, 5], [4, 3, 5], [5, 12, 13], [12, 5, 13], [8, 15, 17], [15, 8, 17]])
    choice = (draws * 24).astype(np.int64)
    first, second, longest = np.moveaxis(triangles[choice // 4 % np.where(amplitude < 0.01, 2, 6)], -1, 0)
    unit = 2e-4 * np.ceil(amplitude / longest / 2e-4)
    return np.stack([first * unit * (-1) ** choice, second * unit * (-1) ** (choice // 2)], axis=2)


def filled(label: str, waves: Sequence[Wave], format: str, sizes: tuple[float, float] | None = None) -> TideModel:
    """A model with numbers of 2 to 4.5 in the file's unit, wherever its waves state one from degree 2 on.

    With ``sizes``, the numbers run from the one to the other, and those of one coefficient are alike,
    so that a fault in a small one is not lost beside a large one.
    """
    n, m = degrees_orders(max(wave.max_degree for wave in waves))
    draw = random.Random(label).random  # which, unlike numpy's generators, is promised never to change
    size, phase = np.array([draw() for _ in range(4 * len(waves) * n.size)]).reshape(2, len(waves), 2, -1)
    stated = np.array([wave.stated(int(n[-1])) for wave in waves])[:, None]
    used = np.array([n >= 2, (n >= 2) & (m > 0) & (format != "schwiderski")]) & stated
    amplitude = np.round(2 + 2.5 * size, 4)
    if sizes:
        level = np.arange(n.size) * (math.sqrt(5) - 1) / 2 % 1
        amplitude = np.round(sizes[0] * (sizes[1] / sizes[0]) ** (0.8 * level + 0.2 * size), 4)
    if format == "schwiderski":  # whose zonal amplitudes are half of what makes C+ and S+
        amplitude = np.where(m == 0, 2 * np.round(amplitude / (2 if sizes else 1), 4), amplitude)
    amplitude = amplitude * used
    terms = np.stack(from_amplitude_phase(amplitude, np.round(360 * phase, 3)), axis=2)
    if sizes and format in ("fes-heights", "schwiderski"):
        terms = np.where(amplitude[:, :, None] < 2, _exact_pairs(amplitude, phase), terms)
    if format == "fes-heights":
        terms = absorb_bias(np.round(terms, 6), [phase_bias(wave.doodson) for wave in waves])
        terms = terms * 0.01 * IERS_2010.per_metre(n, love_numbers())
    elif format in ("schwiderski", "csr"):
        terms = np.round(terms, 4) * 0.01 * IERS_STANDARDS.per_metre(n, love_numbers())
        # Unnormalised heights of like size would make the high orders enormous.
        terms = terms * np.where(n <= DEGREE, normalising_factors(n, np.minimum(m, DEGREE), "unnormalised"), 1)
    else:
        terms = np.round(terms, 5) * 1e-11
    return TideModel(tuple(waves), to_standing(terms, m), provenance=Provenance("probe"))


def made_up(label: str, waves: str, format: str, degree: int = DEGREE, epochs: int = 96) -> Case:
    """A case with these waves, given by name or number."""
    return Case(label, filled(label, waves_named(waves, degree), format), spread_times(epochs))


def waves_named(names: str, degree: int) -> list[Wave]:
    return [Wave(resolve(name), degree, "", 2) for name in names.split()]

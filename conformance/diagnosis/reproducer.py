"""A model of one wave and one coefficient that shows a mistake, and what that mistake costs in orbit."""

from __future__ import annotations

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from conformance import cases
from conformance.diagnosis.behaviour import CORRECT, Behaviour
from conformance.diagnosis.observations import Accelerations, Coefficients, Observation
from synthesis.orbits.elements import Orbit
from synthesis.orbits.impact import impact_of
from synthesis.sources.base import Source
from synthesis.time.epochs import Epochs
from tideformats.arrays import Floats, packed_index, packed_size
from tideformats.model import Provenance, TideModel, Wave
from tideformats.model.matrix import Admittance


def _smallest(b: Behaviour, observation: Observation) -> TideModel | None:
    """The lowest coefficient, in the wave with the largest effect, that shows half of the largest effect."""
    if not observation.waves:
        return None
    model, epochs = observation.waves.model, observation.epochs[:: max(1, len(observation.epochs) // 20)]
    table = Coefficients("", model, (), epochs, observation.degrees, np.zeros((len(epochs), 2, 1)))
    if not table.waves or len(model.waves) > 120:
        return None
    wrong, right, effects = table.waves.factors(b), table.waves.factors(CORRECT), []
    for pick in np.eye(len(model.waves))[:, :, None]:
        expected = table.of_waves(CORRECT, right * pick)
        change = np.abs(table.of_waves(b, wrong * pick) - expected).max(axis=(0, 1))
        effects.append(np.minimum(change / (np.abs(expected).max(axis=(0, 1)) + 1e-30), 1.0))
    if not np.max(effects):
        return None
    column = int(np.argmax(np.max(effects, axis=0) >= np.max(effects) / 2))
    row, n, m = int(np.argmax(np.array(effects)[:, column])), int(table.n[column]), int(table.m[column])
    wave, lines, shares = model.waves[row], model.admittance.lines, model.admittance.matrix[row]
    rows = [row]
    if b.nodal_twice and not model.has_admittance:  # with its nodal lines, without which the factors are right
        rows = [i for i, line in enumerate(model.doodsons) if line._replace(node=0) == wave.doodson._replace(node=0)]
    values = model.coefficients[rows, ..., : packed_size(n)] * (np.arange(packed_size(n)) == packed_index(n, m))
    waves = tuple(Wave(model.doodsons[i], n, model.waves[i].name, n, m) for i in rows)
    small = TideModel(waves, values, model.gm, model.radius, provenance=Provenance("reproducer"))
    if len(rows) == 1 and (b.admittance or b.nodal_twice) and shares.any():
        small = replace(
            small, admittance=Admittance(tuple(lines[i] for i in np.flatnonzero(shares)), shares[None, shares != 0])
        )
    return small


def reproducer(b: Behaviour, observation: Observation, format: str) -> dict[str, str] | None:
    """The files of a case, with the right result and the one that this behaviour gives."""
    if (model := _smallest(b, observation)) is None:
        return None
    format = format if format in cases.FORMATS and not model.has_admittance else "icgem-matrix"
    times = observation.epochs[:: max(1, len(observation.epochs) // 3)].times[:3]
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore"):
        folder = Path(name)
        case = cases.Case("", model, times).written(folder, format)
        degrees = model.waves[0].min_degree, model.max_degree
        table = Coefficients("", case.model, (), Epochs(times), degrees, np.zeros((times.size, 2, 1)))
        for file, behaviour in (("expected.csv", CORRECT), ("with-this-mistake.csv", b)):
            cases.write_result(folder / file, times, table.n, table.m, table.predicted(behaviour))
        return {
            path.relative_to(folder).as_posix(): path.read_text()
            for path in sorted(folder.rglob("*.*"))
            if path.is_file()
        }


def orbit_cost(
    b: Behaviour, model: TideModel | None, others: list[Source], degrees: tuple[int, int], orbit: str | Orbit
) -> float:
    """3-D RMS in millimetres over a day, with the initial state kept."""

    def force(epochs: Epochs, positions: Floats) -> Floats:
        track = Accelerations("", model, others, epochs, degrees, positions, positions)
        return track.predicted(b) - track.predicted(CORRECT)

    return 1e3 * impact_of(force, orbit).raw.total

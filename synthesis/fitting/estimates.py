"""The values of the fitted parameters, and the gain and phase of single waves, with their formal errors."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from synthesis.fitting.parameters import SUB_DAILY
from synthesis.fitting.problem import Problem
from synthesis.fitting.results import FittedParameter, WaveEstimate
from synthesis.orbits.least_squares import LeastSquares
from synthesis.synthesizer import Synthesizer
from tideformats.arrays import Floats
from tideformats.model import TideModel

#: A wave is separable if its gain and phase (in radians) have errors below this share of the model's wave.
SEPARABLE = 0.1


def _covariance(problem: Problem, solver: LeastSquares, misfit: Floats) -> Floats:
    """Counting one position in each revolution as independent.

    The residuals of an orbit are smooth. Were every position counted, the errors would fall with the step of the
    file, and be tens of times smaller than the true ones.
    """
    variance = np.sum(solver.residuals(misfit) ** 2) / solver.freedom
    return np.asarray(variance * problem.observed.period / problem.observed.step * solver.cofactors)


def fitted_parameters(problem: Problem, misfit: Floats) -> tuple[FittedParameter, ...]:
    """All but the initial state."""
    solver = problem.solver
    values, errors = solver.solve(misfit), np.sqrt(np.diag(_covariance(problem, solver, misfit)))
    found = []
    for column, (name, unit, day) in enumerate(problem.labels, 6):
        if solver.determined[column]:
            value = float(values[column]) + (name == SUB_DAILY)
            found.append(FittedParameter(name, value, float(errors[column]), unit, day))
        else:
            found.append(FittedParameter(name, None, None, unit, day))
    return tuple(found)


def _effects(problem: Problem, model: TideModel, row: int) -> list[Floats]:
    """Of one wave at its own line: as it is, and a quarter of a cycle earlier."""
    wave = model.select([model.waves[row].doodson])
    if not wave.coefficients[..., 3:].any():  # Degrees 0 and 1 do not act on an orbit.
        return [np.zeros_like(problem.misfit)] * 2
    cos, sin = wave.coefficients.swapaxes(0, 1)
    earlier = replace(wave, coefficients=np.stack([sin, -cos], axis=1))
    return [problem.effect(Synthesizer(each).acceleration) for each in (wave, earlier)]


def wave_estimates(problem: Problem, misfit: Floats, model: TideModel, rows: Sequence[int]) -> tuple[WaveEstimate, ...]:
    """One complex factor on each of these waves, fitted together with the other parameters.

    An orbit feels a wave through a few prograde terms of even degree and of the wave's own order, and one
    satellite cannot tell those apart. So they share the factor, each with the weight that it has in this orbit.
    """
    if not rows:
        return ()
    effects = [effect for row in rows for effect in _effects(problem, model, row)]
    # An error of UT1 turns the orbit's plane just as M2 does, so the orbit's producer may have used either series.
    between_series = problem.observed.turned("c04") - problem.observed.turned("bulletin-b")
    solver = LeastSquares(np.dstack([problem.design, *effects, between_series]))
    if solver.freedom < 1:
        raise problem.observed.error("the arc is too short to estimate so many waves")
    values, covariance = solver.solve(misfit), _covariance(problem, solver, misfit)
    estimates = []
    for place, row in enumerate(rows):
        wave, first = model.waves[row], problem.design.shape[2] + 2 * place
        pair = slice(first, first + 2)
        largest_error = math.sqrt(np.linalg.eigvalsh(covariance[pair, pair])[-1])
        if not solver.determined[pair].all() or largest_error >= 1:
            estimates.append(WaveEstimate(str(wave.doodson), wave.name, None, None, None, None, False))
            continue
        gain, phase = cmath.polar(1 + complex(*values[pair]))
        outward, around = np.array([[math.cos(phase), math.sin(phase)], [-math.sin(phase), math.cos(phase)]])
        gain_error, arc_error = (math.sqrt(axis @ covariance[pair, pair] @ axis) for axis in (outward, around))
        phase_error = math.degrees(math.atan2(arc_error, gain))
        estimates.append(
            WaveEstimate(
                str(wave.doodson),
                wave.name,
                gain,
                math.degrees(phase),
                gain_error,
                phase_error,
                largest_error < SEPARABLE,
            )
        )
    return tuple(estimates)

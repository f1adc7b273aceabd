"""The fit of a dynamic orbit to observed positions, made linear about a reference orbit near them.

The dynamic orbit is the reference plus a small deviation, which is a sum: what the known forces demand, what the
ocean tide adds, and each parameter times its effect. So the forces are evaluated once, for all epochs together, and
a further tide model is one more right-hand side.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from synthesis.fitting.forces import Background
from synthesis.fitting.parameters import SUB_DAILY, Label, Parameters
from synthesis.orbits.arc import Arc, Force
from synthesis.orbits.least_squares import LeastSquares
from synthesis.orbits.observed import Observed
from tideformats.arrays import Floats
from tideformats.model.reference import RADIUS

#: Within this many metres of the dynamic orbit, the linearisation errs by less than a millimetre.
_NEAR = 5.0
_MOST_ROUNDS = 8
_MOST_FREED_GAPS = 12


class Problem:
    """One arc, one set of parameters, and no ocean tide yet. Arrays over the observations have shape (row, 3, ...)."""

    def __init__(self, observed: Observed, arc: Arc, background: Background, parameters: Parameters) -> None:
        self.observed, self.arc, self._parameters = observed, arc, parameters
        self.sample = arc.sampling(observed.tai)
        known, self._sunlight = background.along(arc)
        self._deviation = arc.variations.of_mismatch(known, arc.positions)
        #: Observed less computed, before any parameter is fitted.
        self.misfit = observed.celestial - self.sample(arc.positions + self._deviation)
        self.of_state = self.sample(arc.variations.of_state)
        #: Of the columns that follow the six of the initial state.
        self.labels: list[Label] = []
        columns = []
        for label, force in parameters.forces(arc, self._sunlight):
            self.labels.append(label)
            columns.append(self.sample(arc.variations.of_force(force)))
        if parameters.has_sub_daily_factor:
            # The factor acts on the observations. Its parameter is the factor less 1.
            self.labels.append(Label(SUB_DAILY, "1"))
            columns.append(observed.turned(observed.eop, sub_daily=False) - observed.celestial)
        self.design = np.dstack([self.of_state, *columns])

    @cached_property
    def solver(self) -> LeastSquares:
        return LeastSquares(self.design)

    def effect(self, force: Force) -> Floats:
        """What a further force does to the computed positions."""
        return self.sample(self.arc.perturbation(force))

    @cached_property
    def long_gaps(self) -> list[int]:
        """The rows before the gaps that could hide a manoeuvre."""
        observed = self.observed
        lengths = np.diff(observed.seconds)[observed.gaps]
        longest = np.argsort(-lengths)[:_MOST_FREED_GAPS]
        return sorted(observed.gaps[longest[lengths[longest] > observed.fastest_period / 10]].tolist())

    def freed(self, breaks: list[int]) -> Floats:
        """The design with six more columns for each break: a jump of the state after that row."""
        rows = np.arange(len(self.observed))[:, None, None]
        return np.dstack([self.design, *(self.of_state * (rows > row) for row in breaks)])

    def better_reference(self) -> Arc | None:
        """The fitted orbit, if the reference strays from it much further than the observations do."""
        arc, solver = self.arc, LeastSquares(self.freed(self.long_gaps)) if self.long_gaps else self.solver
        values = solver.solve(self.misfit)
        force = np.zeros_like(arc.positions)
        for value, (_, unit_force) in zip(values[6:], self._parameters.forces(arc, self._sunlight), strict=False):
            force += value * unit_force
        deviation = self._deviation + arc.variations.of_force(force) + arc.variations.of_state @ values[:6]
        for row, jump in zip(self.long_gaps, values[self.design.shape[2] :].reshape(-1, 6), strict=True):
            later = arc.seconds > self.observed.seconds[row : row + 2].mean()
            deviation[later] += arc.variations.of_state[later] @ jump
        if np.abs(deviation).max() < _NEAR + 3 * np.abs(solver.residuals(self.misfit)).max():
            return None
        return replace(arc, positions=arc.positions + deviation)


def linearised(
    observed: Observed, steps_per_revolution: int, background: Background, parameters: Parameters
) -> Problem:
    """The problem about a reference that is near enough. Only gaps and sparse positions need more than one round."""
    arc = observed.reference(steps_per_revolution)
    for _ in range(_MOST_ROUNDS):
        distances = np.linalg.norm(arc.positions, axis=1)
        if not max(RADIUS, 0.7 * observed.perigee) < distances.min() <= distances.max() < 1.5 * observed.apogee:
            break
        problem = Problem(observed, arc, background, parameters)
        if (better := problem.better_reference()) is None:
            return problem
        arc = better
    raise observed.error(
        "no orbit can be laid through these positions",
        "They must be Earth-fixed, and those of one satellite. If the file has long gaps, choose a part without them "
        "with --start and --end.",
    )

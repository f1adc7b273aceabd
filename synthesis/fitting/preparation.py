"""From a real orbit to a problem that can be solved: the degrees, the step, and the part of the arc that is sound."""

from __future__ import annotations

import math

import numpy as np

from synthesis.fitting.breaks import find_breaks, longest_part
from synthesis.fitting.forces import Background
from synthesis.fitting.parameters import Parameters
from synthesis.fitting.problem import Problem, linearised
from synthesis.kernels.choice import seconds_at_points
from synthesis.orbits.observed import Observed, duration
from synthesis.time.rotation import table_span
from synthesis.time.scales import date_of
from tideformats.errors import InputError
from tideformats.model.reference import RADIUS

_SHORT_IN_SECONDS, _SHORT_IN_REVOLUTIONS = 0.9 * 86_400, 5
_DRAG_BELOW = RADIUS + 2e6
_SECONDS_TO_COMPILE = 10


def _degree_felt(observed: Observed, share: float) -> int:
    """The degree whose force has fallen to this share at the perigee of what it is on the ground."""
    return math.ceil(math.log(share) / math.log(RADIUS / observed.perigee))


def field_degree_for(observed: Observed) -> int:
    return min(max(_degree_felt(observed, 1e-7), 12), 200)


def tide_degree_for(observed: Observed) -> int:
    return min(max(_degree_felt(observed, 1e-4), 8), 120)


def steps_per_revolution(degree: int) -> int:
    """A term of degree n oscillates up to n times in a revolution."""
    return max(180, math.ceil(2.2 * degree))


def repays_compiling(observed: Observed, field_degree: int, tide_degree: int, tides: int) -> bool:
    """Whether numpy would take longer for the field and this many tides than the kernel takes to compile."""
    count = observed.steps(steps_per_revolution(max(field_degree, tide_degree)))
    seconds = seconds_at_points(field_degree, count, 1) + tides * seconds_at_points(tide_degree, count, 1)
    return seconds > _SECONDS_TO_COMPILE


def _check_rotation(observed: Observed) -> None:
    first, last = table_span()
    if observed.tai[0] < first or observed.tai[-1] > last:
        raise observed.error(
            f"the orbit is of {date_of(observed.tai[0])}, but the Earth's orientation is known only from "
            f"{date_of(first)} to {date_of(last)}",
            "For a recent orbit, run: pip install --upgrade astropy-iers-data",
        )


def sound_problem(
    observed: Observed, degree: int, background: Background, parameters: Parameters
) -> tuple[Problem, list[str]]:
    """The problem of the longest stretch without a manoeuvre, and a note on each that was found."""
    _check_rotation(observed)
    total, found = len(observed), list[str]()
    while True:
        problem = linearised(observed, steps_per_revolution(degree), background, parameters)
        breaks, suspects = find_breaks(problem)
        if not breaks:
            break
        found += [part.description for part in breaks]
        try:
            observed = observed[longest_part(observed, breaks)]
        except InputError as error:
            raise observed.error(found[0], "What is left between such events is too short to fit.") from error
    if problem.solver.freedom < problem.design.shape[2]:
        raise observed.error(
            f"the arc is too short: {len(observed)} positions cannot determine {problem.design.shape[2]} parameters",
            "Choose fewer with --parameters.",
        )
    notes = [*found[:3], f"there are {len(found) - 3} more such events"] if len(found) > 3 else found
    if found:
        notes.append(
            f"only the longest stretch without a manoeuvre or jump is fitted, {observed.label(0)} to "
            f"{observed.label(-1)} ({len(observed):,} of {total:,} positions); --start and --end choose another"
        )
    if suspects:
        notes.append(f"{suspects[0].description}; the fit goes on across it, since a cut there would gain little")
    return problem, notes


def is_short(observed: Observed) -> bool:
    return observed.span < max(_SHORT_IN_SECONDS, _SHORT_IN_REVOLUTIONS * observed.period)


def notes_on(observed: Observed, parameters: Parameters, field_degree: int) -> list[str]:
    """What makes this arc a poorer judge than it might be."""
    notes = []
    if (gaps := observed.gaps).size:
        lengths = np.diff(observed.seconds)[gaps]
        count = "a gap" if gaps.size == 1 else f"{gaps.size} gaps, the longest"
        notes.append(
            f"the orbit has {count} of {duration(lengths.max())} after {observed.label(gaps[np.argmax(lengths)])}; "
            "one dynamic orbit is fitted to the positions on both sides"
        )
    if is_short(observed):
        revolutions = observed.span / observed.period
        notes.append(
            f"the arc is too short to judge a model well: in {duration(observed.span)}, or {revolutions:.1f} "
            "revolutions, the parameters absorb most of the tide; several days are better"
        )
    if observed.perigee < _DRAG_BELOW and observed.span >= 1.5 * 86_400 and not parameters.daily:
        notes.append("this orbit is low enough for air drag, which is not modelled; --daily absorbs more of it")
    if field_degree < (needed := min(_degree_felt(observed, 1e-4), field_degree_for(observed))):
        notes.append(
            f"the gravity field ends at degree {field_degree}, but this orbit feels it beyond degree {needed}; "
            "what is missing may hide the tide"
        )
    return notes

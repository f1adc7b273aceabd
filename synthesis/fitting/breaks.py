"""Finding where one dynamic orbit cannot follow the positions: a manoeuvre, a jump, or a wild position."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from synthesis.fitting.problem import Problem
from synthesis.orbits.arc import rms
from synthesis.orbits.least_squares import LeastSquares
from synthesis.orbits.observed import Observed
from tideformats.arrays import Floats, Integers

#: An unexplained change of velocity is suspect from this many m/s, and from this many times the usual one.
_SUSPECT = 5e-5, 10
#: Likewise, from here on it is a break without further proof.
_CERTAIN = 3e-3, 200
#: Any other suspect, and any gap, is a break if a jump of the state there lowers the RMS by this factor. A jump
#: at any place at all gains up to half of that where drag is not modelled.
_GAIN = 6
_MOST_SUSPECTS = 8
#: Sound orbits have smaller blemishes than this, in m/s, where their producer's Earth rotation passes midnight.
_WORTH_A_WORD = 1e-3


class Break(NamedTuple):
    """Between the sound rows ``before`` and ``after``."""

    before: int
    after: int
    description: str
    #: The unexplained change of velocity in m/s; 0 for a gap.
    size: float = 0.0
    certain: bool = False


def _velocity_changes(problem: Problem, offset: Floats, stride: int) -> tuple[Integers, Floats]:
    """Rows, and the change of the offset's rate within ``stride`` rows of each that gravity does not explain."""
    seconds = problem.observed.seconds
    pull = np.einsum("tij,tj->ti", problem.sample(problem.arc.gradient), offset)
    rows = np.arange(stride, len(seconds) - stride)
    for gap in problem.long_gaps:
        rows = rows[(rows + stride <= gap) | (rows - stride > gap)]
    before, after = rows - stride, rows + stride
    a, b = (seconds[rows] - seconds[before])[:, None], (seconds[after] - seconds[rows])[:, None]
    change = (offset[after] - offset[rows]) / b - (offset[rows] - offset[before]) / a
    # Gravity's part, by Numerov's weights for uneven steps.
    change -= (a + b) / 2 * pull[rows]
    change -= (a * a + a * b - b * b) / (12 * a) * (pull[before] - pull[rows])
    change -= (b * b + a * b - a * a) / (12 * b) * (pull[after] - pull[rows])
    return rows, np.linalg.norm(change, axis=1)


def _sudden_changes(problem: Problem, offset: Floats) -> list[Break]:
    """The largest first."""
    observed = problem.observed
    stride = max(1, round(observed.fastest_period / 30 / observed.step))
    rows, changes = _velocity_changes(problem, offset, stride)
    usual = float(np.median(changes)) if rows.size else 0.0
    suspect, certain = (max(speed, times * usual) for speed, times in (_SUSPECT, _CERTAIN))
    if not (flagged := np.flatnonzero(changes > suspect)).size:
        return []
    found = []
    for group in np.split(flagged, np.flatnonzero(np.diff(rows[flagged]) > 2 * stride) + 1):
        peak = group[np.argmax(changes[group])]
        size = float(changes[peak])
        speed = f"{size:,.1f} m/s" if size > 0.095 else f"{1e3 * size:.2g} mm/s"
        description = (
            f"near {observed.label(rows[peak])} the velocity changes by about {speed} that no force explains: "
            "a manoeuvre, a jump between two solutions, or a wrong position"
        )
        found.append(
            Break(int(rows[group[0]]) - stride, int(rows[group[-1]]) + stride, description, size, size > certain)
        )
    return sorted(found, key=lambda part: -part.size)


def _gaps(problem: Problem) -> list[Break]:
    description = (
        "after the gap at {} the orbit does not go on as it went before: there was a manoeuvre in the gap, "
        "or these are two solutions"
    )
    return [Break(row, row + 1, description.format(problem.observed.label(row))) for row in problem.long_gaps]


def _rms_with(problem: Problem, breaks: list[Break]) -> float:
    """With a jump of the state at each break, and without the rows inside it."""
    kept = np.ones(len(problem.observed), bool)
    for part in breaks:
        kept[part.before + 1 : part.after] = False
    design = problem.freed([part.before for part in breaks])
    return rms(LeastSquares(design[kept]).residuals(problem.misfit[kept]))


def _confirmed(problem: Problem, suspects: list[Break], others: list[Break]) -> list[Break]:
    if not suspects:
        return []
    best = _rms_with(problem, suspects + others)
    return [
        suspect
        for suspect in suspects
        if _rms_with(problem, [part for part in suspects + others if part != suspect]) > _GAIN * best
    ]


def _flagged(observed: Observed) -> list[Break]:
    rows = (np.flatnonzero(observed.manoeuvres[1:]) + 1).tolist()
    return [Break(row - 1, row, f"the file flags a manoeuvre just before {observed.label(row)}") for row in rows]


def find_breaks(problem: Problem) -> tuple[list[Break], list[Break]]:
    """The breaks in the order of time, and else the larger suspects. Once the arc is cut, smaller breaks may show."""
    if flagged := _flagged(problem.observed):
        return flagged, []
    # In a short arc the fitted forces smear a large manoeuvre out, while without them sunlight hides a small one.
    suspects = _sudden_changes(problem, LeastSquares(problem.of_state).residuals(problem.misfit))
    suspects = suspects or _sudden_changes(problem, problem.solver.residuals(problem.misfit))
    gaps = _gaps(problem)
    breaks = (
        [suspect for suspect in suspects if suspect.certain]
        or _confirmed(problem, suspects[:_MOST_SUSPECTS], gaps)
        or _confirmed(problem, gaps, [])
    )
    return sorted(breaks), [suspect for suspect in suspects if not breaks and suspect.size > _WORTH_A_WORD]


def longest_part(observed: Observed, breaks: list[Break]) -> slice:
    firsts = [0, *(part.after for part in breaks)]
    lasts = [*(part.before for part in breaks), len(observed) - 1]
    best = int(np.argmax(observed.seconds[lasts] - observed.seconds[firsts]))
    return slice(firsts[best], lasts[best] + 1)

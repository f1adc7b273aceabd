"""From the measurements to the simplest behaviour that gives the program's displacements."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from conformance.stations.behaviour import (
    DIRECTIONS,
    MINOR_LINES,
    PHASES,
    Behaviour,
    Components,
    MinorLines,
    Shift,
    Table,
)
from conformance.stations.measure import ROUNDED_CONSTANTS, Gains, Observation

Turns = tuple[tuple[int, int], ...]

_DISPLACEMENTS = [sign * hours * 3600.0 for hours in (1, 12, 24) for sign in (1, -1)]
_USUAL_MINOR_LINES: tuple[MinorLines, ...] = ("nodal", "none", "spline")
_LEAST_CLOCK_ERROR = 8.0  # seconds; sound formulas for the arguments differ by what a few would do


def _turns(degrees: object) -> Turns:
    quarters = np.round(np.asarray(degrees) / 90).astype(int) % 4
    return tuple((wave, 90 * quarter) for wave, quarter in enumerate(quarters.tolist()) if quarter)


def bias_mistakes(table: Table) -> dict[str, Turns]:
    """Each usual mistake with Table 6.6, as the turn of each wave."""
    of_species = np.array([{0: 180, 1: 90}.get(wave.tau, 0) for wave in table.waves]) * np.invert(table.tides.air)
    forms = {
        "omitted": -table.biases,
        "omitted-by-species": -of_species,  # as when the amplitudes carry their own signs
        "reversed": -2 * table.biases,
        "twice": table.biases,
        "positive-column": of_species - table.biases,
        "negative-column": np.array([{1: -90, 2: 180}.get(wave.tau, 0) for wave in table.waves]) - table.biases,
    }
    return {name: _turns(degrees) for name, degrees in forms.items()}


def faults(behaviour: Behaviour, right: Behaviour) -> list[str]:
    """The fields in which they differ."""
    return [field.name for field in fields(right) if getattr(behaviour, field.name) != getattr(right, field.name)]


def without(behaviour: Behaviour, fault: str, right: Behaviour) -> Behaviour:
    return replace(behaviour, **{fault: getattr(right, fault)})


class Search:
    def __init__(self, observation: Observation, right: Behaviour) -> None:
        self.observation, self.right = observation, right
        self.table = observation.emulator.table

    def _with_components(self, behaviour: Behaviour) -> Iterator[Behaviour]:
        """Which of the three components each of the program's follows, with its sign; and then one scale."""
        seen = self.observation
        plain = replace(behaviour, components=Components(), scale=1.0)
        local, given = seen.emulator.displacements(plain), seen.values * seen.weights**2
        products = np.einsum("tsc,tsr->cr", given, local)
        squares = np.einsum("sc,sr->cr", seen.weights**2, (local**2).sum(axis=0)) + 1e-300
        sources = (products**2 / squares).argmax(axis=1)
        chosen = products[range(3), sources]
        signs = np.sign(chosen).astype(int)
        sources = np.where(signs == 0, range(3), sources)
        signs[(signs == 0) & (squares.diagonal() < 1e-200)] = 1  # zero in the file too
        found = replace(plain, components=Components(tuple(sources.tolist()), tuple(signs.tolist())))
        yield found
        if signs.any():
            yield replace(found, scale=float(np.abs(chosen).sum() / (squares[range(3), sources] @ np.abs(signs))))

    def _conventions(self, behaviour: Behaviour) -> Iterator[Behaviour]:
        """Phases, bias, frame and components are tried together, since each hides the others."""
        all_turns = dict.fromkeys([behaviour.turns, (), *bias_mistakes(self.table).values()])
        frames = [False] if self.table.to_earth_fixed is None else [False, True]
        for phases, turns, earth_fixed in itertools.product(PHASES, all_turns, frames):
            candidate = replace(behaviour, phases=phases, turns=turns, earth_fixed=earth_fixed)
            yield candidate
            yield from self._with_components(candidate)

    def _waves(self, behaviour: Behaviour, gains: Gains) -> Iterator[Behaviour]:
        """What the gains say of single waves: absent, turned by quarters, or in another's column."""
        known = gains.doubts < 0.5
        lost = np.flatnonzero(known & (np.abs(gains.values) < 0.5)).tolist()
        if 0 < len(lost) < len(known):
            yield replace(behaviour, absent=tuple(sorted({*behaviour.absent, *lost})))
        if 0 < len(slow := [place for place, wave in enumerate(self.table.waves) if not wave.tau]) < len(known):
            yield replace(behaviour, absent=tuple(slow))
        degrees = np.angle(gains.values, deg=True) * (known & (np.abs(gains.values) >= 0.5))
        for wave, turn in behaviour.turns:
            degrees[wave] += turn
        yield replace(behaviour, turns=_turns(degrees))
        doubtful = np.flatnonzero(~known | (np.abs(gains.values - 1) > 0.05)).tolist()
        for pair in itertools.combinations(doubtful[:11], 2):
            yield replace(behaviour, exchanged=(*behaviour.exchanged, pair))

    def _refined(self, behaviour: Behaviour, shift: Shift, drifts: bool) -> Shift:
        """By Gauss and Newton."""
        step = 1.0 if shift.direction == "clock" else 1e-4
        years = self.observation.emulator.years[:, None, None]
        for _ in range(2):
            here = self.observation.residuals(replace(behaviour, shift=shift))
            there = self.observation.residuals(replace(behaviour, shift=shift._replace(offset=shift.offset + step)))
            slopes = [(here - there) / step, (here - there) / step * years][: 1 + drifts]
            change = np.linalg.lstsq(np.stack([slope.ravel() for slope in slopes], axis=1), here.ravel())[0].tolist()
            shift = Shift(shift.direction, shift.offset + change[0], shift.rate + (change[1] if drifts else 0.0))
        return shift

    def shifts(self, behaviour: Behaviour) -> Iterator[Behaviour]:
        """An error of the clock or of one argument turns each wave by a known multiple of itself."""
        behaviour = replace(behaviour, clock=None, shift=None)
        for name, sign in itertools.product(self.observation.emulator.ahead, (1, -1)):
            yield replace(behaviour, clock=(name, sign))
        gains = self.observation.gains(behaviour)
        is_slight = self.observation.is_short and self.observation.misfit(behaviour) < ROUNDED_CONSTANTS
        for name, direction in DIRECTIONS.items():
            if is_slight and name != "clock":
                continue
            grid = np.arange(-96, 97) * 1800.0 if name == "clock" else np.arange(-17, 19) * math.pi / 18
            turned = np.exp(1j * np.outer(grid, np.array(self.table.waves) @ direction))
            start = float(grid[np.argmin(gains.cost(turned) + 1e-6 * np.abs(grid) / grid[-1])])
            constant = self._refined(behaviour, Shift(name, start), drifts=False)
            if name != "clock" or abs(constant.offset) > _LEAST_CLOCK_ERROR:
                yield replace(behaviour, shift=constant)
            if name != "clock" and np.ptp(self.observation.emulator.years) > 1:
                yield replace(behaviour, shift=self._refined(behaviour, constant, drifts=True))

    def _calendar(self, behaviour: Behaviour) -> Iterator[Behaviour]:
        """Epochs that fit only when they are moved by a day, half a day or an hour."""
        behaviour = replace(behaviour, displaced=())
        every = range(len(self.observation.values))
        moved = [replace(behaviour, displaced=tuple((epoch, late) for epoch in every)) for late in _DISPLACEMENTS]
        squares = np.array([(self.observation.residuals(one) ** 2).mean(axis=(1, 2)) for one in [behaviour, *moved]])
        mended = (squares[1:].min(axis=0) < squares[0] / 16) & (squares[0] > (4 * self.observation.tolerance) ** 2)
        best = squares[1:].argmin(axis=0)
        if 0 < mended.sum() < 0.9 * mended.size:
            displaced = tuple((epoch, _DISPLACEMENTS[best[epoch]]) for epoch in np.flatnonzero(mended).tolist())
            yield replace(behaviour, displaced=displaced)

    def _quick_moves(self, behaviour: Behaviour) -> Iterator[Behaviour]:
        for method, node_reversed in itertools.product(MINOR_LINES, (False, True)):
            candidate = replace(behaviour, minor_lines=method, node_reversed=node_reversed)
            yield candidate
            if behaviour.scale != 1:
                yield from self._with_components(candidate)
        yield from self._conventions(behaviour)
        yield from self._waves(behaviour, self.observation.gains(behaviour))

    def _cost(self, behaviour: Behaviour) -> tuple[int, int]:
        """How much a behaviour claims: its faults, and then its free numbers."""
        shift = behaviour.shift
        numbers = 0 if shift is None else 1 + bool(shift.rate)
        unusual = behaviour.turns not in [(), *bias_mistakes(self.table).values()]
        return len(faults(behaviour, self.right)), numbers + unusual * len(behaviour.turns) + len(behaviour.displaced)

    def _simplest(self, candidates: list[Behaviour]) -> Behaviour:
        """Of those that fit no worse than the best."""
        best = min(candidates, key=self.observation.misfit)
        equals = [one for one in candidates if not self.observation.is_better(best, one)]
        return min(equals, key=lambda one: (self._cost(one), self.observation.misfit(one)))

    def _improved(self, behaviour: Behaviour, moves: Iterator[Behaviour]) -> Behaviour:
        candidates = [move for move in moves if self.observation.is_better(move, behaviour)] or [behaviour]
        best = min(candidates, key=self.observation.misfit)
        found = self._simplest(candidates + [without(best, fault, self.right) for fault in faults(best, self.right)])
        if not self.observation.is_better(found, behaviour):
            found = best
        return behaviour if found == behaviour else self._pruned(found)

    def _pruned(self, found: Behaviour) -> Behaviour:
        """Every claim must earn its place."""
        while True:
            fewer = [without(found, fault, self.right) for fault in faults(found, self.right)]
            if found.shift:  # Half a turn of an argument may be no more than a usual mistake of the bias.
                fewer += [replace(found, shift=None, turns=turns) for turns in bias_mistakes(self.table).values()]
            needless = [one for one in fewer if not self.observation.is_better(found, one)]
            if not needless:
                return found
            found = min(needless, key=self.observation.misfit)

    def _descended(self, behaviour: Behaviour) -> Behaviour:
        for _ in range(6):
            if self.observation.misfit(behaviour) < self.observation.tolerance / 2:
                break
            found = self._improved(behaviour, self._quick_moves(behaviour))
            if found == behaviour:
                found = self._improved(behaviour, itertools.chain(self.shifts(behaviour), self._calendar(behaviour)))
            if found == behaviour:
                break
            behaviour = found
        return behaviour

    def _starts(self) -> Iterator[Behaviour]:
        """A short series shows no mistake plainly until the minor lines fit too, so it is searched under each usual
        way with them. And a clock that is hours off looks like other signs and biases, so it is also tried first."""
        methods = [self.right.minor_lines, *(_USUAL_MINOR_LINES if self.observation.is_short else ())]
        starts = [replace(self.right, minor_lines=method) for method in dict.fromkeys(methods)]
        yield from starts
        for start in starts:
            yield self._improved(start, self.shifts(start))

    def behaviour(self) -> Behaviour:
        ends: dict[Behaviour, Behaviour] = {}
        for start in self._starts():
            if start not in ends:
                ends[start] = end = self._pruned(self._descended(start))
                mistakes = set(faults(end, self.right)) - {"minor_lines"}
                if self.observation.misfit(end) < self.observation.tolerance and len(mistakes) < 2:
                    return end
        better = [end for end in ends.values() if self.observation.is_better(end, self.right)]
        return self._simplest(better or [self.right])

"""The forms that a mistake takes in a program."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from conformance.diagnosis.observation import Observation
from conformance.diagnosis.steps import Direction, Step
from conformance.findings import Severity, StageName
from tideformats.model.doodson import Doodson

# What a form costs. Of two explanations that fit equally well, the cheaper is named first.
USUAL, FITTED, RARE, GENERAL = 0.3, 0.5, 0.6, 0.8


@dataclass(frozen=True, eq=False)
class Form:
    """One exact way of making a mistake: ``change`` turns the right value of a step into the program's."""

    message: str
    step: Step | None = None
    change: Callable[[Any, Observation], Any] = lambda value, seen: value
    waves: tuple[Doodson, ...] = ()
    price: float = USUAL
    #: A program has at most one form of each slot. Left empty, the slot is the entry's own.
    slot: str = ""
    #: Forms of one step act in rising order.
    order: int = 0
    #: Whether it is so gross that no other mistake shows until it is taken into account.
    masks: bool = False
    #: Whether it is reported although its effect is below the tolerance. None leaves that to the tolerance.
    reported: bool | None = None
    #: The share of the result that may stay unexplained beside it.
    allows: float = 0.0
    #: For a measurement of the remainder, the share that even it leaves.
    leaves: float | None = None
    #: The identifiers of other mistakes that always give the same result.
    alike: tuple[str, ...] = ()
    #: The stages that cannot be judged beside it.
    hides: tuple[StageName, ...] = ()
    #: The angle or clock whose error in time shows it best.
    direction: Direction | None = None
    #: The free numbers of a fitted form, a small step of each, and the form for other values.
    amounts: tuple[float, ...] = ()
    small_steps: tuple[float, ...] = ()
    remake: Callable[..., Form] | None = None
    # The entry supplies these, unless the form has its own.
    id: str = ""
    severity: Severity | None = None
    stages: tuple[StageName, ...] = ()
    equation: str = ""

    def with_amounts(self, amounts: Sequence[float]) -> Form:
        assert self.remake is not None
        made = self.remake(*amounts)
        worded = replace(self, message=made.message, price=made.price, reported=made.reported, alike=made.alike)
        return replace(worded, change=made.change, amounts=tuple(amounts))


def fitted(make: Callable[..., Form], amounts: Sequence[float], small_steps: Sequence[float]) -> Form:
    """A form with free numbers, which least squares will adjust from these first values."""
    return replace(make(*amounts), amounts=tuple(amounts), small_steps=tuple(small_steps), remake=make)


def by_rule(rule: Callable[..., Any], *arguments: Any) -> Callable[[Any, Observation], Any]:
    """The change that gives ``rule(value, *arguments)``, whatever is observed."""
    return lambda value, seen: rule(value, *arguments)


def turning(factor_of: Callable[[Doodson], complex]) -> Callable[[Any, Observation], Any]:
    """The change of ``Step.FACTORS`` that multiplies each wave by a constant."""

    def change(factors: Any, seen: Observation) -> Any:
        constants = seen.remembered("turns", change, lambda: np.array([factor_of(line) for line in seen.waves]))
        return factors * constants[:, None]

    return change

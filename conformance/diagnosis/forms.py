"""What a mistake is: an entry of the catalogue, and the forms that it takes in a program."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

import numpy as np

from conformance.findings import Severity, StageName
from tideformats.model.doodson import Doodson

if TYPE_CHECKING:
    from conformance.diagnosis.fit import Fit
    from conformance.diagnosis.measure.angles import Direction
    from conformance.diagnosis.observation import Observation

# What a form costs. Of two explanations that fit equally well, the cheaper is named first.
USUAL, FITTED, RARE, GENERAL = 0.3, 0.5, 0.6, 0.8


class Step(Enum):
    """The values inside a tide program that a mistake can change. ``Emulation`` passes through them in turn."""

    NUMBERS = auto()  # [wave, column, nm], as the file has them
    PATTERNS = auto()  # [wave, C or S, nm], complex
    GAINS = auto()  # [judged nm]
    CLOCKS = auto()  # [time, 2]: the seconds by which sidereal time, and the other arguments, are ahead
    ARGUMENTS = auto()  # [time, 6], in radians
    LINES = auto()  # the multipliers [line, 6], and the admittance matrix [wave, line]
    ANGLES = auto()  # [line, time]: theta
    FACTORS = auto()  # [wave, time], complex
    BODIES = auto()  # [Sun or Moon, time, 3], Earth-fixed
    SOLID = auto()  # [step 1 or 2, time, nm]: dC - i dS of the solid Earth tide
    POLE = auto()  # [time, 2], in radians
    FRAME = auto()  # the positions [time, 3], and the rotation [time, 3, 3] of the accelerations


class Kind(Enum):
    """How an entry comes by its forms."""

    #: Rules that the emulation follows exactly. They are added one by one while they improve the fit.
    RULE = auto()
    #: Rules with a threshold, which takes many trials to find.
    THRESHOLD = auto()
    #: Rules for a factor by degree and order. For coefficients, they are matched with the measured gains.
    SHAPE = auto()
    #: Read from the gains that are left when the rules and shapes are known.
    GAIN = auto()
    #: A measurement that accounts for all that is left, where no rule does.
    REMAINDER = auto()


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


Proposer = Callable[["Fit"], Iterable[Form]]


@dataclass(frozen=True)
class Entry:
    """A mistake. ``propose`` gives the forms of it that may account for what a fit leaves unexplained."""

    id: str
    #: Where in a program it may lie.
    stages: tuple[StageName, ...]
    equation: str
    severity: Severity
    kind: Kind
    #: Whether it is looked for below the tolerance too.
    subtle: bool
    #: Whether it concerns the model's waves, and so needs a model.
    of_waves: bool
    propose: Proposer

    def forms(self, fit: Fit) -> list[Form]:
        if self.of_waves and not fit.waves:
            return []
        return [
            replace(
                form,
                id=form.id or self.id,
                severity=form.severity or self.severity,
                stages=form.stages or self.stages,
                equation=form.equation or self.equation,
                slot=form.slot or self.id,
            )
            for form in self.propose(fit)
        ]


def mistake(
    id: str,
    stages: tuple[StageName, ...],
    equation: str = "",
    *,
    severity: Severity = "error",
    kind: Kind = Kind.RULE,
    subtle: bool = False,
    of_waves: bool = True,
) -> Callable[[Proposer], Entry]:
    """Make the function below an entry of the catalogue. The equation is that of the IERS Conventions."""
    return lambda propose: Entry(id, stages, equation, severity, kind, subtle, of_waves, propose)


def turning(factor_of: Callable[[Doodson], complex]) -> Callable[[Any, Observation], Any]:
    """The change of ``Step.FACTORS`` that multiplies each wave by a constant."""

    def change(factors: Any, seen: Observation) -> Any:
        constants = seen.remembered("turns", change, lambda: np.array([factor_of(line) for line in seen.waves]))
        return factors * constants[:, None]

    return change

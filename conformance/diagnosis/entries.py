"""A mistake as one entry of the catalogue: its identifier, its stages, its reference, and how it shows."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto

from conformance.diagnosis.fit import Fit
from conformance.diagnosis.forms import Form
from conformance.findings import Severity, StageName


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


Proposer = Callable[[Fit], Iterable[Form]]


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

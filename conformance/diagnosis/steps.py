"""The values inside a tide program that a mistake can change."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from tideformats.arrays import Floats
from tideformats.model.doodson import RATES

#: Radians by which the six arguments grow in a second of sidereal time's clock, and of the other arguments'.
CLOCK_RATES = np.array([[RATES[0] + RATES[1], 0, 0, 0, 0, 0], [-RATES[1], *RATES[1:]]]) / 86_400


class Step(Enum):
    """``Emulation`` passes through these in turn."""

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


@dataclass(frozen=True)
class Direction:
    """One angle or clock of a program, by what an error of one radian or one second in it changes."""

    name: str
    step: Step
    #: In the six arguments, or in the two clocks.
    change: tuple[float, ...]
    #: For an angle, its own value as a sum of the six arguments.
    value: tuple[int, ...] = ()

    @property
    def in_arguments(self) -> Floats:
        return np.asarray(self.change @ CLOCK_RATES if self.step is Step.CLOCKS else self.change, np.float64)

    @property
    def small_step(self) -> float:
        return 0.01 if self.step is Step.CLOCKS else 1e-6

    def added(self, values: Floats, errors: Floats | float) -> Floats:
        """The values of its step, with these errors."""
        return np.asarray(values + np.reshape(errors, (-1, 1)) * np.array(self.change))

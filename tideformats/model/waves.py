"""A wave of a model, and the limits on how many there may be."""

from __future__ import annotations

from dataclasses import dataclass

from tideformats import limits
from tideformats.arrays import Booleans, degrees_orders, packed_size
from tideformats.errors import TideError, printable
from tideformats.model import names
from tideformats.model.doodson import Doodson


@dataclass(frozen=True)
class Wave:
    """A wave of a model, and the degrees and orders that its source states. The rest is zero.

    Args:
        doodson: The wave, as a ``Doodson``, a Doodson number or a name.
        max_degree: The highest degree stated.
        name: A label, which never identifies the wave. Left out, the usual one.
        min_degree: The lowest degree stated.
        max_order: The highest order stated.

    Examples:
        >>> wave = Wave("255.555", max_degree=100)
        >>> wave.name, wave.doodson.tau
        ('M2', 2)
    """

    doodson: Doodson
    max_degree: int
    name: str = ""
    min_degree: int = 0
    max_order: int = limits.DEGREE

    def __post_init__(self) -> None:
        object.__setattr__(self, "doodson", names.resolve(self.doodson))
        object.__setattr__(self, "name", printable(self.name, 40) or names.name_of(self.doodson))
        object.__setattr__(self, "max_order", min(self.max_order, self.max_degree))
        if not 0 <= self.min_degree <= self.max_degree <= limits.DEGREE or self.max_order < 0:
            raise TideError(
                f"wave {self.doodson} has degrees {self.min_degree} to {self.max_degree} and orders to "
                f"{self.max_order}; they must rise, from 0 to at most {limits.DEGREE}"
            )

    def stated(self, max_degree: int) -> Booleans:
        """Which entries of a packed triangle lie within the wave's degrees and orders."""
        n, m = degrees_orders(max_degree)
        return (n >= self.min_degree) & (n <= self.max_degree) & (m <= self.max_order)


def check_size(waves: int, max_degree: int) -> None:
    """Refuse a model beyond the limits, before its memory is taken."""
    if not 1 <= waves <= limits.WAVES:
        raise TideError(f"a model needs 1 to {limits.WAVES:,} waves, not {waves:,}")
    if max_degree > limits.DEGREE:
        raise TideError(f"degree {max_degree:,} exceeds the limit of {limits.DEGREE:,}")
    if 4 * waves * packed_size(max_degree) > limits.COEFFICIENTS:
        raise TideError(f"{waves:,} waves to degree {max_degree:,} exceed the limit of {limits.COEFFICIENTS:,} numbers")

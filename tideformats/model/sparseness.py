"""A few rows of a high degree must not take the memory of the whole triangle."""

from __future__ import annotations

from tideformats.arrays import packed_size
from tideformats.errors import TideError

_ALWAYS_ALLOWED = 5_000_000  # numbers: 40 MB
_MOST_ZEROS = 500  # for each number that the file states


def check_filled(stated: int, triangles: int, degree: int) -> None:
    """Refuse to hold ``stated`` numbers in this many triangles, if these would be large and nearly empty."""
    needed = triangles * packed_size(degree)
    if needed > max(_ALWAYS_ALLOWED, _MOST_ZEROS * stated):
        raise TideError(
            f"too few rows for degree {degree}: the file states {stated:,} of {needed:,} coefficients, and the "
            f"zeros between them exceed the limit ({8e-6 * needed:,.0f} MB)\n"
            "  Check the rows of the highest degree. If they are right, write the zeros out too."
        )

"""What GROOPS's files hold, whether they are text, XML or binary."""

from __future__ import annotations

from typing import NamedTuple

from tideformats.arrays import Floats
from tideformats.model.doodson import Doodson

VERSION = 20200123
#: A wave's four triangles, in the order of the files.
FIELDS = ("cnmCos", "snmCos", "cnmSin", "snmSin")


class Harmonics(NamedTuple):
    """A ``doodsonHarmonic`` file."""

    gm: float
    radius: float
    #: Each wave, with its ``FIELDS`` as packed triangles.
    constituents: list[tuple[Doodson, list[Floats]]]


class Shares(NamedTuple):
    """An ``admittance`` file: ``matrix[wave, line]``. GROOPS calls the waves major and the lines minor."""

    waves: list[Doodson]
    lines: list[Doodson]
    matrix: Floats

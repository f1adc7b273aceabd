"""What a user may tell a reader or a writer."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from tideformats.conventions.bias import phase_bias
from tideformats.conventions.prograde import Zonal
from tideformats.errors import InputError, TideError
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.formats.catalogues.potential import read_catalogue
from tideformats.model import names
from tideformats.model.doodson import Doodson, Letters
from tideformats.tables.catalogue import Catalogue
from tideformats.tables.love import LoveNumbers
from tideformats.text.source import PathLike


def _lines(wave: str) -> list[Doodson]:
    """Sa and S1 stand for whichever of their two numbers a file uses."""
    found = names.meanings(wave) if isinstance(wave, str) else []
    return found if found and set(found) <= set(names.TWINS) else [names.resolve(wave)]


class _Gridded(Protocol):
    """A ``Grid``, or what else tells the wave of a grid file."""

    @property
    def wave(self) -> Doodson: ...

    @property
    def source(self) -> str: ...

    @property
    def bias(self) -> float | None: ...

    @property
    def doubt(self) -> str: ...


@dataclass(frozen=True, kw_only=True)
class Options:
    """What you can tell a reader or a writer. ``read`` and ``write`` take these fields as keywords.

    Each format takes what applies to it.

    Args:
        unit: Of the numbers read, where the file states none or a wrong one: "1e-11", "cm" or "mbar".
        love_numbers: A shipped set or a file, as for ``love_numbers``. They turn heights and pressures into
            Stokes coefficients (IERS Conventions 2010, eq. 6.21).
        catalogue: A file of the tide-generating potential, for phase biases and admittances.
        biases: Phase biases in degrees, by name or Doodson number, in place of those of Table 6.6.
        s2_atmosphere: Read the S2 (2,2) term of the Schwiderski table with the atmospheric tide.
        letters: What letters mean in the Doodson numbers read: "alphabet" or "xet". See ``Doodson.parse``.
        digits: Decimals to write. Left out, as many as the model needs.
        zonal: Where a table that we write puts the terms of order 0: "prograde", or "halved" as in EOT11a.

    Example:
        >>> from tideformats import Doodson
        >>> k1 = Doodson.parse("165.555")
        >>> Options().bias(k1), Options(biases={"K1": -90.0}).bias(k1)
        (90.0, -90.0)
    """

    unit: str | float | None = None
    love_numbers: PathLike | LoveNumbers | None = None
    catalogue: PathLike | Catalogue | None = None
    biases: Mapping[str, float] = field(default_factory=dict)
    s2_atmosphere: bool = False
    letters: Letters | None = None
    digits: int | None = None
    zonal: Zonal = "prograde"

    def __post_init__(self) -> None:
        if self.digits is not None and not 1 <= self.digits <= 17:
            raise TideError(f"the digits must be from 1 to 17, not {self.digits}")
        if self.letters not in (None, "alphabet", "xet") or self.zonal not in ("prograde", "halved"):
            raise TideError("letters must be 'alphabet' or 'xet', and zonal 'prograde' or 'halved'")
        for wave, bias in self.biases.items():
            _lines(wave)
            if not math.isfinite(bias):
                raise TideError(f"the bias of {wave} must be a finite number of degrees")

    @cached_property
    def love(self) -> LoveNumbers:
        return love_numbers(self.love_numbers)

    @cached_property
    def potential(self) -> Catalogue:
        return read_catalogue(self.catalogue)

    @cached_property
    def _biases(self) -> dict[Doodson, float]:
        return {line: bias for wave, bias in self.biases.items() for line in _lines(wave)}

    def bias(self, line: Doodson, stated: float | None = None) -> float:
        """chi in degrees: the user's, or else the one that a file states, or else the conventional one."""
        overrides = {} if stated is None else {line: stated}
        return phase_bias(line, overrides | self._biases, self.potential)

    def grid_bias(self, grid: _Gridded) -> float:
        """chi in degrees, against which a grid's phases lag."""
        if grid.doubt and grid.wave not in self._biases:
            advice = (
                f"State it with --bias {grid.wave}=DEGREES. tideformats combine --drop can take the wave out later."
            )
            raise InputError(
                grid.source, f"the phase bias of {names.describe(grid.wave)} is unknown: {grid.doubt}", advice
            )
        return self.bias(grid.wave, grid.bias)

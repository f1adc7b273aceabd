"""What a user may tell a reader or a writer."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from tideformats.conventions.bias import phase_bias
from tideformats.conventions.prograde import Zonal
from tideformats.errors import TideError
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.formats.catalogues.potential import read_catalogue
from tideformats.model import names
from tideformats.model.doodson import Doodson, Letters
from tideformats.tables.catalogue import Catalogue
from tideformats.tables.love import LoveNumbers
from tideformats.text.source import PathLike


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each format takes what applies to it."""

    #: Of the numbers read, where the file states none or a wrong one: "1e-11", "cm", "mbar".
    unit: str | float | None = None
    #: A shipped set (iers, gegout, wang, han-wahr) or a file, for heights and pressures.
    love_numbers: PathLike | LoveNumbers | None = None
    #: Of the tide-generating potential, for phase biases and admittances.
    catalogue: PathLike | Catalogue | None = None
    #: Phase biases in degrees, by name or Doodson number, in place of the conventional ones.
    biases: Mapping[str, float] = field(default_factory=dict)
    #: Read the S2 (2,2) term of the Schwiderski table with the atmospheric tide.
    s2_atmosphere: bool = False
    #: The meaning of letters in the Doodson numbers read.
    letters: Letters | None = None
    #: Decimals to write. Left out, as many as the model needs.
    digits: int | None = None
    #: Where a table of prograde and retrograde terms that we write puts the zonal ones.
    zonal: Zonal = "prograde"

    def __post_init__(self) -> None:
        if self.digits is not None and not 1 <= self.digits <= 17:
            raise TideError(f"the digits must be from 1 to 17, not {self.digits}")
        if self.letters not in (None, "alphabet", "xet") or self.zonal not in ("prograde", "halved"):
            raise TideError("letters must be 'alphabet' or 'xet', and zonal 'prograde' or 'halved'")
        for wave, bias in self.biases.items():
            names.resolve(wave)
            if not math.isfinite(bias):
                raise TideError(f"the bias of {wave} must be a finite number of degrees")

    @cached_property
    def love(self) -> LoveNumbers:
        return love_numbers(self.love_numbers)

    @cached_property
    def potential(self) -> Catalogue:
        return read_catalogue(self.catalogue)

    def bias(self, line: Doodson) -> float:
        overrides = {names.resolve(wave): bias for wave, bias in self.biases.items()}
        return phase_bias(line, overrides, self.potential)

"""The identity of a tidal line: six integer multipliers of Doodson's arguments."""

from __future__ import annotations

import math
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from tideformats.errors import TideError

Letters = Literal["alphabet", "xet"]

# Rates at J2000 in arcseconds per Julian century (IERS Conventions 2010, eq. 5.43 and 5.32).
_L, _LP, _F, _D, _OMEGA = 1717915923.2178, 129596581.0481, 1739527262.8478, 1602961601.2090, -6962890.5431
_GMST = 1.00273781191135448 * 1296000 * 36525 + 4612.156534
_S = _F + _OMEGA
#: Rates of tau, s, h, p, N' and ps in radians per day.
RATES = tuple(math.radians(rate / 3600) / 36525 for rate in (_GMST - _S, _S, _S - _D, _S - _L, -_OMEGA, _S - _D - _LP))

_UP, _DOWN = "0123456789ABCDEFGHIJKLM", "ZYXWVUTSRQPON"
_ALPHABET = {char: i for i, char in enumerate(_UP)} | {char: -1 - i for i, char in enumerate(_DOWN)}
_XET = {char: i for i, char in enumerate("0123456789XET")}
NUMBER = re.compile(r"(?:[0-9][0-9A-Z]{2}|[0-9]{2}|[A-M][0-9A-Z]{2})[.,][0-9A-Z]{3}", re.IGNORECASE | re.A)


@lru_cache(maxsize=1 << 14)
def _frequency(multipliers: tuple[int, ...]) -> float:
    return math.fsum(k * rate for k, rate in zip(multipliers, RATES, strict=True))


class Doodson(NamedTuple):
    """The identity of a tidal line: how often each of Doodson's six angles enters its argument.

    The argument theta is the sum of each angle times its multiplier (IERS Conventions 2010, section 6.2.1).
    A Doodson number such as 255.555 spells these whole numbers, with 5 added to all but the first.

    Args:
        tau: Of the mean lunar time. It is the species: 0 long period, 1 diurnal, 2 semidiurnal.
        s: Of the Moon's mean longitude.
        h: Of the Sun's mean longitude.
        p: Of the longitude of the Moon's perigee.
        node: Of minus the longitude of the Moon's node, N'.
        perihelion: Of the longitude of the Sun's perigee, ps.

    Example:
        >>> Doodson.parse("6BZ.555")
        Doodson(tau=6, s=6, h=-6, p=0, node=0, perihelion=0)
        >>> str(Doodson.parse("55,565"))
        '055.565'
    """

    tau: int
    s: int
    h: int
    p: int
    node: int
    perihelion: int

    @classmethod
    def parse(cls, text: str, letters: Letters = "alphabet") -> Doodson:
        """Read a Doodson number.

        In the ``alphabet`` of TU Graz, A = 10, B = 11, ... and Z = -1, Y = -2, ...
        Doodson and pyTMD write ``xet``: X, E and T for 10, 11 and 12.
        """
        values = _ALPHABET if letters == "alphabet" else _XET
        digits = re.sub("[.,]", "", text.upper()).rjust(6, "0")
        if not NUMBER.fullmatch(text) or any(char not in values for char in digits):
            raise TideError(f"{text!r} is not a Doodson number such as 255.555")
        return cls(values[digits[0]], *(values[char] - 5 for char in digits[1:]))

    @classmethod
    def of(cls, multipliers: object) -> Doodson:
        """From any six whole numbers, which must be ones that a Doodson number can spell."""
        values = list(multipliers)  # type: ignore[call-overload]
        if len(values) != 6 or any(value != int(value) for value in values):
            raise TideError(f"a tidal line needs six whole multipliers, not {values}")
        line = cls(*(int(value) for value in values))
        if not 0 <= line.tau < len(_UP) or any(not -len(_DOWN) <= k + 5 < len(_UP) for k in line[1:]):
            raise TideError(f"multipliers {tuple(line)} are out of range: tau 0 to 22, the others -18 to 17")
        return line

    def __str__(self) -> str:
        digits = [self.tau, *(k + 5 for k in self[1:])]
        text = "".join(_UP[d] if d >= 0 else _DOWN[-1 - d] for d in digits)
        return f"{text[:3]}.{text[3:]}"

    @property
    def has_letters(self) -> bool:
        return not str(self).replace(".", "").isdigit()

    @property
    def frequency(self) -> float:
        """Radians per day."""
        return _frequency(self)

    @property
    def delaunay(self) -> tuple[int, int, int, int, int]:
        """N of l, l', F, D and Omega in theta = tau (GMST + pi) - N . F, as in IERS Table 6.5.

        >>> Doodson.parse("135.655").delaunay
        (1, 0, 2, 0, 2)
        """
        s = self.s - self.tau + self.h + self.p + self.perihelion
        return self.p, self.perihelion, -s, self.h + self.perihelion, self.node - s

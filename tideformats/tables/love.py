"""Load Love numbers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from tideformats.arrays import Floats, Integers, frozen
from tideformats.errors import TideError
from tideformats.tables import DATA

Frame = Literal["CE", "CM", "CF"]

SHIPPED = ("iers", "gegout", "wang", "han-wahr")
_IERS_K = (-0.3075, -0.195, -0.132, -0.1032, -0.0892)  # degrees 2 to 6, below eq. 6.21


@dataclass(frozen=True, eq=False, repr=False)
class LoveNumbers:
    """k', and perhaps h' and l', for every degree from 0, in the frame of the solid Earth (CE)."""

    name: str
    k: Floats
    h: Floats | None = None
    l: Floats | None = None  # noqa: E741

    def __post_init__(self) -> None:
        for name in "khl":
            if getattr(self, name) is not None:
                values = frozen(getattr(self, name), np.float64)
                if values.shape != (len(self.k),) or not np.isfinite(values).all():
                    raise TideError(f"the Love numbers {self.name} must be finite and of one length")
                object.__setattr__(self, name, values)
        if (self.k <= -1).any():  # Heights and displacements are divided by 1 + k'.
            raise TideError(f"k' of the Love numbers {self.name} must exceed -1: give them in CE, with k'_0 = 0")

    def __repr__(self) -> str:
        columns = ", ".join(f"{name}'" for name in "hkl" if getattr(self, name) is not None)
        return f"<LoveNumbers {self.name!r}: {columns} to degree {self.k.size - 1}>"

    def _check_degree(self, n: Integers) -> None:
        if n.max(initial=0) >= self.k.size:
            raise TideError(
                f"the Love numbers {self.name} end at degree {self.k.size - 1}, but {n.max()} is needed\n"
                "  Lower --max-degree, or choose a longer table with --love-numbers."
            )

    def k_at(self, n: Integers) -> Floats:
        self._check_degree(n)
        return self.k[n]

    def displacements_at(self, n: Integers, frame: Frame = "CE") -> tuple[Floats, Floats]:
        """h' and l'. The frames differ in degree 1 alone (Blewitt 2003)."""
        if self.h is None or self.l is None:
            raise TideError(f"the Love numbers {self.name} lack h' and l', which displacements need")
        self._check_degree(n)
        shifts = {"CE": 0.0, "CM": 1.0, "CF": (self.h[1] + 2 * self.l[1]) / 3}
        if frame not in shifts:
            raise TideError(f"unknown frame {frame!r}: choose CE, CM or CF")
        shift = np.where(n == 1, shifts[frame], 0.0)
        return self.h[n] - shift, self.l[n] - shift


@cache
def shipped_love_numbers(name: str = "iers") -> LoveNumbers:
    if name == "iers":
        prem = shipped_love_numbers("gegout")
        return replace(prem, name=name, k=np.concatenate([[0, 0], _IERS_K, prem.k[7:]]))
    _, h, k, shida = np.loadtxt(DATA / f"love-{name}.txt", unpack=True)
    return LoveNumbers(name, k, h, shida)

"""Load Love numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from tideformats.arrays import Floats, Integers, frozen
from tideformats.errors import InputError, TideError
from tideformats.tables import DATA
from tideformats.text.lines import Text
from tideformats.text.source import PathLike, Source

Frame = Literal["CE", "CM", "CF"]

SHIPPED = ("iers", "gegout", "wang", "han-wahr")
_IERS_K = (-0.3075, -0.195, -0.132, -0.1032, -0.0892)  # degrees 2 to 6, below eq. 6.21


@dataclass(frozen=True, eq=False)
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


def love_numbers(source: PathLike | LoveNumbers | None = None) -> LoveNumbers:
    """A shipped set by name, or a file. The default, ``iers``, is Gegout's PREM with the IERS's k'_2..6.

    A file has the columns n, h, k, l in any order, or n and k, or k alone from degree 0.
    """
    if isinstance(source, LoveNumbers):
        return source
    if source is None or source in SHIPPED:
        return _shipped(str(source or "iers"))
    return _parse(Source.of(source).text())


@cache
def _shipped(name: str) -> LoveNumbers:
    if name == "iers":
        prem = _shipped("gegout")
        return replace(prem, name=name, k=np.concatenate([[0, 0], _IERS_K, prem.k[7:]]))
    _, h, k, shida = np.loadtxt(DATA / f"love-{name}.txt", unpack=True)
    return LoveNumbers(name, k, h, shida)


def _parse(text: Text) -> LoveNumbers:
    from tideformats.text.schema import Schema, within
    from tideformats.text.table import is_number, read_table, split

    start = next(((n, split(line)) for n, line in text.content() if _is_row(line)), None)
    if start is None:
        raise InputError(text.name, "no rows of Love numbers were found", "Give columns n h k l, or k alone.")
    first, fields = start
    if len(fields) not in (1, 2, 4) and len(fields) < 5:
        raise text.error(first, f"{len(fields)} columns", "Give columns n h k l, or n k, or k alone.")
    columns: dict[str, type] = {"n": int} if len(fields) > 1 and is_number(fields[0]) else {}
    names = [f"c{i}" for i in range(len(fields) - len(columns))]
    columns |= dict.fromkeys(names, float)
    indexed = "n" in columns
    schema = Schema(columns, [within("n", 0, 100_000, "degree")] * indexed, ["n"] * indexed)
    table = schema.validate(read_table(text, columns, first))
    n = table.integers("n") if indexed else np.arange(len(table))
    if (np.diff(n) <= 0).any() or n[0] > 2 or not {2, 3} <= set(n[:4].tolist()):
        raise table.error(0, "the degrees must rise, from 0, 1 or 2", "Sort the rows.")
    values = [np.interp(np.arange(n[-1] + 1), n, column, left=0) for column in table.floats(*names)]
    # Files differ in their order of columns, and some call the degree l. Degree 2 tells them apart.
    found: dict[str, Floats] = {}
    for column in values:
        for name, low, high in (("h", -1.3, -0.8), ("k", -0.36, -0.25), ("l", 0.0, 0.04)):
            if low < column[2] < high:
                found.setdefault(name, column)
    if "k" not in found or (len(values) == 3 and len(found) < 3):
        cause = "degree 2 does not show load Love numbers near h' = -1.0, k' = -0.31 and l' = 0.02"
        advice = "Give k' and l' themselves, not n k' and n l'. A lone column of k' starts at degree 0."
        raise table.error(int(np.argmax(n == 2)), cause, advice)
    # k'_1 tells the frame. Stokes coefficients and displacements are both reckoned from CE.
    shift = np.where(np.arange(n[-1] + 1) == 1, found["k"][1], 0.0)
    return LoveNumbers(text.name, **{name: column - shift for name, column in found.items()})


def _is_row(line: str) -> bool:
    return re.match(r'"?[-+]?[.,]?[0-9]', line) is not None and not re.search("[A-CF-Za-cf-z]", line)

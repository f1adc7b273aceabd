"""Files of load Love numbers."""

from __future__ import annotations

import re

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, warn
from tideformats.formats import registry
from tideformats.tables.love import SHIPPED, LoveNumbers, shipped_love_numbers
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import PathLike, Source

_POSSIBLE = {"k": (-0.9, 0.1), "h": (-50.0, 2.0), "l": (-2.0, 2.0)}


def love_numbers(source: PathLike | LoveNumbers | None = None) -> LoveNumbers:
    """Load Love numbers, which say how the Earth yields under a load of each degree n.

    A load's potential is multiplied by 1 + k'_n (IERS Conventions 2010, eq. 6.21). The ground rises
    with h'_n, and moves sideways with l'_n.

    Args:
        source: A shipped set (``iers``, ``gegout``, ``wang``, ``han-wahr``) or a file. The default, ``iers``,
            is Gegout's PREM with the IERS's k'_2 to k'_6. A file has the columns n, h, k, l in any order,
            or n and k, or k alone from degree 0.

    Returns:
        The dimensionless arrays ``k``, ``h`` and ``l`` from degree 0, in the frame of the solid Earth (CE).

    Example:
        >>> love_numbers().k[2:5].tolist()
        [-0.3075, -0.195, -0.132]
    """
    if isinstance(source, LoveNumbers):
        return source
    if source is None or source in SHIPPED:
        return shipped_love_numbers(str(source or "iers"))
    file = Source.of(source)
    with registry.expecting(file, "Love numbers"):
        columns = _columns(file.text())
        if columns["k"][0]:  # Some files have -1 here, to take degree 0 out of a sum.
            warn(f"{file.name}: k'_0 is {columns['k'][0]:g}, and 0 is used: the solid Earth keeps its mass")
            columns["k"][0] = 0.0
        if "h" in columns and not -0.6 < columns["h"][1] < 0.1:
            warn(
                f"{file.name}: h'_1 and k'_1 are of different frames: k'_1 tells the frame, and by it h'_1 is "
                f"{columns['h'][1]:.2f} in CE, where about -0.29 is expected"
            )
        return LoveNumbers(file.name, **columns)


def sniff(source: Source) -> bool:
    """These files have no signature, so the values of degree 2 must show it."""
    try:
        _columns(source.head)
    except TideError:
        return False
    return True


def describe(source: Source) -> Facts:
    columns = _columns(source.text())
    return {"max_degree": columns["k"].size - 1, "columns": ", ".join(sorted(columns))}


def _columns(text: Text) -> dict[str, Floats]:
    """k', and perhaps h' and l', for every degree from 0 and in the frame CE."""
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
    found = {name: column - shift for name, column in found.items()}
    for name, column in found.items():
        low, high = _POSSIBLE[name]
        if (wrong := (n > 0) & ((column[n] < low) | (column[n] > high))).any():
            row = int(np.argmax(wrong))
            raise table.error(row, f"{name}' of degree {n[row]} is {column[n[row]]:g}, which no Earth model gives")
    return found


def _is_row(line: str) -> bool:
    return re.match(r'"?[-+]?[.,]?[0-9]', line) is not None and not re.search("[A-CF-Za-cf-z]", line)

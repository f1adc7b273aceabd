"""Tables whose rows are all of one length and whose decimal points stand below one another.

That is how Fortran wrote the published files. Their digits can be read a column at a time, several
times faster than by any parser of rows. Anything else, damage included, is left to the other parsers.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Integers
from tideformats.text.decimals import MOST_DIGITS, Mantissas, from_decimal

Characters = NDArray[np.uint8]  # [column, row]

_BLANK, _PLUS, _MINUS, _POINT, _ZERO = b" +-.0"
#: What may begin a comment, a quotation or another field.
SPECIAL = b'#%!$/;,"'


def _value(digits: Sequence[NDArray[np.uint8]]) -> Mantissas:
    values: Any = np.zeros(digits[0].size, np.uint32 if len(digits) < 10 else np.uint64)
    for column in digits:
        values *= 10
        values += column
    return np.asarray(values, np.uint64)


def _exponents(field: Characters) -> Integers | None:
    """From columns such as E-08."""
    if not 3 <= len(field) <= 5 or (field[0] != field[0, 0]).any():
        return None
    digits, negative = field[2:] - np.uint8(_ZERO), field[1] == _MINUS
    if not ((digits < 10).all() and (negative | (field[1] == _PLUS)).all()):
        return None
    return np.asarray(_value(list(digits)).view(np.int64) * np.where(negative, -1, 1))


def _numbers(field: Characters, kind: type) -> NDArray[Any] | None:
    exponents: Integers | int | None = 0
    if letters := [place for place, letter in enumerate(field[:, 0].tolist()) if letter in b"eEdD"]:
        field, exponents = field[: letters[0]], _exponents(field[letters[0] :])
    points = np.flatnonzero(field[:, 0] == _POINT)
    whole = int(points[0]) if points.size else len(field)
    decimals = max(len(field) - whole - 1, 0)
    if exponents is None or not len(field) or (points.size and (not decimals or (field[whole] != _POINT).any())):
        return None
    if kind is int and (letters or points.size or len(field) > 15):
        return None
    digits = field - np.uint8(_ZERO)
    is_digit = digits < 10
    sign = field[:whole] == _MINUS
    begun = is_digit[:whole] | sign
    used = is_digit.any(axis=1)
    if not (
        is_digit[len(field) - max(decimals, 1) :].all()
        and (begun | (field[:whole] == _BLANK)).all()
        and (is_digit[1:whole] | ~begun[:-1]).all()
        and used.sum() <= MOST_DIGITS
    ):
        return None
    digits *= is_digit
    signs = 1 - 2 * sign.any(axis=0).astype(np.int8)
    del is_digit, sign, begun  # This is where a large table's memory peaks.
    mantissas = _value([digits[place] for place in np.flatnonzero(used)])
    del digits
    values = mantissas.view(np.int64) if kind is int else from_decimal(mantissas, exponents - decimals)
    values *= signs
    return np.asarray(values)


def _labels(field: Characters) -> NDArray[np.object_] | None:
    starts = np.flatnonzero(np.append(True, (field[:, 1:] != field[:, :-1]).any(axis=0)))
    if starts.size > 10_000:
        return None
    words = [field[:, start].tobytes().decode().split() for start in starts]
    if any(len(word) != 1 for word in words) or np.isin(field[:, starts], list(SPECIAL)).any():
        return None
    return np.array([word for (word,) in words], object).repeat(np.diff(starts, append=field.shape[1]))


def read_aligned(body: bytes, rows: int, columns: Mapping[str, type]) -> dict[str, NDArray[Any]] | None:
    width = body.find(b"\n") + 1
    if len(body) != rows * width or not body.isascii():
        return None
    table = np.frombuffer(body, np.uint8).reshape(rows, width)
    characters = np.empty((width, rows), np.uint8)
    for first in range(0, rows, 512):  # in pieces that stay in the cache
        characters[:, first : first + 512] = table[first : first + 512].T
    used = np.append((characters[:-1] != _BLANK).any(axis=1), False)
    edges = np.flatnonzero(np.diff(used, prepend=False)).reshape(-1, 2)
    if len(edges) != len(columns) or (characters[-1] != ord("\n")).any():
        return None
    found = {}
    for (name, kind), (start, stop) in zip(columns.items(), edges, strict=True):
        column = _labels(characters[start:stop]) if kind is str else _numbers(characters[start:stop], kind)
        if column is None:
            return None
        found[name] = column
    return found

"""Tables whose rows are all of one length and whose decimal points stand below one another.

That is how Fortran wrote the published files. Their digits can be read a column at a time, several
times faster than by any parser of rows. Anything else, damage included, is left to the other parsers.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Characters = NDArray[np.uint8]  # [column, row]

_BLANK, _MINUS, _POINT, _ZERO = b" -.0"


def _numbers(field: Characters, kind: type) -> NDArray[Any] | None:
    points = np.flatnonzero(field[:, 0] == _POINT)
    whole = int(points[0]) if points.size else len(field)
    decimals = max(len(field) - whole - 1, 0)
    # Up to 15 digits are an exact double, so the one division below is correctly rounded.
    if len(field) > 15 or (points.size and (kind is int or not decimals or (field[whole] != _POINT).any())):
        return None
    digits = field - np.uint8(_ZERO)
    is_digit = digits < 10
    sign = field[:whole] == _MINUS
    begun = is_digit[:whole] | sign
    if not (
        is_digit[len(field) - max(decimals, 1) :].all()
        and (begun | (field[:whole] == _BLANK)).all()
        and (is_digit[1:whole] | ~begun[:-1]).all()
    ):
        return None
    values: Any = np.zeros(field.shape[1], np.int32 if len(field) < 10 else np.int64)
    for column in np.delete(digits * is_digit, points[:1], axis=0):
        values *= 10
        values += column
    signs = 1 - 2 * sign.any(axis=0).astype(np.int8)
    return np.asarray(values.astype(np.int64) * signs if kind is int else values / 10.0**decimals * signs)


def _labels(field: Characters) -> pd.Categorical | None:
    starts = np.flatnonzero(np.append(True, (field[:, 1:] != field[:, :-1]).any(axis=0)))
    if starts.size > 10_000:
        return None
    words = [field[:, start].tobytes().decode().split() for start in starts]
    if any(len(word) != 1 for word in words):
        return None
    codes, labels = pd.factorize(np.array([word for (word,) in words], object))
    return pd.Categorical.from_codes(np.repeat(codes, np.diff(starts, append=field.shape[1])), pd.Index(labels))


def read_aligned(body: bytes, rows: int, columns: Mapping[str, type]) -> pd.DataFrame | None:
    width = body.find(b"\n") + 1
    if (
        len(body) != rows * width
        or b"e+" in body[:width].lower()
        or b"e-" in body[:width].lower()
        or not body.isascii()
    ):
        return None
    table = np.frombuffer(body, np.uint8).reshape(rows, width)
    characters = np.empty((width, rows), np.uint8)
    for first in range(0, rows, 512):  # in pieces that stay in the cache
        characters[:, first : first + 512] = table[first : first + 512].T
    used = np.append((characters[:-1] != _BLANK).any(axis=1), False)
    edges = np.flatnonzero(np.diff(used, prepend=False)).reshape(-1, 2)
    if len(edges) != len(columns) or (characters[-1] != ord("\n")).any():
        return None
    found = {
        name: _labels(characters[start:stop]) if kind is str else _numbers(characters[start:stop], kind)
        for (name, kind), (start, stop) in zip(columns.items(), edges, strict=True)
    }
    return None if any(column is None for column in found.values()) else pd.DataFrame(found, copy=False)

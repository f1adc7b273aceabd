"""GROOPS's binary files (.dat).

After the letter B come two strings, the file's type and version, and a few blanks. All the rest is
little-endian words of 8 bytes: integers and doubles. A string is its length and its letters. A Doodson
number is six multipliers. A matrix is its form, its size, and its numbers column by column.
"""

from __future__ import annotations

import re
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from tideformats import limits
from tideformats.arrays import Floats, Integers, degrees_orders, packed_degree, packed_size
from tideformats.errors import InputError, TideError
from tideformats.formats.tide_models.groops_content import FIELDS, VERSION, Harmonics, Shares
from tideformats.model.doodson import Doodson
from tideformats.text.source import Source

_SIGNATURE = re.compile(rb"B(.)\0{7}([A-Za-z]{1,60})", re.S)
_GENERAL, _TRIANGULAR = 0, 2  # forms of a matrix
_LOWER = 1


def file_type(start: bytes) -> str:
    """The type that a binary file of GROOPS states. Empty for any other file."""
    found = _SIGNATURE.match(start)
    return found[2][: found[1][0]].decode() if found else ""


def _padding(file_type: bytes, version: bytes) -> int:
    return (1 + len(file_type) + len(version)) % 8


def _by_column(degree: int) -> Integers:
    """The places of a packed triangle, in the order of the file."""
    return np.lexsort(degrees_orders(degree))


class _Words:
    """Reads a file from front to back. An error gives the byte at which the faulty item starts."""

    def __init__(self, source: Source) -> None:
        self._name, self._data = source.name, source.read()
        self._start = self._end = 1
        file_type, version = (self._take("u1", self.count(what, 60), what).tobytes() for what in ("type", "version"))
        self._take("u1", _padding(file_type, version), "the header")

    def error(self, cause: str) -> InputError:
        return InputError(self._name, f"byte {self._start}: {cause}", "Fetch or copy the file again, in binary mode.")

    def _take(self, dtype: str, count: int, what: str) -> NDArray[Any]:
        self._start, self._end = self._end, self._end + count * np.dtype(dtype).itemsize
        if self._end > len(self._data):
            raise self.error(f"the file is cut short: it ends within {what}")
        return np.frombuffer(self._data, dtype, count, self._start)

    def count(self, what: str, limit: int) -> int:
        value = int(self._take("<u8", 1, what)[0])
        if value > limit:
            raise self.error(f"{what} is {value:,}, which exceeds the limit of {limit:,}")
        return value

    def numbers(self, count: int, what: str) -> Floats:
        values = self._take("<f8", count, what)
        if not (np.abs(values) < limits.MAGNITUDE).all():
            raise self.error(f"a number of {what} is NaN, infinite or far too large")
        return values

    def doodson(self) -> Doodson:
        multipliers = self._take("<i8", 6, "a Doodson number").tolist()
        try:
            return Doodson.of(multipliers)
        except TideError as error:
            raise self.error(str(error)) from None

    def doodsons(self, what: str, limit: int) -> list[Doodson]:
        return [self.doodson() for _ in range(self.count(what, limit))]

    def form(self, what: str) -> tuple[int, int, int]:
        """General, with rows and columns; or another form, with its side and its dimension."""
        form, first, second = self._take("<u8", 3, what).tolist()
        return form, first, second

    def triangle(self, what: str) -> Floats:
        form, side, size = self.form(what)
        if size == 0 and form <= _TRIANGULAR:
            return np.zeros(1)
        if (form, side) != (_TRIANGULAR, _LOWER):
            raise self.error(f"{what} is no lower triangular matrix")
        if size > limits.DEGREE + 1:
            raise self.error(f"{what} has degree {size - 1:,}, which exceeds the limit of {limits.DEGREE:,}")
        stored = self.numbers(packed_size(size - 1), what)
        values = np.empty(stored.size)
        values[_by_column(size - 1)] = stored
        return values

    def end(self) -> None:
        self._start = self._end
        if self._end < len(self._data):
            raise self.error(f"{len(self._data) - self._end:,} bytes follow what the file declares")


def read_harmonics(source: Source) -> Harmonics:
    words = _Words(source)
    gm, radius = words.numbers(2, "GM and radius").tolist()
    found = []
    for _ in range(words.count("the count of waves", limits.WAVES)):
        line = words.doodson()
        found.append((line, [words.triangle(f"{name} of {line}") for name in FIELDS]))
    words.end()
    return Harmonics(gm, radius, found)


def read_shares(source: Source) -> Shares:
    words = _Words(source)
    waves = words.doodsons("the count of waves", limits.WAVES)
    lines = words.doodsons("the count of lines", limits.LINES)
    if words.form("the matrix") != (_GENERAL, len(waves), len(lines)):
        raise words.error(f"the matrix has the wrong shape: {len(waves)} x {len(lines)} is needed")
    matrix = words.numbers(len(waves) * len(lines), "the matrix").reshape(len(lines), len(waves)).T
    words.end()
    return Shares(waves, lines, matrix)


def _integers(*values: int) -> bytes:
    return np.array(values, "<i8").tobytes()


def write_harmonics(stream: BinaryIO, harmonics: Harmonics, history: str) -> None:
    """The format has no place for the history."""
    kind, version = b"doodsonHarmonic", b"%d" % VERSION
    stream.write(
        b"B" + _integers(len(kind)) + kind + _integers(len(version)) + version + b" " * _padding(kind, version)
    )
    stream.write(np.array([harmonics.gm, harmonics.radius], "<f8").tobytes() + _integers(len(harmonics.constituents)))
    for line, fields in harmonics.constituents:
        stream.write(_integers(*line))
        degree = packed_degree(fields[0].size)
        order = _by_column(degree)
        for values in fields:
            stream.write(_integers(_TRIANGULAR, _LOWER, degree + 1) + values[order].astype("<f8").tobytes())

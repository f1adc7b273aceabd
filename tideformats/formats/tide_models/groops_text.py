"""GROOPS's files as text."""

from __future__ import annotations

import re
from typing import BinaryIO

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, packed_degree, packed_size
from tideformats.errors import InputError
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity
from tideformats.formats.tide_models.groops_content import FIELDS, VERSION, Harmonics, Shares
from tideformats.model.doodson import Doodson
from tideformats.text.decimals import scientific
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import count_at, number_at, numbers_at, read_matrix, split

_SHAPE = re.compile(r"(?i)(\w*)Matrix\([\s;,]*([0-9]+)[\s;,]+x[\s;,]+([0-9]+)[\s;,]*\)")


class _Records:
    """The lines of a text archive after its signature."""

    def __init__(self, text: Text) -> None:
        self.text, self.number = text, 1
        self._lines = text.content()
        if not any(line.lower().startswith("groops") for _, line in self._lines):
            raise InputError(text.name, "the first line of a GROOPS text file was not found")

    def line(self, what: str) -> str:
        for number, line in self._lines:
            self.number = number
            return line
        raise self.text.cut_short(f"{what} should follow")

    def fields(self, count: int, what: str) -> list[str]:
        fields = split(self.line(what))
        if len(fields) != count:
            cause = f"{len(fields)} fields, where {count} are expected ({what})"
            is_cut = self.text.ends_within(self.number) and len(fields) < count
            raise self.text.cut_short(cause) if is_cut else self.text.error(self.number, cause)
        return fields

    def doodson(self) -> Doodson:
        field = self.line("a Doodson number").strip('";')
        return identity.doodson_at(self.text, self.number, field, Options(letters="alphabet"))

    def doodsons(self, limit: int) -> list[Doodson]:
        (field,) = self.fields(1, "a count")
        return [self.doodson() for _ in range(count_at(self.text, self.number, field, "the count", limit))]

    def shape(self, kind: str, limit: int) -> tuple[int, int]:
        found = _SHAPE.match(self.line("a matrix"))
        if not found or found[1].lower() != kind.lower():
            raise self.text.error(self.number, f"{kind}Matrix( rows x columns ) is expected")
        rows, columns = (count_at(self.text, self.number, found[i], "the dimension", limit) for i in (2, 3))
        return rows, columns

    def triangle(self) -> Floats:
        values = [np.zeros(0)]
        for n in range(self.shape("LowerTriangular", limits.DEGREE + 1)[0]):
            fields = self.fields(n + 1, f"degree {n}")
            values.append(numbers_at(self.text, self.number, fields))
        return np.concatenate(values) if len(values) > 1 else np.zeros(1)

    def end(self) -> None:
        for number, _ in self._lines:
            raise self.text.error(number, "this follows the last of the declared constituents")
        if not self.text.ends_with_newline and not re.search(r"(?i)[ed][-+][0-9]{2}", self.text.line(self.number)[-6:]):
            raise self.text.cut_short("its last number has no exponent and no newline")


def read_harmonics(source: Source) -> Harmonics:
    text = source.text()
    records = _Records(text)
    gm, radius, count = records.fields(3, "GM, radius and count")
    number = records.number
    found = [
        (records.doodson(), [records.triangle() for _ in FIELDS])
        for _ in range(count_at(text, number, count, "the count of waves", limits.WAVES))
    ]
    records.end()
    return Harmonics(number_at(text, number, gm, "GM"), number_at(text, number, radius, "R"), found)


def read_shares(source: Source) -> Shares:
    text = source.text()
    records = _Records(text)
    waves, lines = records.doodsons(limits.WAVES), records.doodsons(limits.LINES)
    if records.shape("", limits.LINES) != (len(waves), len(lines)):
        raise text.error(records.number, f"the matrix has the wrong shape: {len(waves)} x {len(lines)} is needed")
    meaning = "a row per major wave and a column per line"
    return Shares(waves, lines, read_matrix(text, (len(waves), len(lines)), meaning, records.number + 1))


def _triangle(values: Floats) -> bytes:
    size = packed_degree(values.size) + 1
    cells = scientific(values, 18)
    if ((values < 0) & ((values > -1e-98) | (values < -1e99))).any():  # These fill their 26 columns.
        cells = np.strings.add(b" ", np.strings.rjust(np.strings.lstrip(cells), 26))
    rows = [cells[packed_size(n - 1) : packed_size(n)].tobytes() for n in range(size)]
    return b"\n".join([b"LowerTriangularMatrix( %d x %d )" % (size, size), *rows, b""])


def write_harmonics(stream: BinaryIO, harmonics: Harmonics, history: str) -> None:
    stream.write(f"groops doodsonHarmonic version={VERSION}\n# {history}\n".encode())
    stream.write(f" {harmonics.gm:25.18e} {harmonics.radius:25.18e} {len(harmonics.constituents):10d}\n".encode())
    for line, fields in harmonics.constituents:
        stream.write(f" {str(line).lower()}\n".encode())
        stream.writelines(map(_triangle, fields))


def write_shares(stream: BinaryIO, shares: Shares) -> None:
    stream.write(f"groops admittance version={VERSION}\n".encode())
    for lines in (shares.waves, shares.lines):
        stream.write((f" {len(lines):10d}\n" + "".join(f" {str(line).lower()}\n" for line in lines)).encode())
    stream.write(b"Matrix( %d x %d )\n" % shares.matrix.shape)
    np.savetxt(stream, shares.matrix + 0.0, " %25.18e", "")

"""Reading an ICGEM + matrix set: a list of .gfc files, the lines' multipliers, and the admittance matrix."""

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
MAX_DEGREE = 1800  # beyond this, the recursion of tides.py would underflow
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")


@dataclass
class Field:
    """Fully normalised Stokes coefficients, at [degree, order]."""

    c: Floats
    s: Floats
    gm: float  # m^3/s^2
    radius: float  # m

    @property
    def degree(self) -> int:
        return len(self.c) - 1


@dataclass
class Model:
    """A wave has two fields of its own. A line is one frequency of the tide, and borrows from the waves."""

    cos_fields: list[Field]
    sin_fields: list[Field]
    multipliers: Floats  # [line, 6]: of tau, s, h, p, N' and ps
    admittance: Floats  # [wave, line]
    degree: int
    gm: float
    radius: float


def value_of(word: str) -> float:
    """A word as a number, or NaN. The exponent may be written with D, as Fortran does."""
    value = float(word.lower().replace("d", "e")) if NUMBER.fullmatch(word) else math.nan
    return value if abs(value) < 1e30 else math.nan


class Text:
    """The lines of a file that are neither blank nor comments (# or %), with errors that name file and line."""

    def __init__(self, path: Path) -> None:
        self.path, self.line = path, 0
        content = path.read_text("utf-8-sig", errors="replace")
        if "\0" in content:
            raise self.error("this is not plain text; if it is compressed, unpack it")
        self._lines = content.split("\n")

    def __iter__(self) -> Iterator[str]:
        """Goes on from the current line."""
        for index in range(self.line, len(self._lines)):
            line = self._lines[index].strip()
            if line and line[0] not in "#%":
                self.line = index + 1
                yield line

    @property
    def lacks_line_end(self) -> bool:
        return self.line == len(self._lines)

    def error(self, cause: str) -> ValueError:
        return ValueError(f"{self.path}:{self.line}: {cause}" if self.line else f"{self.path}: {cause}")

    def number(self, word: str) -> float:
        value = value_of(word)
        if math.isnan(value):
            raise self.error(f"a number is expected, not {word[:40]!r}")
        return value

    def integer(self, word: str, what: str, lowest: int, highest: int) -> int:
        value = self.number(word)
        if not (value.is_integer() and lowest <= value <= highest):
            raise self.error(f"the {what} must be a whole number from {lowest} to {highest}, not {word}")
        return int(value)


def read_header(text: Text) -> tuple[float, float, int]:
    """GM, radius and degree. Free text comes first and may use the keywords too, so the last use counts."""
    values: dict[str, float] = {}
    normalised = True
    for line in text:
        key, word, *_ = [*re.split(r"[\s:=]+", line.lower()), ""]
        if key.startswith("end_of_head"):
            break
        if key.startswith("begin_of_head"):
            values, normalised = {}, True
        if key == "norm":
            normalised = word.startswith("fully")
        if not math.isnan(value_of(word)):
            values[key.removeprefix("earth_")] = value_of(word)
    else:
        raise text.error("end_of_head is missing")
    gm, radius, degree = (values.get(key, math.nan) for key in ("gravity_constant", "radius", "max_degree"))
    if not (gm > 0 and radius > 0 and 0 <= degree <= MAX_DEGREE):
        raise text.error(f"the header needs earth_gravity_constant, radius, and a max_degree up to {MAX_DEGREE}")
    if not normalised:
        raise text.error("the header's norm must be fully_normalized")
    return gm, radius, int(degree)


def read_field(path: Path) -> Field:
    """One .gfc file. Its rows may come in any order, and those that are absent count as zero."""
    text = Text(path)
    gm, radius, declared = read_header(text)
    rows: dict[tuple[int, int], tuple[float, float]] = {}
    for line in text:
        words = line.split()
        if words[0] != "gfc" or len(words) < 5:
            raise text.error("a row 'gfc n m C S' is expected")
        n = text.integer(words[1], "degree", 0, declared)
        m = text.integer(words[2], "order", 0, n)
        if (n, m) in rows:
            raise text.error(f"degree {n} and order {m} are given twice")
        rows[n, m] = text.number(words[3]), text.number(words[4])
        if text.lacks_line_end and abs(rows[n, m][1]) > 1e-3:
            raise text.error("the file is cut short within a number")
    if not rows:
        raise text.error("there are no rows")
    if sum(n >= 2 for n, _ in rows) < (declared + 1) * (declared + 2) // 2 - 3:
        warnings.warn(f"{path}: rows up to max_degree {declared} are missing, and count as zero", stacklevel=2)

    size = max(n for n, _ in rows) + 1
    field = Field(np.zeros((size, size)), np.zeros((size, size)), gm, radius)
    for (n, m), (c, s) in rows.items():
        field.c[n, m] = c
        field.s[n, m] = s if m > 0 else 0.0
    return field


def rescaled(field: Field, gm: float, radius: float) -> Field:
    """Keeps the potential of eq. 6.1 as it is, under the model's GM and radius."""
    n = np.arange(field.degree + 1)[:, np.newaxis]
    scale = field.gm / gm * (field.radius / radius) ** n
    return Field(scale * field.c, scale * field.s, gm, radius)


def read_waves(file_list: Path) -> list[Field]:
    """The cos field and then the sin field of each wave."""
    text = Text(file_list)
    fields = []
    for line in text:
        names = line.split()
        if len(names) != 2 or "sin.gfc" in names[0] or "cos.gfc" in names[1]:
            raise text.error("the name of a cos file and then that of a sin file are expected")
        fields.append(read_field(file_list.parent / names[0]))
        fields.append(read_field(file_list.parent / names[1]))
    if not any(field.degree >= 2 for field in fields):
        raise text.error("no file with a degree of 2 or more is listed")
    return fields


def read_multipliers(path: Path) -> Floats:
    """Six integers for each line. Unlike the digits of a Doodson number, they have no 5 added."""
    text = Text(path)
    rows = []
    for line in text:
        rows.append([text.integer(word, "multiplier", -99, 99) for word in line.split()])
        if len(rows[-1]) != 6:
            raise text.error("six multipliers are expected")
    if not rows:
        raise text.error("there are no rows")
    return np.array(rows, np.float64)


def read_admittance(path: Path, waves: int, lines: int) -> Floats:
    text = Text(path)
    rows = []
    for line in text:
        rows.append([text.number(word) for word in line.split()])
        if len(rows[-1]) != lines:
            raise text.error(f"a column is expected for each of the {lines} lines")
    if len(rows) != waves:
        raise text.error(f"a row is expected for each of the {waves} waves")
    return np.array(rows)


def read_model(file_list: str | Path) -> Model:
    """``file_list`` is the path of NAME_001fileList.txt or, in an older set, of fileList.txt."""
    file_list = Path(file_list)
    found = re.fullmatch(r"(.*?)(001)?fileList\.txt", file_list.name)
    if not found:
        raise ValueError(f"{file_list}: the name of a file list ends in fileList.txt")
    stem, numbered = found.groups()
    doodson = file_list.with_name(stem + ("002doodson.txt" if numbered else "doodson.txt"))
    matrix = file_list.with_name(stem + ("003admittance.txt" if numbered else "admittance.txt"))

    # The model takes the GM and radius of its first file, and the degree of its largest.
    fields = read_waves(file_list)
    gm, radius, degree = fields[0].gm, fields[0].radius, max(field.degree for field in fields)
    fields = [rescaled(field, gm, radius) for field in fields]
    cos_fields, sin_fields = fields[0::2], fields[1::2]
    multipliers = read_multipliers(doodson)
    admittance = read_admittance(matrix, len(cos_fields), len(multipliers))
    return Model(cos_fields, sin_fields, multipliers, admittance, degree, gm, radius)

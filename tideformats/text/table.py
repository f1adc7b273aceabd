"""Rows of text as a typed table that remembers its line numbers."""

from __future__ import annotations

import contextlib
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideformats.arrays import Floats, Integers
from tideformats.errors import InputError
from tideformats.text.aligned import SPECIAL, read_aligned
from tideformats.text.lines import Text

#: Names of the columns, each with ``str``, ``int`` or ``float``.
Columns = Mapping[str, type]
#: The columns by name. One of ``str`` holds Python strings.
Frame = dict[str, NDArray[Any]]
Row = tuple[int, list[str]]

_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?")
_PLAIN = str.maketrans("dD,", "ee.")
_DECIMAL_COMMA = re.compile(r"\S*[0-9],[0-9A-Za-z]\S*|[-+]?,[0-9]\S*")
_D_AS_E = bytes.maketrans(b"dD", b"ee")
DTYPES: dict[type, Any] = {int: np.int64, float: np.float64, str: object}


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def to_float(field: str) -> float:
    """A field that ``is_number``: with a decimal point or comma, and an exponent in E or D."""
    return float(field.translate(_PLAIN))


def number_at(text: Text, line: int, field: str, what: str) -> float:
    """A finite number from a header."""
    if not is_number(field) or not np.isfinite(to_float(field)):
        raise text.error(line, f"{what} is {field!r}, not a finite number")
    return to_float(field)


def count_at(text: Text, line: int, field: str, what: str, limit: int) -> int:
    """A declared count, which is refused before anything of that size is made."""
    value = number_at(text, line, field, what)
    if value < 0 or value != int(value):
        raise text.error(line, f"{what} is {field}, not a whole number from 0")
    if value > limit:
        advice = "No real model is that large: check the file."
        raise text.error(line, f"{what} {value:,.0f} exceeds the limit of {limit:,}", advice)
    return int(value)


def split(line: str) -> list[str]:
    """Fields between semicolons, commas or blanks. Between blanks, 255,555 and 0,5 are one field."""
    words = line.split()
    if ";" in line:
        delimiter = ";"
    elif "," in line and (
        len(words) == 1 or any(w.count(",") > 1 or ("," in w and not _DECIMAL_COMMA.fullmatch(w)) for w in words)
    ):
        delimiter = ","
    else:
        return [word.strip('"') for word in words] if '"' in line else words
    return [field for field in delimited(line, delimiter) if field]


def delimited(line: str, delimiter: str) -> list[str]:
    if '"' in line and len(line) < csv.field_size_limit():
        return [field.strip() for field in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    return [field.strip() for field in line.split(delimiter)]


@dataclass(frozen=True)
class Table:
    frame: Frame
    text: Text
    lines: Integers

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, cause: str, advice: str = "Correct or remove the line.") -> InputError:
        return self.text.error(int(self.lines[row]), cause, advice)

    def integers(self, name: str) -> Integers:
        return np.asarray(self.frame[name], np.int64)

    def floats(self, *names: str) -> Floats:
        """Shape (column, row)."""
        return np.array([self.frame[name] for name in names], np.float64)

    def strings(self, name: str) -> list[str]:
        return list(self.frame[name].tolist())

    def labels(self, name: str) -> tuple[Integers, list[str]]:
        """Each row's place among the distinct strings of a column, and those, in the order of their first use."""
        column = self.frame[name]
        starts = np.flatnonzero(np.append(column.size > 0, column[1:] != column[:-1]))
        places: dict[str, int] = {}
        codes = [places.setdefault(label, len(places)) for label in column[starts].tolist()]
        return np.array(codes, np.int64).repeat(np.diff(starts, append=column.size)), list(places)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(column.tolist() for column in self.frame.values()), strict=True)

    def take(self, rows: Any) -> Table:
        return Table({name: column[rows] for name, column in self.frame.items()}, self.text, self.lines[rows])


def read_table(text: Text, columns: Columns, first: int = 1, last: int | None = None) -> Table:
    """Lines ``first`` to ``last`` as a table. Any that is no row, comment or blank is an error."""
    table = read_clean_table(text, columns, first, last)
    if table is None:
        table = parse_rows(text, columns, ((n, split(line)) for n, line in text.content(first, last)))
    return table


def read_clean_table(
    text: Text, columns: Columns, first: int, last: int | None = None, *, fortran: bool = False
) -> Table | None:
    """A long, regular table through a compiled parser; None leaves it to ``parse_rows``.

    ``fortran`` admits D exponents. It turns every D into an E, so it is for tables without labels.
    """
    last = len(text) if last is None else last
    while last >= first and not text.line(last).strip():
        last -= 1
    if last - first < 100:
        return None
    body = text.span(first, last)
    frame = read_aligned(body, last - first + 1, columns)
    if frame is None and not any(char in body for char in SPECIAL):
        frame = _with_numpy(body.translate(_D_AS_E) if fortran and (b"d" in body or b"D" in body) else body, columns)
    if frame is None or any(column.size != last - first + 1 for column in frame.values()):
        return None
    check_last_row(text, [(n, line.split()) for n, line in text.lines(last - 20, last)])
    return Table(frame, text, np.arange(first, last + 1))


def _with_numpy(body: bytes, columns: Columns) -> Frame | None:
    # Whole numbers are read as doubles, since some files write them as 2.0.
    kinds = [(name, object if kind is str else np.float64) for name, kind in columns.items()]
    try:
        rows = np.loadtxt(io.BytesIO(body), kinds, comments=None, ndmin=1, encoding="utf-8")
    except ValueError:
        return None
    frame = {}
    for name, kind in columns.items():
        values = rows[name]
        if kind is float and not np.isfinite(values).all():
            return None
        if kind is int and not ((np.abs(values) < 1e15).all() and (values == np.round(values)).all()):
            return None
        frame[name] = values.astype(DTYPES[kind])
    return frame


def parse_rows(text: Text, columns: Columns, rows: Iterable[Row]) -> Table:
    """Rows that are split into fields already, checked one by one so that a fault has its place."""
    values: list[list[Any]] = [[] for _ in columns]
    numbers: list[int] = []
    recent: list[Row] = []
    marks: dict[str, int] = {}
    for number, fields in rows:
        at_the_cut = text.ends_within(number)
        if len(fields) != len(columns):
            cause = f"{len(fields)} fields, where {len(columns)} are expected ({' '.join(list(columns)[:12])})"
            raise (text.cut_short(cause) if at_the_cut and len(fields) < len(columns) else text.error(number, cause))
        for store, field, (name, kind) in zip(values, fields, columns.items(), strict=True):
            if kind is str:
                store.append(field)
                continue
            if not is_number(field):
                finite = "finite " if re.fullmatch("[-+]?(nan|inf.*)", field, re.I) else ""
                cause = f"{name} is {field!r}, not a {finite}number"
                raise text.cut_short(cause) if at_the_cut and not finite else text.error(number, cause)
            value = to_float(field)
            if kind is int and not (value.is_integer() and abs(value) < 1e15):
                raise text.error(number, f"{name} is {field}, not a whole number")
            if "," in field or "." in field:
                marks.setdefault("," if "," in field else ".", number)
            store.append(value)
        numbers.append(number)
        recent = [*recent[-20:], (number, fields)]
    if len(marks) > 1:
        cause = f"line {marks[',']} has a comma in a number and line {marks['.']} a point, so 1,234 is in doubt"
        raise text.error(max(marks.values()), cause, "Use one decimal mark, and no thousands separator.")
    check_last_row(text, recent)
    frame = {name: np.array(store, DTYPES[kind]) for (name, kind), store in zip(columns.items(), values, strict=True)}
    return Table(frame, text, np.array(numbers, np.int64))


def check_last_row(text: Text, rows: list[Row]) -> None:
    """A file cut within its last number still parses. The missing digits give it away."""
    if text.ends_with_newline or len(rows) < 4 or rows[-1][0] != len(text):
        return
    ends = [fields[-1] for _, fields in rows]
    shapes = [re.sub("[-+0-9]", "0", re.sub("^[-+]?[0-9]*", "", end)) for end in ends]
    if all(map(is_number, ends)) and len(set(shapes[:-1])) == 1 and len(shapes[-1]) < len(shapes[0]):
        raise text.error(
            len(text),
            f"the file is cut short: its last number, {ends[-1]}, has fewer digits than those above it",
            "Fetch the file again; or, if the number is whole, end the line with a newline.",
        )


def first_row(text: Text) -> int:
    """Where a table of numbers alone begins: after any title, which is mostly words."""
    for number, line in text.content():
        fields = split(line)
        if 2 * sum(map(is_number, fields)) > len(fields):
            return number
    raise InputError(text.name, "the file has no data rows, or is cut short", "Check the file.")


def read_matrix(text: Text, shape: tuple[int, int], meaning: str, first: int | None = None) -> Floats:
    """Finite numbers, a row to a line. ``meaning`` says why it must have that shape."""
    rows: list[Floats] = []
    advice = f"The matrix needs {meaning}."
    for number, line in text.content(first or first_row(text)):
        fields = split(line)
        if len(fields) < shape[1] and number == len(text) and not text.ends_with_newline:
            raise text.cut_short(f"the matrix has the wrong shape, with {len(fields)} numbers in its last row")
        if len(fields) != shape[1]:
            raise text.error(number, f"the matrix has the wrong shape: {len(fields)} columns, not {shape[1]}", advice)
        if len(rows) == shape[0]:
            raise text.error(number, f"the matrix has the wrong shape: more than {shape[0]} rows", advice)
        rows.append(numbers_at(text, number, fields))
        if number == len(text):
            check_last_row(text, [(number, [field]) for field in fields[-20:]])
    if len(rows) < shape[0]:
        raise text.error(len(text), f"the matrix has the wrong shape: {len(rows)} rows, not {shape[0]}", advice)
    return np.array(rows).reshape(shape)


def numbers_at(text: Text, line: int, fields: list[str]) -> Floats:
    with contextlib.suppress(ValueError):
        values = np.array(fields, np.float64)
        if np.isfinite(values).all() and not any("_" in field for field in fields):
            return values
    return np.array([number_at(text, line, field, "an entry") for field in fields])

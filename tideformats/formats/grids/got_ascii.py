"""The text grids of R. Ray's GOT models, which the DTU models use too.

A file holds one wave as two blocks: amplitudes, then Greenwich phase lags in degrees. A block has two
lines of title; the numbers of rows and columns; the first and last latitude; the first and last
longitude; one or two fill values; a Fortran format; and then the rows from south to north.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from tideformats import limits
from tideformats.errors import InputError
from tideformats.formats.grids.stored import GridLayout, StoredGrids, StoredWave
from tideformats.model import names
from tideformats.model.grid import Values
from tideformats.text.display import Facts
from tideformats.text.lines import Text, uncommented
from tideformats.text.source import Source
from tideformats.text.table import check_last_row, count_at, is_number, number_at, split

_FORMAT = re.compile(r"(?i)\W*\([^()]*?[FEG]([0-9]{1,2})[.,]([0-9]{1,2})[^()]*\)\W*")
_UNIT = re.compile(r"(?i)(?:[(\[]\s*|\bin\s+)(cm|mm|m|(?:centi|milli)?met(?:er|re)s?)\b(?!\s*/)")
_PIECE = 20_000  # lines


class _Header(NamedTuple):
    #: The number of the line with the rows and columns, and of the first line of values.
    line: int
    first: int
    shape: tuple[int, int]
    limits: tuple[float, ...]
    fills: tuple[float, ...]
    #: Of a value's field. Without a format they are GOT's own.
    width: int
    decimals: int


def _pair(line: str) -> list[str]:
    """The numbers of a header line. A label may stand in the 16 columns before each."""
    for fields in (split(line), [word for word in re.split(r"[\s=:]+", line) if not word[:1].isalpha() and word]):
        if 1 <= len(fields) <= 2 and all(map(is_number, fields)):
            return fields
    return []


def _size_line(text: Text, first: int, last: int) -> int | None:
    """Two whole numbers, followed by two pairs of limits, the fill values, and a format or a long row."""
    lines = list(text.content(first, min(last, len(text))))
    pairs = [_pair(line) for _, line in lines]
    for at in range(len(lines) - 4):
        size, latitudes, longitudes, fills, after = pairs[at : at + 5]
        is_size = len(size) == 2 and all(field.isdigit() for field in size)
        if is_size and len(latitudes) == len(longitudes) == 2 and fills and not after:
            return lines[at][0]
    return None


def sniff(source: Source) -> bool:
    line = _size_line(source.head, 1, 30)
    return line is not None and re.search(rb"(?i)ampl|phase|tid[ea]", source.head.span(1, line)) is not None


def _header(text: Text, line: int) -> _Header:
    size, *others, (number, last) = islice(text.content(line), 5)
    rows, columns = (count_at(text, line, field, "the size", limits.GRID_POINTS) for field in _pair(size[1]))
    if min(rows, columns) < 2 or rows * columns > limits.GRID_POINTS:
        raise text.error(line, f"a grid needs 2 x 2 points, and has the limit of {limits.GRID_POINTS:,}")
    south, north, west, east, *fills = (number_at(text, n, f, "a value") for n, row in others for f in _pair(row))
    if not -90.01 < south < north < 90.01:
        raise text.error(others[0][0], "these are no rising latitudes in degrees")
    if not 0 < east - west < 360.01:
        raise text.error(others[1][0], "these are no rising longitudes in degrees")
    stated = _FORMAT.fullmatch(last)
    width, decimals = (int(stated[1]), int(stated[2])) if stated else (7, 2)
    first = number + bool(stated)
    return _Header(line, first, (rows, columns), (south, north, west, east), tuple(fills), max(width, 1), decimals)


def _fields(text: Text, number: int, line: str, width: int) -> list[str]:
    """A value that fills its field touches the one before it."""
    fields = split(uncommented(line))
    if not all(map(is_number, fields)):
        line = line.rstrip()
        touching = [line[max(end - width, 0) : end].strip() for end in range(len(line), 0, -width)][::-1]
        fields = [field for field in touching if field] if all(map(is_number, filter(None, touching))) else fields
    if wrong := [field for field in fields if not is_number(field)]:
        cause = f"{wrong[0]!r} is not a finite number"
        raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
    return fields


def _quickly(body: bytes, width: int) -> Values | None:
    """Plain numbers between blanks, or in whole fields. None leaves the lines to be read one by one."""
    if b"_" in body:  # NumPy would take 1_0.
        return None
    with suppress(ValueError):
        return np.array(body.split(), np.float64)
    lines = body.split(b"\n")
    if not any(len(line) % width for line in lines):
        with suppress(ValueError):
            return np.frombuffer(b"".join(lines), f"S{width}").astype(np.float64)
    return None


def _numbers(text: Text, first: int, last: int, width: int) -> Values:
    values = _quickly(text.span(first, last), width)
    if values is not None and np.isfinite(values).all():
        return values
    return np.array(
        [
            number_at(text, number, field, "a value")
            for number, line in text.lines(first, last)
            for field in _fields(text, number, line, width)
        ]
    )


def _values(text: Text, header: _Header, last: int) -> Values:
    pieces = [np.zeros(0, np.float32)]
    for first in range(header.first, last + 1, _PIECE):
        piece = _numbers(text, first, min(first + _PIECE - 1, last), header.width)
        pieces.append(np.where(np.isin(piece, header.fills) | (np.abs(piece) > 1e15), np.nan, piece).astype(np.float32))
    values, needed = np.concatenate(pieces), header.shape[0] * header.shape[1]
    if values.size != needed:
        cause = f"line {header.line} declares {header.shape[0]} x {header.shape[1]} values, but {values.size:,} follow"
        raise text.cut_short(cause) if last == len(text) and values.size < needed else text.error(header.line, cause)
    if header.decimals and not re.search(rb"[.,]", text.span(header.first, min(header.first + 100, last))):
        raise text.error(header.first, "the values lack the decimal point that their format implies")
    return values.reshape(header.shape)


def _second_header(text: Text, first: _Header) -> _Header:
    pattern = rb"\n[^\n.0-9]*%d[^\n.0-9]+%d[^\n.0-9]*\n" % first.shape
    start = len(text.span(1, first.first - 1)) - 1
    if found := re.compile(pattern).search(text.data, start):
        line = text.data.count(b"\n", 0, found.start()) + 2
        if _size_line(text, line, line + 20) == line:
            second = _header(text, line)
            if second.limits != first.limits:
                raise text.error(line, f"this block's limits differ from those below line {first.line}")
            return second
    cause = f"no second block of {first.shape[0]} x {first.shape[1]} values follows the first, or the file is cut short"
    raise InputError(text.name, cause, "A file needs the amplitudes and the phases of one wave.")


def _last_row(text: Text, before: int) -> int:
    """The last line of values above a block's title."""
    last = before - 3
    while last > 1 and re.search("[A-CF-Za-cf-z]{4}|^$", uncommented(text.line(last))):
        last -= 1
    return last


def _wave_in(title: str) -> str:
    words = re.findall(r"[A-Za-z0-9]+'?", _UNIT.sub(" ", title))
    return next((word for word in words if names.is_name(word.removesuffix("'"))), "")


def _stored(source: Source) -> StoredGrids:
    text = source.text()
    line = _size_line(text, 1, 30)
    if line is None:
        raise InputError(text.name, "the header of a GOT grid was not found")
    one = _header(text, line)
    other = _second_header(text, one)
    end = _last_row(text, other.line)
    titles = [text.span(1, one.line - 1).decode(), text.span(end + 1, other.line - 1).decode()]
    blocks = [(one, end), (other, len(text))]
    is_phase = [bool(re.search("(?i)(?<!in-)phase", title) and not re.search("(?i)ampl", title)) for title in titles]
    if is_phase == [True, False]:
        titles, blocks = titles[::-1], blocks[::-1]
    elif all(is_phase) or re.search(r"(?i)in-?phase|quadrature|\b(real|imag|cos|sin)", "".join(titles)):
        raise text.error(end + 1, "the titles do not show amplitudes and phases", "Name a grid of these two.")
    wave, again = map(_wave_in, titles)
    if wave and again and names.meanings(wave) != names.meanings(again):
        raise text.error(end + 1, f"the amplitudes are of {wave}, but the phases of {again}")
    check_last_row(text, [(len(text), [field]) for field in " ".join(_tail(text, other)).split()])

    def read(rows: slice, columns: slice) -> tuple[Values, Values]:
        if not values:
            values.extend(_values(text, *block) for block in blocks)
        return values[0][rows, columns].copy(), values[1][rows, columns].copy()

    values: list[Values] = []
    unit = _UNIT.search(titles[0])
    south, north, west, east = one.limits
    return StoredGrids(
        latitude=np.linspace(south, north, one.shape[0]),
        longitude=np.linspace(west, east, one.shape[1]),
        waves=[StoredWave(wave or again, read)],
        unit=unit[1] if unit else "",
        phase_unit="radians" if re.search(r"(?i)\brad(ians?)?\b", titles[1]) else "degrees",
        labels=[" ".join(titles[0].split())],
        phase_labels=[" ".join(titles[1].split())],
    )


def _tail(text: Text, header: _Header) -> list[str]:
    """The last two lines of values, by which a cut within the last number shows."""
    return [line for _, line in text.content(max(header.first, len(text) - 1))]


@contextmanager
def opened(source: Source, layout: GridLayout) -> Iterator[StoredGrids]:
    yield _stored(source)


def describe(source: Source) -> Facts:
    stored = _stored(source)
    return {"title": stored.labels[0], **stored.facts()}

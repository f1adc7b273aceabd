"""CSV files with a header row: tracks, epochs, sites and other programs' results."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from tideformats.errors import InputError, warn
from tideformats.text.dates import DateError, Times, parse_dates
from tideformats.text.lines import Text
from tideformats.text.table import Columns, Row, Table, check_last_row, delimited, is_number, parse_rows

_ALIASES = {
    **dict.fromkeys(("time", "date", "datetime", "timestamp", "mjd", "utc", "epochs"), "epoch"),
    **dict.fromkeys(("site", "station"), "name"),
    **dict.fromkeys(("longitude", "long"), "lon"),
    **{"latitude": "lat", "degree": "n", "order": "m"},
}
_UNIT = re.compile(r"\s*[(\[](.*?)[)\]]|_(m|km|cm|mm|deg|rad|utc|tai|tt|gps)$")
_SI = ("m", "metres", "meters", "m/s^2", "m/s2", "deg", "degrees", "\u00b0", "-", "1", "iso", "mjd")
_LAST_SERIAL = np.datetime64("1995-10-10")  # MJD 50000. A spreadsheet counts that far by 2036.


def _splitter(header: str) -> Callable[[str], list[str]]:
    for delimiter in ";,\t|":
        if delimiter in header:
            return lambda line: delimited(line, delimiter)
    return lambda line: [word.strip('"') for word in re.findall(r'"[^"]*"|\S+(?:\s+[(\[]\S*[)\]])?', line)]


def _heading(field: str) -> tuple[str, str]:
    """A column's name, and the unit or time scale that is written beside it."""
    found = _UNIT.search(field := field.lower())
    name = _UNIT.sub("", field).strip()
    return _ALIASES.get(name, name), (found[1] or found[2] or "") if found else "utc" * (name == "utc")


def find_header(text: Text, names: Sequence[str]) -> tuple[int, list[tuple[str, str]]] | None:
    """The line that names these columns. It may stand behind a #, and below a title."""
    for number, line in text.lines(1, min(len(text), 200)):
        line = line.strip().lstrip("#% ")
        fields = _splitter(line)(line)
        headings = [_heading(field) for field in fields]
        if "epoch" in fields:
            headings = [(f, "") if f.startswith("mjd") else h for f, h in zip(fields, headings, strict=True)]
        if {name.lower() for name in names} <= {name for name, _ in headings}:
            return number, headings
    return None


def read_columns(text: Text, columns: Columns, scale: str = "") -> Table:
    """The named columns, in any order among others. ``scale`` is that of the epochs."""
    header = find_header(text, list(columns))
    if header is None:
        first = next(text.content(), (1, ""))[0]
        raise text.error(first, f"no header row names the columns {','.join(columns)}", "Add one above the data.")
    number, headings = header
    names, places = [name for name, _ in headings], {}
    for name in columns:
        if names.count(name.lower()) > 1:
            raise text.error(number, f"several columns may be {name}", "Keep one, with date and time together.")
        places[name] = names.index(name.lower())
        if (unit := headings[places[name]][1]) and unit not in (*_SI, scale):
            wanted = f"the scale is {scale} (see --scale)" if name == "epoch" else "metres and degrees are expected"
            cause = f"{name} is in {'kilometres (km)' if unit == 'km' else unit}, but {wanted}"
            raise text.error(number, cause, "Convert the column.")
    split = _splitter(text.line(number).strip())
    for above, line in text.content(1, number - 1):
        fields = split(line)
        if len(fields) == len(names) > 1 and sum(map(is_number, fields)) >= len(fields) - 1:
            raise text.error(above, "this row stands above the header", "Move the header to the top.")
    table = _plain_csv(text, number, len(names), places, columns)
    if table is None:
        rows = (_row(text, n, split(line), len(names), places) for n, line in text.content(number + 1))
        table = parse_rows(text, columns, rows)
    return table


def _row(text: Text, number: int, fields: list[str], count: int, places: Mapping[str, int]) -> Row:
    while len(fields) > count and not fields[-1]:
        fields.pop()
    at = places.get("epoch")
    if at is not None and len(fields) > count and (count == 1 or re.fullmatch(r"[0-9]+:[0-9:.,]+Z?", fields[at + 1])):
        extra = len(fields) - count  # a blank between date and time
        fields[at : at + extra + 1] = [" ".join(fields[at : at + extra + 1])]
    if len(fields) > count or len(fields) <= max(places.values()) or (len(fields) < count and "name" not in places):
        cause = f"{len(fields)} fields, where the header has {count}"
        at_the_cut = text.ends_within(number) and len(fields) < count
        raise text.cut_short(cause) if at_the_cut else text.error(number, cause)
    return number, [fields[place] for place in places.values()]


def _plain_csv(text: Text, header: int, count: int, places: Mapping[str, int], columns: Columns) -> Table | None:
    """A long, regular file through pandas' compiled parser. None leaves it to the careful one."""
    rows = len(text) - header
    body = text.span(header + 1, len(text)) if rows > 100 else b""
    if not body or body.count(b",") != rows * (count - 1) or re.search(rb'[#%!$/;"|]|(?i:true|false)', body):
        return None
    kinds = {places[name]: {str: object, int: np.int64, float: np.float64}[kind] for name, kind in columns.items()}
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_csv(io.BytesIO(body), header=None, dtype=kinds, na_filter=False, skipinitialspace=True)
    except (ValueError, TypeError, OverflowError):
        return None
    if frame.shape != (rows, count):
        return None
    check_last_row(text, [(n, line.split(",")) for n, line in text.lines(len(text) - 20)])
    named = pd.DataFrame({name: frame[place] for name, place in places.items()})
    return Table(named, text, np.arange(header + 1, len(text) + 1))


def epochs_of(table: Table, scale: str) -> Times:
    if not len(table):
        raise InputError(table.text.name, "the file has no data rows, or is cut short", "Check the file.")
    codes, labels = pd.factorize(table.frame["epoch"].to_numpy(object))
    if len(table) > 3 and not table.text.ends_with_newline and table.frame.columns.size == 1:
        *_, one, other, last = table.strings("epoch")
        if len(last) < len(one) == len(other):
            raise table.text.cut_short("its last epoch is shorter than those above it")
    try:
        times = parse_dates(labels.tolist(), scale)
    except DateError as error:
        cause, _, advice = str(error).partition("\n  ")
        raise table.error(int(np.argmax(codes == error.position)), cause, advice) from None
    if is_number(labels[0]) and times.max() < _LAST_SERIAL and not re.search(rb"(?i)mjd", table.text.data[:65_536]):
        warn(
            f"{table.text.name}:{table.lines[0]}: epoch {labels[0]} is taken as an MJD, in {str(times[0])[:4]}, but it "
            "may be a spreadsheet's day number. If it is an MJD, name the column mjd; if not, save the dates as text."
        )
    return times[codes]

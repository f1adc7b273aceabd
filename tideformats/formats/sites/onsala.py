"""The station list of the Onsala loading service.

A name of up to 24 characters is followed by longitude, latitude and perhaps height, or by x, y and z. Comments begin
with //.
"""

from __future__ import annotations

import math
import re

import numpy as np

from tideformats.errors import listed
from tideformats.formats.sites.checks import checked_sites, on_the_ground
from tideformats.formats.sites.table import header_of
from tideformats.model.sites import NEAR_THE_GROUND, Site
from tideformats.text.columns import no_rows
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import Columns, is_number, parse_rows, to_float

_COLUMNS: Columns = {"name": str, "the first number": float, "the second number": float, "the third number": float}
_RULER = re.compile(r"\s*//\s*(?:s{8,}\s+x{5,}\s+y{5,}|name of station)", re.IGNORECASE)
_NAME_WIDTH = 24


def _rows(text: Text, first: int = 1) -> list[tuple[int, str]]:
    return [(n, line) for n, line in text.lines(first) if line.strip() and not line.lstrip().startswith(("//", "# "))]


def _ruler(text: Text) -> int:
    """The number of the comment that shows the columns, or 0."""
    return next((number for number, line in text.lines(1, min(len(text), 200)) if _RULER.match(line)), 0)


def _is_in_columns(line: str) -> bool:
    numbers = line[_NAME_WIDTH:].split()
    is_parted = line[_NAME_WIDTH : _NAME_WIDTH + 1] == " " and bool(line[:_NAME_WIDTH].strip())
    return is_parted and len(numbers) in (2, 3) and all(map(is_number, numbers))


def _is_cartesian(line: str) -> bool:
    """A name and a point on the ground, which can mean nothing else."""
    numbers = line.split()[1:]
    if len(numbers) != 3 or not all(map(is_number, numbers)):
        return False
    return NEAR_THE_GROUND[0] < math.hypot(*map(to_float, numbers)) < NEAR_THE_GROUND[1]


def sniff(source: Source) -> bool:
    """Without the service's comment, only its columns tell that longitude comes first."""
    if _ruler(source.head):
        return True
    rows = [line for _, line in _rows(source.head)]
    is_listed = all(_is_cartesian(line) or (_is_in_columns(line) and "." not in line[16:_NAME_WIDTH]) for line in rows)
    return any(re.match("[A-Za-z]", line) for line in rows) and is_listed and header_of(source.head) is None


def _fields(text: Text, number: int, line: str) -> list[str]:
    line = line.partition(" //")[0]
    words = line.split()
    if _is_cartesian(line):
        return words
    if _is_in_columns(line) and not re.search(r"\s[-+]?[0-9]+[.,][0-9]+\s*$", line[:_NAME_WIDTH]):
        name, numbers = line[:_NAME_WIDTH].strip(), line[_NAME_WIDTH:].split()
    else:  # A name may end in a whole number, so out of its columns a coordinate needs its decimal mark.
        start = next((i for i, word in enumerate(words) if i and is_number(word) and re.search("[.,]", word)), 0)
        name, numbers = " ".join(words[:start]), words[start:]
        if start > 1 and len(numbers) == 2 and is_number(words[start - 1]):
            raise text.error(number, "the name cannot be told from the longitude", "Fill the name up to 25 columns.")
    if not name or len(numbers) not in (2, 3):
        raise text.error(number, "a name must be followed by longitude, latitude and height, or by x, y and z")
    return [name, *numbers, "0"][:4]


def read(source: Source) -> list[Site]:
    text = source.text()
    first = _ruler(text) + 1
    above = [(number, line) for number, line in _rows(text) if number < first and _is_in_columns(line)]
    rows = [(number, _fields(text, number, line)) for number, line in above + _rows(text, first)]
    table = parse_rows(text, _COLUMNS, rows)
    if not len(table):
        raise no_rows(text)
    coordinates = table.floats(*list(_COLUMNS)[1:])
    cartesian = np.flatnonzero(np.abs(coordinates).max(axis=0) > 1e5)
    if cartesian.size:
        coordinates[:, cartesian] = on_the_ground(table.take(cartesian), coordinates[:, cartesian].T)
    return checked_sites(table, coordinates)


def describe(source: Source) -> Facts:
    sites = read(source)
    return {"sites": len(sites), "names": listed([site.name for site in sites])}

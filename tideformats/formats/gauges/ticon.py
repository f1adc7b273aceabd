"""TICON without a header row (Piccioni et al. 2019; Hart-Davis et al. 2022), and rows cut from TICON-4.

A row holds latitude, longitude, wave, amplitude in cm, Greenwich phase lag in degrees, their two standard
deviations, three figures on the record's length and gaps, its first and last day, and its source.
TICON-3 adds the kind of water. TICON-4 adds the gauge's name, the kind of water, and three remarks.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from tideformats.formats.gauges.rows import Choices, gauges_of, split_lines, splitter
from tideformats.model.gauges import Gauges
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import Row, is_number

_TICON_1, _TICON_3, _TICON_4 = 13, 14, 18  # fields in a row
_DAY = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}")


def _is_row(fields: list[str]) -> bool:
    if len(fields) < _TICON_1 or is_number(fields[2]):
        return False
    return all(map(is_number, fields[:2] + fields[3:5])) and all(map(_DAY.fullmatch, fields[10:12]))


def _sound_row(text: Text) -> str | None:
    """One of the first, so that a title or a fault does not hide the layout."""
    return next((line for _, line in islice(text.content(), 20) if _is_row(splitter(line)(line))), None)


def sniff(source: Source) -> bool:
    return _sound_row(source.head) is not None


def _rows(text: Text) -> Iterator[Row]:
    first = _sound_row(text) or ""
    split = splitter(first)
    count = min(len(split(first)), _TICON_4)
    # Any title ends at the first line with several numbers.
    start = next(number for number, line in text.lines() if sum(map(is_number, split(line))) >= 4)
    if count not in (_TICON_1, _TICON_3, _TICON_4):
        raise text.error(start, f"{count} fields, where TICON has {_TICON_1}, {_TICON_3} or {_TICON_4}")
    for number, fields in split_lines(text, start, split, count):
        if len(fields) < count or (len(fields) > count and count != _TICON_4):
            cause = f"{len(fields)} fields, where the other rows have {count}"
            raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
        lat, lon, wave, amplitude, phase = fields[:5]
        name = fields[13] if count == _TICON_4 else f"{fields[12]} {lat} {lon}"
        water = {_TICON_3: 13, _TICON_4: 14}.get(count)
        record = " ".join(fields[8:13])
        yield number, [name, record, fields[water] if water else "", wave, lon, lat, amplitude, phase]


def read(source: Source, choices: Choices) -> Gauges:
    text = source.text()
    return gauges_of(text, _rows(text), choices.unit or "cm", "deg", choices)


def describe(source: Source) -> Facts:
    return read(source, Choices(inland=True)).facts()

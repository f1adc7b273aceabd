"""Gauges as a table with a header row: name,lon,lat,wave,amplitude_m,phase_lag_deg, or that of TICON-4."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from tideformats.conventions.surface import METRES
from tideformats.errors import InputError, listed, warn
from tideformats.formats.gauges.rows import Choices, Split, gauges_of, split_lines, splitter
from tideformats.model.gauges import Gauges
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import Row, is_number

_SPELLINGS = {
    "name": "name station site gauge station_name site_name gauge_name tide_gauge_name",
    "lon": "lon long longitude",
    "lat": "lat latitude",
    "wave": "wave con const constituent tide doodson",
    "amplitude": "amplitude amp ampl",
    "phase": "phase pha phase_lag lag greenwich_phase greenwich_phase_lag phase_gmt phase_utc",
    "water": "type gauge_type",
    "record": "gesla_source start_date end_date no_of_obs",
    "unneeded": "amp_std pha_std missing_obs years_of_obs country record_quality datum_information",
}
_MEANINGS = {spelling: meaning for meaning, words in _SPELLINGS.items() for spelling in words.split()}
_LAYOUT = "The columns are name,lon,lat,wave,amplitude_m,phase_lag_deg, with a row for each wave at each gauge."
_NEEDED = ("lon", "lat", "wave", "amplitude", "phase")
_UNIT = re.compile(r"[ _]*[(\[](.*?)[)\]]$|[ _](m|cm|mm|ft|feet|met(?:er|re)s|deg|degrees|rad|radians)$")
_UNITS = {"meters": "m", "metres": "m", "degrees": "deg", "degree": "deg", "\u00b0": "deg", "radians": "rad"}
_ALLOWED = {"lon": ("deg",), "lat": ("deg",), "amplitude": tuple(METRES), "phase": ("deg", "rad")}


class _Header(NamedTuple):
    line: int
    split: Split
    #: For each column: its heading without the unit, what it means (or nothing), and its unit (or nothing).
    headings: list[str]
    meanings: list[str]
    units: list[str]

    def unit(self, meaning: str) -> str:
        return self.units[self.meanings.index(meaning)]


def _header(text: Text) -> _Header | None:
    """It may stand behind a #, and below a title. One that lacks a column is found too, so that the lack is named."""
    for number, line in text.lines(1, min(len(text), 200)):
        line = line.strip().lstrip("#% ").lower()
        split = splitter(line)
        fields = split(line)
        headings = [_UNIT.sub("", field).replace(" ", "_") for field in fields]
        meanings = [_MEANINGS.get(heading, "") for heading in headings]
        if {"lon", "lat"} <= set(meanings) and len(set(_NEEDED) - set(meanings)) <= 1:
            units = [(found[1] or found[2] or "") if (found := _UNIT.search(field)) else "" for field in fields]
            return _Header(number, split, headings, meanings, [_UNITS.get(unit, unit) for unit in units])
    return None


def sniff(source: Source) -> bool:
    return _header(source.head) is not None


def _check(text: Text, header: _Header) -> None:
    for meaning in _NEEDED:
        if meaning not in header.meanings:
            raise text.error(header.line, f"no column is known as the {meaning}", _LAYOUT)
        if header.meanings.count(meaning) > 1:
            raise text.error(header.line, f"several columns may be the {meaning}", "Keep one.")
    for meaning, allowed in _ALLOWED.items():
        if header.unit(meaning) not in ("", *allowed):
            cause = f"{meaning} is in {header.unit(meaning)}, where {' or '.join(allowed)} is expected"
            raise text.error(header.line, cause, "Convert the column.")
    for number, line in text.content(1, header.line - 1):
        if len(fields := header.split(line)) == len(header.headings) and sum(map(is_number, fields)) >= 4:
            raise text.error(number, "this row stands above the header", "Move the header to the top.")
    unused = [name for name, meaning in zip(header.headings, header.meanings, strict=True) if name and not meaning]
    if unused:
        warn(f"{text.name}: the columns {listed(unused)} are not used; phases are taken as Greenwich lags, in UTC")


def _amplitude_unit(text: Text, header: _Header, given: str | None) -> str:
    stated = header.unit("amplitude")
    if stated and given and stated != given:
        raise text.error(header.line, f"the amplitudes are in {stated}, not {given}", "Leave out --gauge-unit.")
    is_ticon = {"con", "amp", "pha"} <= set(header.headings)
    if not (stated or given or is_ticon):
        advice = "Name the column amplitude_m or amplitude_cm, or give --gauge-unit."
        raise text.error(header.line, "the amplitudes have no unit", advice)
    return stated or given or "cm"


def _rows(text: Text, header: _Header) -> Iterator[Row]:
    count = len(header.headings)
    places = {meaning: [i for i in range(count) if header.meanings[i] == meaning] for meaning in _SPELLINGS}
    ends_in_remark = header.headings[-1] == "datum_information"  # free text, which may hold the delimiter
    for number, fields in split_lines(text, header.line + 1, header.split, count):
        if len(fields) < count or (any(fields[count:]) and not ends_in_remark):
            cause = f"{len(fields)} fields, where the header has {count}"
            is_cut = text.ends_within(number) and len(fields) < count
            raise text.cut_short(cause) if is_cut else text.error(number, cause)
        row = {meaning: " ".join([fields[i] for i in columns]) for meaning, columns in places.items()}
        position = f"{row['lat']} {row['lon']}"
        labels = [row["name"] if places["name"] else position, f"{position} {row['record']}", row["water"], row["wave"]]
        yield number, [*labels, row["lon"], row["lat"], row["amplitude"], row["phase"]]


def read(source: Source, choices: Choices) -> Gauges:
    text = source.text()
    if (header := _header(text)) is None:
        raise InputError(
            text.name,
            "no header row names the columns of tide gauges, and the rows are not TICON's",
            _LAYOUT,
        )
    _check(text, header)
    unit = _amplitude_unit(text, header, choices.unit)
    return gauges_of(text, _rows(text, header), unit, header.unit("phase"), choices)


def describe(source: Source) -> Facts:
    return read(source, Choices(inland=True)).facts()

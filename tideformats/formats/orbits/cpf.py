"""The Consolidated Prediction Format of the ILRS, versions 1 and 2 (Ricklefs 2006 and 2018). It is in UTC."""

from __future__ import annotations

import re

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError
from tideformats.formats.orbits.request import Request, check_rising, dates_on
from tideformats.model.trajectory import Trajectory
from tideformats.text import dates
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import numbers_at

_FRAMES = {"0": "itrs", "1": "tod", "2": "gcrs"}
_FRAME_FIELD = 19  # of the record H2
#: Comments, further headers, corrections, transponders, offsets, rotation angles and Earth orientation.
_UNUSED = ("00", "H3", "H4", "H5", "H9", "30", "40", "50", "60", "70")
_FIELDS = {"H1": 10, "H2": 22, "10": 8, "20": 5}

_Record = tuple[int, list[str]]


def sniff(source: Source) -> bool:
    lines = (line for _, line in source.head.lines() if line.strip() and not line.startswith("00"))
    return re.match(r"\s*H1\s+CPF\s", next(lines, ""), re.IGNORECASE) is not None


def _records(text: Text) -> dict[str, list[_Record]]:
    """By their type."""
    records: dict[str, list[_Record]] = {kind: [] for kind in _FIELDS}
    is_closed = False
    for number, line in text.lines():
        fields = line.split()
        kind = fields[0].upper() if fields else "00"
        if kind in _UNUSED:
            continue
        if is_closed or (kind == "H1" and records["H1"]):
            raise text.error(number, "another prediction begins here", "Give one CPF file at a time.")
        is_closed = kind == "99"
        if is_closed:
            continue
        if kind not in _FIELDS or len(fields) < _FIELDS[kind] or (kind.isdigit() and len(fields) > _FIELDS[kind]):
            cause = f"a record {kind} has {_FIELDS[kind]} fields" if kind in _FIELDS else "this is no record of CPF"
            raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
        records[kind].append((number, fields))
    if not is_closed:
        advice = "Fetch it again. If you shortened it yourself, end it with a line 99."
        raise text.error(len(text), "the file is cut short: its last record, 99, is missing", advice)
    if missing := [kind for kind in ("H1", "H2", "10") if not records[kind]]:
        raise InputError(text.name, f"the file has no record {missing[0]}", "Fetch the file again.")
    return records


def _numbers(text: Text, records: list[_Record]) -> Floats:
    """What follows the type and the direction flag."""
    for number, fields in records:
        if fields[1] != "0":
            cause = "this is one leg of a light path, as predictions for the Moon have, and no position at an epoch"
            raise text.error(number, cause, "Give the prediction of an Earth satellite, whose direction flag is 0.")
    return np.array([numbers_at(text, number, fields[2:]) for number, fields in records])


def _target(first_header: list[str]) -> str:
    """Version 2 has one more number before the name."""
    return first_header[9 if first_header[2].lstrip("0") == "1" or len(first_header) == 10 else 10]


def read(source: Source, request: Request) -> Trajectory:
    text = source.text()
    records = _records(text)
    (first_line, first_header), (second_line, second_header) = records["H1"][0], records["H2"][0]
    scale = request.scale_for("utc", text, first_line)
    satellite = request.satellite_among([_target(first_header)], text.name)
    if second_header[_FRAME_FIELD] not in _FRAMES:
        raise text.error(second_line, f"unknown reference frame {second_header[_FRAME_FIELD]}: CPF has 0, 1 and 2")
    frame = request.frame_for(_FRAMES[second_header[_FRAME_FIELD]], text, second_line)

    lines, numbers = np.array([number for number, _ in records["10"]]), _numbers(text, records["10"])
    mjd, seconds, positions = numbers[:, 0], numbers[:, 1], np.ascontiguousarray(numbers[:, 3:])
    with dates_on(text, lines):
        times = dates.on_days(dates.days_of_mjd(mjd), seconds, scale)
    check_rising(times, text, lines)
    request.check_positions(positions, text, lines)
    return Trajectory(
        times,
        positions,
        scale,
        states_scale=True,
        frame=frame,
        satellite=satellite,
        velocities=_numbers(text, records["20"]) if len(records["20"]) == times.size else None,
        predicted=np.ones(times.size, bool),
    )


def describe(source: Source) -> Facts:
    return read(source, Request(frame=None)).facts()

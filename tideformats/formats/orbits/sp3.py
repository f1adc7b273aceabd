"""SP3, versions a to d: the orbits of the IGS, the ILRS and the IDS (Hilla 2016, "The SP3-d orbit format")."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, listed, warn
from tideformats.formats.orbits.request import Request, check_rising, dates_on
from tideformats.model.trajectory import Trajectory
from tideformats.text import dates
from tideformats.text.display import Facts
from tideformats.text.frames import frame_named
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import is_number, numbers_at
from tideformats.text.time_scales import scale_named

_FIRST_LINE = re.compile(
    r"#(?P<version>[a-dA-D ])[PVpv ]?\s*[0-9]{4}(?:\s+[0-9]{1,2}){4}\s+[0-9]+\.[0-9]*\s+(?P<count>[0-9]{1,9})\b"
)
_RECORD = re.compile(r"[PV](?P<satellite>[A-Z ][ 0-9][0-9]|\s*[A-Z]?[0-9]{1,2})(?P<rest>[-\s0-9].*)")
_NUMBER = re.compile(r"\s*-?[0-9]*\.[0-9]+")
_COMMENTS = ("/*", "%/*")
_BEIDOU_BEHIND_GPS = np.timedelta64(14, "s")
_UNKNOWN = 999_999.0  # Some writers mark a missing position as they do a missing clock.


@dataclass(frozen=True)
class _Header:
    version: str
    epochs: int
    frame: str | None
    system: str
    system_line: int
    #: The number of the first line that is no longer the header.
    end: int


@dataclass
class _Records:
    """The line numbers of the epochs, and of each satellite's records by the index of their epoch."""

    epochs: list[int] = field(default_factory=list)
    positions: dict[str, dict[int, int]] = field(default_factory=dict)
    velocities: dict[str, dict[int, int]] = field(default_factory=dict)
    is_closed: bool = False


def sniff(source: Source) -> bool:
    lines = [line for _, line in source.head.lines(1, min(len(source.head), 8)) if line.strip()]
    return len(lines) > 1 and _FIRST_LINE.match(lines[0]) is not None and lines[1].startswith("##")


def _header(text: Text) -> _Header:
    lines = ((number, line) for number, line in text.lines() if line.strip())
    number, line = next(lines, (1, ""))
    first = _FIRST_LINE.match(line)
    if not first:
        raise text.error(number, "this is not the first line of an SP3 file")
    frames = [frame_named(word) for word in (line[46:51], *line[first.end() :].split()[1:2])]
    system, system_line = "", number
    for number, line in lines:
        if line.startswith("*"):
            frame = next(filter(None, frames), "itrs")
            return _Header(first["version"].lower(), int(first["count"]), frame, system, system_line, number)
        if line.startswith("%c") and not system:
            words = line.split()
            system, system_line = (words[3] if len(words) > 12 else line[9:12]).strip().upper() or "CCC", number
        elif not line.startswith(("#", "+", "%", *_COMMENTS)):
            raise text.error(number, "this line belongs neither to the header nor to an epoch")
    raise text.cut_short("it ends before its first epoch")


def _stated_scale(header: _Header, text: Text) -> str | None:
    if header.system in ("", "CCC"):
        return None if header.version in "cd" else "gps"  # The first versions know no other.
    # GLO is "the GLONASS UTC time system" of RINEX (Hilla, IGSMAIL-5399), where GLO = UTC (RINEX 3.04, Table 21).
    scale = {"GLO": "utc", "BDT": "gps"}.get(header.system) or scale_named(header.system)
    if scale is None:
        advice = "SP3 allows GPS, GLO, GAL, BDT, QZS, IRN, TAI and UTC."
        raise text.error(header.system_line, f"unknown time system {header.system!r}", advice)
    return scale


def _scale(header: _Header, text: Text, request: Request) -> str:
    stated = _stated_scale(header, text)
    place = f"{text.name}:{header.system_line}"
    if header.system == "GLO":
        warn(
            f"{place}: the time system GLO is read as UTC, which is what SP3 and RINEX mean by it. Some programs "
            "write Moscow time under this name, which is three hours ahead."
        )
    if header.system == "BDT":
        warn(f"{place}: the epochs are in BeiDou time, and are given as GPS time, which reads 14 s more")
    if stated is None and request.scale is None:
        warn(f"{place}: the file names no time system, so GPS time is assumed. If it is another, give --scale.")
        return "gps"
    return request.scale_for(stated, text, header.system_line)


def _satellite(label: str) -> str:
    """Version a has GPS satellites alone, and numbers them without a letter."""
    label = label.replace(" ", "")
    return f"G{int(label):02d}" if label.isdigit() else f"{label[0]}{int(label[1:]):02d}"


def _records(text: Text, header: _Header) -> _Records:
    records = _Records()
    for number, line in text.lines(header.end):
        if not line.strip() or line.startswith(("EP", "EV", *_COMMENTS)):  # EP and EV hold correlations.
            continue
        if records.is_closed:
            raise text.error(number, "the file goes on after EOF", "Give one SP3 file at a time.")
        if line.startswith("*"):
            records.epochs.append(number)
        elif found := _RECORD.match(line):
            of_kind = records.positions if line[0] == "P" else records.velocities
            satellite = _satellite(found["satellite"])
            earlier = of_kind.setdefault(satellite, {}).setdefault(len(records.epochs) - 1, number)
            if earlier != number:
                cause = f"{satellite} has a record at this epoch already, on line {earlier}"
                raise text.error(number, cause, "An epoch line may be missing. Fetch the file again.")
        elif line.strip() == "EOF":
            records.is_closed = True
        elif text.ends_within(number):
            raise text.cut_short("its last line is no whole record")
        else:
            raise text.error(number, "this is no epoch, position or velocity of SP3")
    _check_whole(text, header, records)
    return records


def _check_whole(text: Text, header: _Header, records: _Records) -> None:
    """Some published files lack EOF, and some that were shortened by hand keep their old count."""
    count = len(records.epochs)
    if not records.is_closed:
        sizes = [sum(epoch in lines for lines in records.positions.values()) for epoch in (count - 2, count - 1)]
        ends_within_a_record = not text.ends_with_newline and len(text.line(len(text))) < 46
        if count < header.epochs or sizes[1] < sizes[0] or ends_within_a_record:
            cause = f"the file is cut short: it has no EOF, and ends at epoch {count} of {header.epochs}"
            raise text.error(len(text), cause, "Fetch it again. If you shortened it yourself, end it with a line EOF.")
    if not records.positions:
        raise InputError(text.name, "the file holds no position", "Check the file.")
    if count != header.epochs:
        warn(f"{text.name}:1: the header announces {header.epochs} epochs, but the file holds {count}")


def _vector(text: Text, number: int) -> list[float]:
    """Three numbers in 14 columns each, which may touch. Writers that stray from the columns leave blanks."""
    line = text.line(number)
    fields = [line[4:18], line[18:32], line[32:46]]
    is_aligned = len(line) >= 46 and len({part.find(".") for part in fields}) == 1
    if not (is_aligned and all(map(_NUMBER.fullmatch, fields))):
        found = _RECORD.match(line)
        fields = re.sub("(?<=[0-9])-", " -", found["rest"]).split()[:3] if found else []
        decimals = {len(part.partition(".")[2]) for part in fields}
        if len(fields) < 3 or len(decimals) > 1 or not all(map(_NUMBER.fullmatch, fields)):
            raise text.error(number, "the record needs x, y and z, as numbers with equally many decimals")
    return [float(part) for part in fields]


def _times(text: Text, lines: list[int], scale: str) -> dates.Times:
    rows = []
    for number in lines:
        fields = text.line(number)[1:].split()
        if len(fields) != 6 or not all(map(is_number, fields)):
            raise text.error(number, "an epoch needs six numbers: year, month, day, hour, minute and second")
        rows.append(numbers_at(text, number, fields))
    year, month, day, hour, minute, second = np.transpose(rows)
    # Published ILRS orbits have 0 60 for 1 0, day 0 for the last of the month before, and 24 0 under the new day.
    hour, minute = hour + (minute == 60), np.where(minute == 60, 0, minute)
    is_day_zero = (day == 0) & (np.arange(day.size) > 0)
    with dates_on(text, lines):
        days = dates.days_of(year, month, day + is_day_zero) - is_day_zero
        hour[(hour == 24) & (np.diff(days, prepend=days[0]) == 1) & (np.roll(hour, 1) == 23)] = 0
        times = dates.on_days(days, dates.seconds_of(hour, minute, second), scale)
    check_rising(times, text, lines)
    return times


def _in_metres_a_second(velocities: Floats, times: dates.Times, positions: Floats) -> Floats:
    """The format asks for decimetres a second, but some DORIS orbits have metres. The positions tell which."""
    seconds = np.diff(times) / np.timedelta64(1, "s")
    if seconds.size:
        speed = np.median(np.linalg.norm(np.diff(positions, axis=0), axis=1) / seconds)
        if 0.8 * speed < np.median(np.linalg.norm(velocities, axis=1)) < 1.25 * speed:
            return velocities
    return velocities / 10


def satellites(source: Source) -> list[str]:
    text = source.text()
    return list(_records(text, _header(text)).positions)


def read(source: Source, request: Request) -> Trajectory:
    """One satellite. Epochs at which its position is missing are left out, with a warning."""
    text = source.text()
    header = _header(text)
    scale, frame = _scale(header, text, request), request.frame_for(header.frame, text, 1)
    records = _records(text, header)
    satellite = request.satellite_among(list(records.positions), text.name)
    times = _times(text, records.epochs, scale)
    if header.system == "BDT":
        times = times + _BEIDOU_BEHIND_GPS

    epochs, lines = np.array(list(records.positions[satellite].items())).T
    kilometres = np.array([_vector(text, number) for number in lines])
    known = kilometres.any(axis=1) & ~(np.floor(np.abs(kilometres)) == _UNKNOWN).any(axis=1)
    if not known.any():
        raise text.error(lines[0], f"every position of {satellite} is missing", "Choose another satellite or file.")
    epochs, lines, positions = epochs[known], lines[known], np.round(kilometres[known] * 1000, 7)
    if epochs.size < times.size:
        missing = dates.iso(np.delete(times, epochs))
        warn(
            f"{text.name}: the position of {satellite} is missing at {len(missing)} of {times.size} epochs, "
            f"which are left out: {listed(missing, 3)}"
        )
    request.check_positions(positions, text, lines)

    velocities, velocity_lines = None, records.velocities.get(satellite, {})
    if all(epoch in velocity_lines for epoch in epochs):
        given = np.array([_vector(text, velocity_lines[epoch]) for epoch in epochs])
        velocities = _in_metres_a_second(given, times[epochs], positions) if given.any(axis=1).all() else None
    flags = [text.line(number)[78:80].ljust(2) for number in lines]
    return Trajectory(
        times[epochs],
        positions,
        scale,
        states_scale=True,
        frame=frame,
        satellite=satellite,
        velocities=velocities,
        manoeuvres=np.array([flag[0] == "M" for flag in flags]),
        predicted=np.array([flag[1] == "P" for flag in flags]),
    )


def describe(source: Source) -> Facts:
    text = source.text()
    header = _header(text)
    records = _records(text, header)
    if len(records.positions) == 1:
        return read(source, Request(frame=None)).facts()
    scale = _stated_scale(header, text) or "gps"
    first, last = dates.iso(_times(text, records.epochs, scale)[[0, -1]])
    return {
        "epochs": len(records.epochs),
        "first": first,
        "last": last,
        "time_scale": "bdt" if header.system == "BDT" else scale,
        "satellites": ", ".join(records.positions),
    }

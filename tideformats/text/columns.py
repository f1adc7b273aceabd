"""Tables with a header row: tracks, epochs, sites and other programs' results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tideformats.errors import InputError, TideError, listed, warn
from tideformats.text import epoch_columns, remarks, units
from tideformats.text.dates import DateError, Times
from tideformats.text.epoch_parts import Parts
from tideformats.text.frames import frame_among, frame_named
from tideformats.text.header import Header, check_nothing_above, lacking, locate
from tideformats.text.headings import Column, role_of
from tideformats.text.lines import Text
from tideformats.text.rows import Rows
from tideformats.text.table import Columns, Table, is_number, to_float
from tideformats.text.time_scales import OTHER_SCALES, agreed_scale, scale_named

Converter = Callable[[str], float | None]


def _plain_number(note: str) -> float | None:
    """A heading such as C [1e-11] states the unit as a number."""
    if note in ("dimensionless", "unitless", "normalized", "normalised"):
        return 1.0
    note = note.replace("10^", "1e")
    return to_float(note) if is_number(note) and 0 < to_float(note) < 1 else None


def _si_only(note: str) -> float | None:
    return 1.0 if note in ("m^2/s^2", "m2/s2", "1/s^2", "1/s2", "pa") else None


_CONVERTERS: dict[str, Converter] = {
    **dict.fromkeys(("x", "y", "z", "height", "up", "north", "east", "geoid", "waterheight"), units.metres_in),
    **dict.fromkeys(("lon", "lat"), units.degrees_in),
    **dict.fromkeys(("ax", "ay", "az"), units.acceleration_in),
    **dict.fromkeys(("c", "s"), _plain_number),
}


_ASSUMED = {"scale": "that of --scale, or UTC", "frame": "that of --frame, or the ITRF", "unit": "SI units and degrees"}


class Statement(NamedTuple):
    value: str
    line: int


def is_there(header: Header, name: str) -> bool:
    return epoch_columns.has_epochs(header) if name == "epoch" else header.has(role_of(name))


def find_header(text: Text, names: Sequence[str]) -> Header | None:
    """The line that names these columns, in any of their usual spellings."""
    return locate(text, lambda header: all(is_there(header, name) for name in names))


class Selection:
    """The columns that a reader takes from a table. Choose them, call ``warn``, and then ``read``."""

    def __init__(self, header: Header) -> None:
        check_nothing_above(header)
        self.header = header
        #: Of the epochs, and whether the table itself states it.
        self.scale, self.states_scale = "utc", False
        self.parts: Parts | None = None
        self.warnings: list[str] = []
        self._wanted: dict[str, tuple[int, type]] = {}
        self._optional: set[str] = set()
        self._factors: dict[str, float] = {}
        self._constants: dict[str, Column] = {}
        self._known: set[Column] = set()
        self._lack: str | None = None

    def take(self, name: str, column: Column, kind: type, *, optional: bool = False) -> None:
        self._wanted[name] = column.place, kind
        self._known.add(column)
        if optional:
            self._optional.add(name)

    def take_numbers(self, name: str, column: Column) -> None:
        """They are converted to SI units, or to degrees."""
        self.take(name, column, float)
        self._factors[name] = self.factor(column)

    def factor(self, column: Column, known: Sequence[str] = ()) -> float:
        """From a column's unit to ours. A note that is no unit, no frame and not among ``known`` is refused."""
        convert = _CONVERTERS.get(column.role, _si_only)
        notes = [note for note in column.notes if note not in known and not frame_named(note)]
        if not notes:
            stated = self.stated("unit", lambda words: _unit_among(words, convert))
            return (stated and convert(stated.value)) or 1.0
        factors = {convert(" ".join(notes))} if convert(" ".join(notes)) else set(map(convert, notes))
        factor = factors.pop()
        if factors or not factor:
            cause = f"{column.label} is said to be in {' '.join(notes)}, which is no unit or frame that we know for it"
            raise self.header.error(cause, "Remove that if it changes nothing, or else convert the column.")
        return factor

    def stated(self, topic: str, understand: Callable[[list[str]], str | None]) -> Statement | None:
        """The scale, frame or unit that a column of that name states in every row, or else a line above the rows."""
        for column in self.header.having(topic):
            if value := understand(self.header.values(column)[:1]):
                self.take(f"stated {topic}", column, str)
                self._constants[f"stated {topic}"] = column
                return Statement(value, self.header.line)
        for said in remarks.statements(self.header, topic):
            value = understand(said.words)
            if value and understand(said.turned_into) in (None, value):
                return Statement(value, said.line)
            if value or (said.is_plain and not remarks.is_familiar(said, topic)):
                doubt = f"this line seems to state the {topic}, but it is not understood. We assume {_ASSUMED[topic]}."
                self.remark(said.line, doubt)
        return None

    def frame(self, columns: Sequence[Column]) -> Statement | None:
        """The frame that the table states for these columns."""
        frames = sorted({column.frame for column in columns if column.frame})
        if len(frames) > 1:
            raise self.header.error(f"the columns are in different frames: {listed(frames)}", "Give them in one.")
        stated = Statement(frames[0], self.header.line) if frames else self.stated("frame", frame_among)
        if not stated and (mention := remarks.mention(self.header, "frame")):
            self.remark(mention[0], f"this line mentions {mention[1]!r}, but the header states no frame")
        return stated

    def take_epochs(self, scale: str | None) -> None:
        """``scale`` is the one that the caller gives. It must agree with the table's own."""
        chosen = epoch_columns.choose(self.header, scale)
        self.parts = chosen.parts
        self.warnings += chosen.warnings
        self._known.update(chosen.repeating)
        self._lack = chosen.lack
        for part, column in chosen.columns.items():
            self.take(part, column, Parts.kind(part))
        stated = Statement(chosen.scale, self.header.line) if chosen.scale else self.stated("scale", _scale_among)
        if stated and stated.value in OTHER_SCALES:
            cause = f"the epochs are in {stated.value.upper()}, which is not read"
            raise self.header.text.error(stated.line, cause, "Convert them to UTC, TAI, TT or GPS time.")
        try:
            self.scale, self.states_scale = agreed_scale(stated and stated.value, scale), bool(stated)
        except TideError as error:
            cause, _, advice = str(error).partition("\n  ")
            raise self.header.text.error(stated.line if stated else self.header.line, cause, advice) from None
        if not stated and self.scale == "utc" and (mention := remarks.mention(self.header, "scale")):
            self.remark(mention[0], f"this line mentions {mention[1]!r}, but the epochs are taken as UTC. See --scale.")

    def remark(self, line: int, message: str) -> None:
        """A warning for later. One is enough for a line above the header."""
        place = f"{self.header.text.name}:{line}: "
        if line == self.header.line or not any(warning.startswith(place) for warning in self.warnings):
            self.warnings.append(place + message)

    def warn(self) -> None:
        """Say what is in doubt, and name each column that is not used and might matter."""
        header = self.header
        roles = {header.columns[place].role for name, (place, _) in self._wanted.items()} - {"name", "height"}
        rivals = [c for c in header.columns if c.role in roles and c not in self._known and not c.frame]
        for column in dict.fromkeys([*rivals, *remarks.weighty(header, self._known)]):
            self.remark(header.line, f"the column {column.label or column.place + 1} is not used, but it may matter")
        if self._lack and (labels := remarks.possible_times(header, self.unused())):
            self.remark(header.line, f"{self._lack}. These columns are not used: {listed(labels)}")
        for message in dict.fromkeys(self.warnings):
            warn(message)

    def unused(self) -> list[Column]:
        return [column for column in self.header.columns if column not in self._known]

    def read(self, text: Text | None = None, first: int | None = None) -> Table:
        """The rows of the header's text, or those from line ``first`` of a later piece of its file."""
        rows = Rows(self.header, self._wanted, frozenset(self._optional))
        table = rows.read(self.header.text if text is None else text, first or self.header.body)
        frame = dict(table.frame)
        for name, column in self._constants.items():
            expected = self.header.values(column)[0]
            if (differs := frame.pop(name) != expected).any():
                cause = f"{column.label} changes here, from {expected}"
                raise table.error(int(np.argmax(differs)), cause, "Give all rows in one, or split the file.")
        with np.errstate(over="ignore"):
            frame |= {name: frame[name] * factor for name, factor in self._factors.items() if factor != 1}
        if self.parts:
            times = _epochs(table, self.parts, self.scale)
            frame = {"epoch": times} | {name: frame[name] for name in frame if name not in self.parts.names}
        return replace(table, frame=frame)


def _unit_among(words: list[str], convert: Converter) -> str | None:
    """None if they name several, as "mm for errors, m for positions" does."""
    named = {convert(word): word for word in words if convert(word)}
    return named.popitem()[1] if len(named) == 1 else None


def _scale_among(words: list[str]) -> str | None:
    """The first that they name, even if it is one that we do not read."""
    for word in words:
        if scale_named(word) or word.lower() in OTHER_SCALES:
            return scale_named(word) or word.lower()
    return None


def _epochs(table: Table, parts: Parts, scale: str) -> Times:
    if len(table) > 3 and table.text.ends_within(table.lines[-1]) and list(table.frame)[-1] in ("date", "clock"):
        one, other, last = table.frame[list(table.frame)[-1]][-3:]
        if len(last) < len(one) == len(other) and table.text.line(len(table.text)).endswith(last):
            raise table.text.cut_short("its last epoch is shorter than those above it")
    try:
        return parts.times(table.frame, scale)
    except DateError as error:
        cause, _, advice = str(error).partition("\n  ")
        raise table.error(error.position, cause, advice or "Correct or remove the line.") from None


def no_rows(text: Text) -> InputError:
    return InputError(text.name, "the file has no data rows, or is cut short", "Check the file.")


def read_columns(text: Text, columns: Columns, scale: str | None = None) -> Table:
    """The named columns, in any order among others. Numbers are in SI units, and vectors are Earth-fixed.

    A column ``epoch`` comes as datetime64, however the table writes it. ``scale`` must agree with the table's own.
    """
    header = find_header(text, list(columns))
    if header is None:
        raise lacking(text, list(columns), is_there)
    selection, vectors = Selection(header), []
    for name, kind in columns.items():
        if name == "epoch":
            selection.take_epochs(scale or None)
            continue
        column = header.best(role_of(name))
        if kind is float:
            selection.take_numbers(name, column)
        else:
            selection.take(name, column, kind)
        if column.role in ("x", "y", "z", "ax", "ay", "az"):
            vectors.append(column)
    frame = selection.frame(vectors) if vectors else None
    if frame and frame.value != "itrs":
        cause = "the vectors are in an inertial frame, and Earth-fixed ones are needed"
        raise text.error(frame.line, cause, "Turn them into the Earth-fixed frame (ITRF).")
    table = selection.read()
    if not len(table):
        raise no_rows(text)
    selection.warn()
    return table


def stated_scale(text: Text) -> str | None:
    """The time scale that a table states for its epochs, if any."""
    header = find_header(text, ["epoch"])
    if header is None:
        return None
    selection = Selection(header)
    selection.take_epochs(None)
    return selection.scale if selection.states_scale else None


def epochs_of(table: Table) -> Times:
    """Of a table from ``read_columns``."""
    return np.asarray(table.frame["epoch"])

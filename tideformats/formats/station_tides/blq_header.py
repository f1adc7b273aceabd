"""What the comments of a BLQ file say of its columns, rows, directions, units and frame."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from tideformats.conventions.surface import METRES
from tideformats.errors import TideError, warn
from tideformats.formats.station_tides.columns import STANDARD, is_heading, lines_named
from tideformats.model.doodson import NUMBER, Doodson
from tideformats.model.names import describe, name_of
from tideformats.text.lines import Text

#: Each direction's place among up, north and east, and its sign there.
DIRECTIONS = {"up": (0, 1), "down": (0, -1), "north": (1, 1), "south": (1, -1), "east": (2, 1), "west": (2, -1)}
COLUMN_ORDER = re.compile(r"(?i)column[\s;,]+order[\s;,]*:")

_AXES = {"radial": 0, "vertical": 0, "ns": 1, "sn": 1, "ew": 2, "we": 2}
_AXES |= {word: axis for word, (axis, _) in DIRECTIONS.items()}
_NOT_DISPLACEMENT = re.compile(r"(?i)grav\s+tilt|loading[\s;]+(type:[\s;]*)?gravity|amplitudes[\s;]*\(\s*nm")
_OF_THE_AIR = re.compile(r"(?i)^\W*(atmospher\w*|air)\W+(\w+\W+){0,2}loading")
_AIR_COLUMNS = re.compile(r"(?i)air\W+tide\W+columns\W+last\W+([0-9]{1,4})")
_DIRECTION = re.compile(r"(?i)\b(up|down|north|south|east|west)(?:wards?)?\b")
_SENSE = re.compile(r"(?i)displacements?\b[^.]{0,40}\b(?:positive|towards)\b[^.]{0,80}|Rows: amplitudes[^;.]{0,80}")
_LEADS = re.compile(r"(?i)\blags?\W+(are\W+)?negative|\bleads?\W+(are\W+)?positive")

Comments = list[tuple[int, str]]
_Stated = TypeVar("_Stated")


class Row(NamedTuple):
    is_phase: bool
    #: 0 for up, 1 for north and 2 for east.
    axis: int


_USUAL_ORDER = tuple(Row(is_phase, axis) for is_phase in (False, True) for axis in (0, 2, 1))


class _Rows(NamedTuple):
    order: tuple[Row, ...] = _USUAL_ORDER
    metres: float = 1.0
    in_radians: bool = False
    #: Those that the labels of the rows name, as in TANGENTL EAST.
    directions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    headings: list[str]
    lines: list[Doodson]
    rows: _Rows
    #: Of up, north and east.
    signs: list[int]
    #: -1 where the phases are leads.
    lag_sign: int
    #: How many of the last columns hold air tides; None if the header does not say.
    air_columns: int | None
    frame: str


def _one_of(text: Text, found: list[tuple[int, _Stated]], what: str) -> _Stated | None:
    """Files are often joined, each part with its header. These must agree."""
    for number, value in found:
        if value != found[0][1]:
            raise text.error(number, f"the {what} differ from those of line {found[0][0]}", "Split the file there.")
    return found[0][1] if found else None


def _below(comments: Comments, index: int) -> Iterator[tuple[int, str]]:
    """The comments that follow one, up to the next site."""
    for (before, _), (number, comment) in zip(comments[index:], comments[index + 1 : index + 200], strict=False):
        if number > before + 2:  # Some editors put an empty line after each line.
            return
        yield number, comment


def _words(comment: str) -> list[str]:
    return re.findall(rf"(?i){NUMBER.pattern}|[\w.]+'?", re.sub("[\u2019\u2032]", "'", comment))


def _headings(text: Text, comments: Comments, index: int) -> list[str]:
    """A long list goes on in the next comments."""
    number, comment = comments[index]
    headings = _words(COLUMN_ORDER.split(comment)[1])
    for _, following in _below(comments, index):
        words = _words(following)
        if ":" in following or 2 * sum(map(is_heading, words)) <= len(words):
            break
        headings += words
    advice = "Name each wave once, or give its Doodson number, such as 255.555."
    try:
        lines = lines_named(headings)
    except TideError as error:
        raise text.error(number, str(error).partition(":")[0], advice) from None
    if not lines:
        raise text.error(number, "no wave is named", advice)
    return [heading.upper() for heading in headings]


def _rows(text: Text, comments: Comments, index: int) -> _Rows:
    order: list[Row] = []
    is_phase, metres, in_radians, directions = False, 1.0, False, []
    for number, comment in _below(comments, index):
        words = re.findall("[a-z]+", re.sub("([nsew])[-/]([nsew])", r"\1\2", comment.lower()))
        if words and words[0].startswith(("amplitude", "phase")):
            is_phase = words[0].startswith("phase")
            unit = (re.findall(r"\(\s*([a-z]+)\s*\)", comment.lower()) or ["deg" if is_phase else "m"])[0]
            unit = re.sub("met(er|re)s?$", "m", unit).replace("centi", "c").replace("milli", "m")
            if not (unit.startswith(("deg", "rad")) if is_phase else unit in METRES):
                raise text.error(number, f"unknown unit {unit!r}", "Amplitudes are in m, cm or mm; phases in degrees.")
            metres, in_radians = (metres, unit.startswith("rad")) if is_phase else (METRES[unit], in_radians)
        if len(axes := {_AXES[word] for word in words if word in _AXES}) == 1:
            order.append(Row(is_phase, axes.pop()))
            named = [word for word in words if word in DIRECTIONS]
            directions += named if len(named) == 1 else []
        if len(order) == 6:
            break
    if len(set(order)) != 6:
        cause = "the row order does not name RADIAL, EW and NS once under AMPLITUDES and once under PHASES"
        raise text.error(comments[index][0], cause, "Restore the comments that follow this line.")
    return _Rows(tuple(order), metres, in_radians, tuple(directions))


def _signs(text: Text, prose: str, rows: _Rows, of_the_air: bool) -> list[int]:
    """West and south are positive, unless the header says otherwise."""
    stated = [word.lower() for sentence in _SENSE.findall(prose) for word in _DIRECTION.findall(sentence)]
    senses = {DIRECTIONS[word] for word in (*stated, *rows.directions)}
    if len(dict(senses)) < len(senses):
        raise TideError("the header calls opposite directions positive\n  Correct it, or split a joined file.")
    signs = {0: 1, 1: -1, 2: -1}
    if of_the_air and not {1, 2} & set(dict(senses)):
        # Ginan writes and reads air tides with the signs of van Dam's calculator.
        by_ginan = "interpolate_loading" in prose.lower()
        signs = {0: 1, 1: 1, 2: 1} if by_ginan else signs
        taken = "north and east, as Ginan has them for air tides" if by_ginan else "south and west, as usual in BLQ"
        warn(
            f"{text.name} does not say which directions are positive, so they are taken as {taken}; "
            "to settle it, add a line such as: $$ Displacement is positive up, north and east."
        )
    return list((signs | dict(senses)).values())


def _frame(text: Text, prose: str) -> str:
    answers = {answer.upper() for answer in re.findall(r"(?i)CMC\W{0,3}:\W*(YES|NO)\b", prose)}
    if len(answers) > 1:
        warn(f"{text.name} says both CMC: YES and CMC: NO, so its sites may be in different frames")
    return "CM" if "YES" in answers else "CF" if re.search(r"(?i)\(frame\W+CF\)", prose) else "CE"


def read_header(text: Text) -> Header:
    """Whatever the header does not say is as the Onsala loading service has it."""
    comments = [(number, line.partition("$$")[2]) for number, line in text.lines() if "$$" in line]
    orders, row_orders = [], []
    for index, (number, comment) in enumerate(comments):
        if _NOT_DISPLACEMENT.search(comment):
            raise text.error(number, "this file holds gravity and tilt, not displacements", "Order displacements.")
        if COLUMN_ORDER.search(comment):
            orders.append((number, _headings(text, comments, index)))
        if re.search(r"(?i)\brow[\s;,]+order", comment):
            row_orders.append((number, _rows(text, comments, index)))
    headings = _one_of(text, orders, "columns") or [name_of(line) for line in STANDARD]
    rows, lines = _one_of(text, row_orders, "rows") or _Rows(), lines_named(headings)
    prose = " ".join(" ".join(comment for _, comment in comments).split())
    title = next((comment for _, comment in comments if re.search("(?i)loading", comment)), "")
    of_the_air, counted = bool(_OF_THE_AIR.match(title)), _AIR_COLUMNS.search(prose)
    air_columns = min(int(counted[1]), len(lines)) if counted else len(lines) if of_the_air else None
    ocean = len(lines) - (air_columns or 0)
    if twice := [line for part in (lines[:ocean], lines[ocean:]) for line in part if part.count(line) > 1]:
        raise text.error(orders[0][0], f"{describe(twice[0])} has two columns", "Correct the names.")
    signs = _signs(text, prose, rows, of_the_air)
    return Header(headings, lines, rows, signs, -1 if _LEADS.search(prose) else 1, air_columns, _frame(text, prose))

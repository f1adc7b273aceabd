"""What a table says beside the columns that are read: in its title and comments, and in its other columns."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from tideformats.text.frames import frame_named
from tideformats.text.header import CLOCK, Header
from tideformats.text.headings import COMPASS, Column, is_unit, words_of
from tideformats.text.table import is_number
from tideformats.text.time_scales import OTHER_SCALES, scale_named
from tideformats.text.units import metres_in

_KEYS = {
    "scale": r"time[ _-]?(?:scale|system|sys|standard|reference)",
    "frame": r"frame|(?:coordinate|reference)[ _-]?system",
    "unit": r"(?:^\W*|(?:position|coordinate|length)s?[ _-]?)units?",
}
#: Ways to begin a statement that may as well begin something else.
_LOOSE_KEYS = {
    "scale": r"^\W*(?:scale|times?|epochs?)\"?\s*[:=,;\t]",
    "frame": r":\s+(?=\w+ position (?:&|and) velocity)",  # the title of a report of STK
    "unit": r"\b(?:positions?|coordinates|lengths|x,? ?y,? ?z)(?: are)?(?: given)? in ",
}
_MENTIONS = {
    "scale": re.compile(
        r"\b(?:tai|tt|tdb|gpst|gps[ -]time|terrestrial time|local time|time ?zone(?!\W*(?:utc|gmt)$)|utc ?[-+] ?[0-9]+|"
        r"groops instrument|(?:time ?(?:scale|system)?|times|epochs?)(?: is| are)? gps|"
        r"(?<=in )gps$|(?<=\()gps(?=\)))\b"
    ),
    "frame": re.compile(r"\b(?:[gi]cr[fs]|eci|j2000|eme2000|teme|inertial|celestial|(?:true|mean) of date)\b"),
    "angles": re.compile(
        r"\b(?:(?:positive|degrees?|deg)(?: to the)? (?:west|south)(?:wards?)?|(?:west|south)[ -](?:is )?positive|"
        r"west longitudes?(?!.*negative)|geocentric lat\w*|colatitudes?)\b"
    ),
}
#: Words in a heading that make a column worth a warning, if it is not used.
_WEIGHTY = {
    *("offset", "zone", "tz", "timezone", "dst", "leap", "ampm", "pm", "scale", "factor", "multiplier", "exponent"),
    *("unit", "units", "frame", "datum", "crs", "epsg", "hemisphere", "hemi", "hem", "sign", "dir", "direction"),
    *("norm", "normalisation", "normalization", "valid", "flag", "dt", "west", "south", "quadrant"),
}


class Said(NamedTuple):
    """A line such as "# time scale: GPS"."""

    line: int
    #: What may be its value, the likeliest first.
    words: list[str]
    #: The words after "to", as in "frame: J2000, converted to ITRF".
    turned_into: list[str]
    #: Whether its key leaves no doubt about the topic.
    is_plain: bool


def _values_in(text: str, topic: str) -> list[str]:
    words = re.findall("[-+^\\w/\u00b0]+", text)[:4]
    if topic == "unit" or words[:1] in (["eci"], ["inertial"]):  # as in "s, km" and "ECI (TEME)"
        return words
    return [" ".join(words[:length]) for length in range(len(words), 0, -1)]


def statements(header: Header, topic: str) -> Iterator[Said]:
    """``topic`` is scale, frame or unit. A comma may follow the key only where that begins the line."""
    key = _KEYS[topic]
    pattern = rf'(?P<plain>(?:{key})"?\s*[:=]|^\W*\w*?(?:{key})"?\s*[,;\t])|{_LOOSE_KEYS[topic]}'
    for number, line in header.remarks():
        if found := re.search(rf"(?:{pattern})\s*(?P<value>[^;=]*)", line[:500].lower()):
            before, _, after = found["value"].partition(" to ")
            if words := _values_in(before, topic):
                yield Said(number, words, _values_in(after, topic), bool(found["plain"]))


def is_familiar(said: Said, topic: str) -> bool:
    """Whether a line of units names only such as we know, and at most one length. They may be of other columns."""
    lengths = {metres_in(word) for word in said.words} - {None}
    return topic == "unit" and len(lengths) < 2 and any(is_unit(word) or word == "si" for word in said.words)


def mention(header: Header, topic: str) -> tuple[int, str] | None:
    """The line and words by which a title or comment hints at a scale, a frame or angles other than ours."""
    for number, line in header.remarks():
        if found := _MENTIONS[topic].search(line[:500].strip().lower()):
            return number, found[0]
    return None


def _changes_meaning(value: str) -> bool:
    value = value.lower()
    is_named = value in (*COMPASS, *OTHER_SCALES, "am", "pm") or scale_named(value) or CLOCK.fullmatch(value)
    return bool(is_named or is_unit(value) or frame_named(value) not in (None, "itrs"))


def weighty(header: Header, used: Collection[Column]) -> list[Column]:
    """The other columns whose heading or values suggest that they change the meaning of a row."""
    found = []
    for column in header.columns:
        values = set(header.values(column)) - {""}
        if column in used or not values or values <= {"0", "0.0", "+00:00", "Z"}:
            continue
        if all(frame_named(value) == "itrs" for value in values):
            continue
        if _WEIGHTY.intersection(words_of(column.label)) or all(map(_changes_meaning, values)):
            found.append(column)
    return found


def possible_times(header: Header, unused: Collection[Column]) -> list[str]:
    """The headings of the numeric columns that could be a time of day: all but coordinates and vectors."""
    numeric = [column for column in unused if column.label and all(map(is_number, header.values(column)))]
    return [column.label for column in numeric if not re.search("[xyz]$|^[xyz]|^(?:lon|lat|height)$", column.role)]

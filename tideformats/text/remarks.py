"""What a table says beside the columns that are read: in its title and comments, and in its other columns."""

from __future__ import annotations

import re
from collections.abc import Collection

from tideformats.text.frames import frame_named
from tideformats.text.header import CLOCK, Header
from tideformats.text.headings import COMPASS, Column, is_unit, words_of
from tideformats.text.table import is_number
from tideformats.text.time_scales import OTHER_SCALES, scale_named

_KEYS = {
    "scale": r"(?:time[ _-]?(?:scale|system|sys|standard|reference)|^\W*(?:scale|times?|epochs?))",
    "frame": r"(?:frame|(?:coordinate|reference)[ _-]?system)",
    "unit": r"(?:^\W*|(?:position|coordinate|length)s?[ _-]?)units?",
}
_LENGTHS_IN = r"\b(?:positions?|coordinates|x,? ?y,? ?z)(?: are)? in "
_MENTIONS = {
    "scale": re.compile(
        r"\b(?:tai|tt|tdb|gpst|gps[ -]time|terrestrial time|local time|time ?zone(?!\W*(?:utc|gmt)$)|utc ?[-+] ?[0-9]+|"
        r"groops instrument|"
        r"(?<=in )gps$|(?<=\()gps(?=\)))\b"
    ),
    "frame": re.compile(r"\b(?:[gi]cr[fs]|eci|j2000|eme2000|teme|inertial|celestial|true of date)\b"),
}
#: Words in a heading that make a column worth a warning, if it is not used.
_WEIGHTY = {
    *("offset", "zone", "tz", "timezone", "dst", "leap", "ampm", "pm", "scale", "factor", "multiplier", "exponent"),
    *("unit", "units", "frame", "datum", "crs", "epsg", "hemisphere", "hemi", "hem", "sign", "dir", "direction"),
    *("norm", "normalisation", "normalization", "valid", "flag", "dt"),
}


def statement(header: Header, topic: str) -> tuple[int, list[str]] | None:
    """The line and words of a statement such as "# time scale: GPS". ``topic`` is scale, frame or unit."""
    for number, line in header.remarks():
        key = rf'{_KEYS[topic]}"?\s*[:=,;\t]' + (f"|{_LENGTHS_IN}" if topic == "unit" else "")
        if found := re.search(rf"(?:{key})\s*([^;=]*)", line[:500].lower()):
            words = re.findall("[-+^\\w/\u00b0]+", found[1])[:4]
            if not words:
                continue
            if topic == "unit" or words[0] in ("eci", "inertial"):  # as in "s, km" and "ECI (TEME)"
                return number, words
            return number, [" ".join(words[:length]) for length in range(len(words), 0, -1)]
    return None


def mention(header: Header, topic: str) -> tuple[int, str] | None:
    """The line and words by which a title or comment hints at a time scale other than UTC, or at an inertial frame."""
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

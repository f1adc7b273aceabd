"""Longitudes and latitudes as people write them: decimal, with a compass letter, or in degrees, minutes and seconds."""

from __future__ import annotations

import re

from tideformats.text.headings import COMPASS
from tideformats.text.table import is_number, to_float

_PART = r"[0-9]+(?:[.,][0-9]*)?"
_SEXAGESIMAL = re.compile(
    rf"(?P<degrees>{_PART})\s*(?:[\u00b0\u00ba:d]|deg)?"
    rf"(?:\s*(?<![0-9.,])(?P<minutes>{_PART})\s*['\u2032\u2019:]?"
    rf"(?:\s*(?<![0-9.,])(?P<seconds>{_PART})\s*(?:''|[\"\u2033\u201d])?)?)?"
)
_LETTERED = re.compile(r"(?P<before>[a-z]*)\s*(?P<sign>[-+]?)(?P<body>.*?)\s*(?P<after>east|west|north|south|[ewns])?")


def hemisphere_of(word: str) -> str:
    """E, W, N or S, of a word such as w, West or western. Of any other word, a question mark."""
    return COMPASS.get(word.lower().removesuffix("ern"), "?")


def degrees_of(text: str, directions: str, beside: str = "") -> float:
    """``directions`` is EW or NS, and ``beside`` what a column of hemispheres says. A fault is a ``ValueError``.

    -91.5 W says the same twice, and is west.
    """
    if is_number(text) and not beside:
        return to_float(text)
    found = _LETTERED.fullmatch(text.lower()[:100])
    parts = found and _SEXAGESIMAL.fullmatch(found["body"])
    if not found or not (parts or (is_number(found["body"]) and found["body"][0] not in "+-")):
        raise ValueError("not a finite number" if re.fullmatch("[-+]?(nan|inf.*)", text, re.I) else "not a number")
    value = _joined(*parts.groups()) if parts else to_float(found["body"])
    letters = {hemisphere_of(word) for word in (found["before"], found["after"], beside) if word}
    if len(letters) > 1 or not letters <= set(directions):
        raise ValueError(f"but its hemisphere must be {directions[0]} or {directions[1]}")
    if found["sign"] == "-" and directions[0] in letters:
        raise ValueError(f"but in the hemisphere {directions[0]} it may have no minus sign")
    if directions[1] in letters and value > 180:  # 268.4 W may be counted to the east, and lie in the west.
        raise ValueError(f"but in the hemisphere {directions[1]} it may not exceed 180")
    return -value if found["sign"] == "-" or directions[1] in letters else value


def _joined(degrees: str, minutes: str | None, seconds: str | None) -> float:
    parts = [to_float(part) for part in (degrees, minutes, seconds) if part]
    if any(part % 1 for part in parts[:-1]) or any(part > 60 for part in parts[1:]):
        raise ValueError("not degrees, minutes and seconds")
    return float(sum(part / 60**power for power, part in enumerate(parts)))

"""Site names as each format can hold them: distinct, and never a comment, a number or a formula."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence

from tideformats.errors import warn
from tideformats.text.table import is_number

_WITHOUT_DECOMPOSITION = str.maketrans(
    {"Æ": "AE", "æ": "ae", "Ø": "O", "ø": "o", "Ł": "L", "ł": "l", "Đ": "D", "đ": "d", "ß": "ss", "Þ": "Th", "þ": "th"}
)
_HARPOS_WIDTH = 8


def _in_ascii(name: str, forbidden: str) -> str:
    """Letters lose their accents. A name with no Latin letter or digit at all becomes SITE."""
    letters = unicodedata.normalize("NFKD", name.translate(_WITHOUT_DECOMPOSITION))
    plain = re.sub(forbidden, "_", "".join(char for char in letters if not unicodedata.combining(char)))
    return plain if re.search("[A-Za-z0-9]", plain) else "SITE"


def distinct(names: Sequence[str], wanted: Sequence[str], width: int = 1000, *, repeats: bool = False) -> list[str]:
    """The ``wanted`` label of each name, with a number where another has taken it.

    Names that need no change come first. With ``repeats``, equal names keep equal labels.
    """
    labels, given, taken = list(wanted), dict[str, str](), set[str]()
    for row in sorted(range(len(names)), key=lambda row: names[row] != wanted[row]):
        name, label, count = names[row], wanted[row], 1
        is_kept = name == label and name not in given
        if repeats and name in given:
            label = given[name]
        elif not is_kept:
            while label.lower() in taken:
                count += 1
                label = f"{wanted[row][: width - len(str(count)) - 1]}_{count}"
        labels[row] = given[name] = label
        taken.add(label.lower())
    return labels


def _written(
    names: Sequence[str], change: Callable[[str], str], reason: str, width: int = 1000, *, repeats: bool = True
) -> list[str]:
    labels = distinct(names, [change(name)[:width] for name in names], width, repeats=repeats)
    for name, label in dict.fromkeys(zip(names, labels, strict=True)):
        if name != label:
            warn(f"site {name!r} is written as {label!r}, {reason}")
    return labels


def for_blq(names: Sequence[str]) -> list[str]:
    def change(name: str) -> str:
        words = _in_ascii(name, r"[^A-Za-z0-9_ .+-]").split()
        numbers = sum(map(is_number, words))
        if numbers >= 4 or (numbers == len(words) and not "_".join(words).isdigit()):  # It would pass for a row.
            return "_" + "_".join(words)
        return " ".join(words)

    return _written(names, change, "since BLQ holds plain ASCII words")


def for_harpos(names: Sequence[str]) -> list[str]:
    reason = "since HARPOS holds distinct ASCII words of eight characters"
    return _written(names, lambda name: _in_ascii(name, r"[^A-Za-z0-9_.+-]"), reason, _HARPOS_WIDTH, repeats=False)


def for_csv(names: Sequence[str]) -> list[str]:
    def change(name: str) -> str:
        return f"'{name}" if re.match(r"\s*[-=+@]|[\t\r]", name) else name

    return _written(names, change, "so that no spreadsheet takes it for a formula")

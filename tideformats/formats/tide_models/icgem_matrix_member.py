"""One file of an ICGEM + matrix set, which means nothing without the others. Only its name tells it."""

from __future__ import annotations

import re

from tideformats.text.display import Facts
from tideformats.text.source import Source

_CONTENTS = {
    r"doodson\.txt": "the six multipliers of each tidal line",
    r"admittance\.txt": "the admittance matrix, with a row per wave and a column per line",
    r"_cos\.gfc": "the Stokes coefficients that multiply the cosine of one wave's argument",
    r"_sin\.gfc": "the Stokes coefficients that multiply the sine of one wave's argument",
}


def _content(source: Source) -> str:
    return next((text for ending, text in _CONTENTS.items() if re.search(f"(?i){ending}$", source.file_name)), "")


def sniff(source: Source) -> bool:
    return bool(_content(source)) and source.is_text


def describe(source: Source) -> Facts:
    rows = sum(bool(re.match(r"gfc\b|[-+]?[0-9.]", line)) for _, line in source.text().content())
    return {"content": _content(source), "rows": rows}

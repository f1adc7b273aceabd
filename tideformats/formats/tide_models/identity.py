"""Which wave a file means, and the labels that we give waves and models."""

from __future__ import annotations

import itertools
import re
import string
from collections.abc import Iterable, Sequence

from tideformats.errors import TideError, listed, warn
from tideformats.formats.options import Options
from tideformats.model import Provenance, Remark, Wave, names
from tideformats.model.doodson import Doodson
from tideformats.text.lines import Text
from tideformats.text.output import safe_line

HISTORY = "History:"


def doodson_at(text: Text, line: int, field: str, options: Options) -> Doodson:
    try:
        doodson = Doodson.parse(field, options.letters or "alphabet")
    except TideError as error:
        raise text.error(line, f"unknown wave: {error}", "Correct the Doodson number.") from None
    if options.letters is None and re.fullmatch("[0-9.,XET]*[XET][0-9.,XET]*", field, re.I):
        warn(
            f"{text.name}:{line}: {field} is read with A = 10, B = 11, ... and Z = -1, Y = -2, ...; "
            "give --letters xet if X, E and T mean 10, 11 and 12, or --letters alphabet to confirm"
        )
    return doodson


def label_for(line: Doodson, name: str, remarks: list[Remark]) -> str:
    """The wave's usual name if the file's is one of its spellings. A name of another wave is remarked."""
    meanings = names.meanings(name)
    if line in meanings:
        return names.name_of(line, name)
    if meanings:
        message = (
            f"wave {line} is named {name}, which stands for {listed(list(map(str, meanings)))}; "
            "the Doodson number is used"
        )
        remarks.append(Remark("ambiguous-wave", (line,), message))
    return name


def short_names(waves: Sequence[Wave], width: int) -> list[str]:
    """Distinct names that fit a column, since some programs merge waves of one name."""
    spare = map("".join, itertools.product("wxyz", *[string.digits + string.ascii_lowercase] * 2))
    found: dict[str, str] = {}
    for wave in waves:
        name = re.sub("[^A-Za-z0-9]", "", wave.name)[:width]
        meanings = names.meanings(name)
        if name.isdigit() or (meanings and wave.doodson not in meanings):
            name = ""
        while not name or name.lower() in found:
            name = next(spare)
        found[name.lower()] = name
    return list(found.values())


def history_line(provenance: Provenance) -> str:
    return safe_line(f"{HISTORY} {' | '.join(provenance.edits) or 'no edits'}").replace(";", ",")


def history_in(header: Iterable[str]) -> tuple[str, ...]:
    lines = [line.partition(HISTORY)[2].strip() for line in header if HISTORY in line]
    return tuple(edit for line in lines if line != "no edits" for edit in line.split(" | "))

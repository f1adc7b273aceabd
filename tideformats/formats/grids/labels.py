"""What the names and labels of a grid file say: which wave it holds, and whether that is the ocean tide."""

from __future__ import annotations

import re
from pathlib import PurePath
from typing import NamedTuple

from tideformats.conventions.bias import compound_bias
from tideformats.errors import TideError, warn
from tideformats.formats.grids.stored import GridLayout, StoredGrids, StoredWave
from tideformats.model import names
from tideformats.model.doodson import NUMBER, Doodson
from tideformats.text.source import Source

LOAD_TIDE = "a load tide"
# For each quantity that is published in the layout of the ocean tide: how its labels and its folders read.
_OTHER_QUANTITIES = {
    "the self-attraction and loading potential": (r"self.?attraction|(?<![a-z])(sal|lsa)(?![a-z])", "(grids_)?sal"),
    LOAD_TIDE: (r"(?<!down)load|radial", "(grids_)?load_?tides?"),
    "the tide of the geoid": (r"^tidal geoid", ""),
}
_WITHOUT_PERIGEE = {"s1": "164.555", "sa": "056.555"}
_PRIMES = str.maketrans("\u2032\u2019", "''")
_OTIS_S1 = "programs that read TPXO take 0 or 90 degrees, where FES has 180"


class Identity(NamedTuple):
    """The fields of a ``Grid`` that say which wave it is."""

    wave: Doodson
    source: str
    name: str
    bias: float | None
    doubt: str


def other_quantity(stored: StoredGrids, source: Source) -> tuple[str, str] | None:
    """What the file holds in place of the ocean tide, and the label that shows it."""
    folder = PurePath(source.name).parent.name
    file_name = re.sub(r"(?i)^(mf|mm|ssa|sa|mtm)(?=sal)", r"\1_", source.file_name)
    for quantity, (in_label, as_folder) in _OTHER_QUANTITIES.items():
        for label, searched in [(source.file_name, file_name), *((label, label) for label in stored.labels)]:
            if re.search(in_label, searched, re.I):
                return quantity, f"it is labelled {label!r}"
        if folder and re.fullmatch(as_folder, folder, re.I):
            return quantity, f"it lies in the folder {folder}"
    return None


def _in_file_name(file_name: str) -> str:
    """The one wave that a file's name tells, or an empty string. GOT appends x, load or sal to it."""
    if re.search(r"[0-9]{3}\.[0-9]{3}", file_name) and (number := NUMBER.search(file_name)):
        return number[0]
    words = re.findall(r"[A-Za-z0-9]+'?", file_name.translate(_PRIMES))
    words = [re.sub(r"(?i)(?<=[0-9])x$|(?<=..)(load|sal)$", "", word) for word in words]
    found = [word for word in words if names.meanings(word.removesuffix("'"))]
    return found[0] if len(found) == 1 else ""


def _name(stated: str, source: Source, given: dict[str, str]) -> str:
    """A prime marks a wave of degree 3, whether the file's name or its content has it."""
    if source.file_name.lower() in given:
        return given[source.file_name.lower()]
    stated, named = stated.translate(_PRIMES), _in_file_name(source.file_name)
    if not stated or f"{stated}'".lower() == named.lower():
        return named
    own, other = (set(names.meanings(name)) for name in (stated, named))
    if own and other and not own & other and named.lower() != stated.lower().removesuffix("'"):
        warn(f"{source.name}: the file is named for {named}, but states {stated}, which is used")
    return stated


def identify(wave: StoredWave, stored: StoredGrids, source: Source, layout: GridLayout) -> Identity:
    given = {key.lower(): value for key, value in layout.waves.items()}
    if len(stored.waves) > 1 and not wave.name:
        raise TideError("one of the file's waves has no name")
    name = wave.name if len(stored.waves) > 1 else _name(wave.name, source, given)
    if not name:
        raise TideError(f"unknown wave: neither the file nor its name tells it\n  Give --wave {source.file_name}=M2.")
    name = given.get(name.lower(), name)
    if name.endswith("'") and names.is_name(f"d3{name[:-1]}"):
        name = f"d3{name[:-1]}"
    number = _WITHOUT_PERIGEE.get(name.lower())
    if number and not (stored.is_otis and name.lower() == "s1"):
        twin = names.TWINS[Doodson.parse(number)]
        warn(f"{source.name}: {name} is taken as {number}, as in FES2014; if it is {twin}, give --wave {name}={twin}")
    try:
        line = names.resolve(number or name)
    except TideError as error:
        raise TideError(f"{error}\n  As in --wave {name}=255.555.") from None
    bias = wave.bias
    if bias is None and not NUMBER.fullmatch(name):
        bias = compound_bias(line, name)
    is_doubtful = stored.is_otis and bias is None and line == Doodson.parse(_WITHOUT_PERIGEE["s1"])
    return Identity(line, source.name, names.name_of(line, name), bias, _OTIS_S1 if is_doubtful else "")

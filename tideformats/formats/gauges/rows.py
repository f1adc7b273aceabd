"""From the rows of any layout to ``Gauges``: the checks, the units, and the names of the waves."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from tideformats.conventions.bias import compound_bias, known_bias
from tideformats.conventions.surface import METRES
from tideformats.errors import InputError, TideError, listed, warn
from tideformats.model import names
from tideformats.model.doodson import Doodson
from tideformats.model.gauges import LARGEST_AMPLITUDE, Gauges
from tideformats.text.display import counted
from tideformats.text.lines import Text, uncommented
from tideformats.text.schema import Rule, Schema, within
from tideformats.text.table import Columns, Row, Table, delimited, is_number, parse_rows

#: ``record`` tells apart several analyses of one gauge, and ``water`` is TICON's Coastal, River or Lake.
COLUMNS: Columns = dict.fromkeys(("name", "record", "water", "wave"), str) | dict.fromkeys(
    ("lon", "lat", "amplitude", "phase"), float
)
Split = Callable[[str], list[str]]

# Authors give these names to different lines, whose phases cannot be compared.
_AMBIGUOUS = ("sa", "s1", "m1", "3n2")
_SPELLINGS = {"lm2": "lambda2"}


@dataclass(frozen=True, kw_only=True)
class Choices:
    """What a user may have to say about a file of gauges."""

    unit: str | None = None
    waves: Mapping[str, str] = field(default_factory=dict)
    inland: bool = False

    def __post_init__(self) -> None:
        if self.unit not in (None, *METRES):
            raise TideError(f"unknown unit {self.unit!r} of the gauges' amplitudes: choose m, cm or mm")


def splitter(line: str) -> Split:
    """How to split the lines of a file that has this one."""
    for delimiter in "\t;|,":
        if line.count(delimiter) >= 4:
            return lambda row: delimited(row, delimiter)
    return lambda row: delimited(row.replace("\t", " "), " ") if '"' in row else row.split()


def split_lines(text: Text, first: int, split: Split, count: int) -> Iterator[Row]:
    """The rows from a line on. A # within a row is part of a name, if the row would be short without it."""
    hidden = []
    for number, line in text.lines(first):
        if content := uncommented(line):
            fields = split(content)
            yield number, split(line.strip()) if len(fields) < count else fields
        elif len(fields := split(line.strip())) == count and sum(map(is_number, fields)) >= 3:
            hidden.append(str(number))
    if hidden:
        warn(f"{text.name}: lines {listed(hidden)} look like rows, but are left out as comments; quote such a name")


def _line(label: str, given: Mapping[str, str]) -> Doodson | None:
    key = label.lower()
    if key in given:
        return names.resolve(given[key])
    if key in _AMBIGUOUS or key.endswith("'"):
        return None
    try:
        line = names.resolve(_SPELLINGS.get(key, label))
    except TideError:
        return None
    # A compound wave may share its line with one of another phase bias, as SK3 does with R3.
    own, usual = compound_bias(line, label), known_bias(line)
    return None if own is not None and usual is not None and (own - usual) % 360 else line


def _validated(text: Text, rows: Iterable[Row], unit: str) -> Table:
    most = LARGEST_AMPLITUDE / METRES[unit]
    rules = [
        Rule(lambda frame: frame["name"] != "", "the gauge has no name"),
        Rule(lambda frame: frame["wave"] != "", "the row names no wave"),
        within("lon", -360, 360, "longitude"),
        within("lat", -90, 90, "latitude"),
        Rule(
            lambda frame: (frame["amplitude"] >= 0) & (frame["amplitude"] <= most),
            f"no tide has an amplitude of {{amplitude}} {unit}",
            "Check the unit, and remove the rows that have a fill value.",
        ),
        within("phase", -360, 360, "phase"),
    ]
    return Schema(COLUMNS, rules, ["name", "record", "wave"]).validate(parse_rows(text, COLUMNS, rows))


def _at_sea(table: Table) -> Table:
    inland = np.array([water.lower() in ("river", "lake") for water in table.strings("water")])
    if inland.all():
        raise InputError(table.text.name, "all the gauges are in rivers or lakes", "To use them, give --inland.")
    if inland.any():
        count = len(set(table.take(np.flatnonzero(inland)).strings("name")))
        warn(f"{table.text.name}: leaving out {counted(count, 'gauge')} in rivers and lakes; --inland keeps them")
    return table.take(np.flatnonzero(~inland))


def _of_known_waves(table: Table, waves: Mapping[str, str]) -> tuple[Table, list[Doodson]]:
    labels, given = table.strings("wave"), {name.lower(): wave for name, wave in waves.items()}
    counts = Counter(labels)
    lines = {label: line for label in counts if (line := _line(label, given)) is not None}
    if unclear := [label for label in counts if label not in lines]:
        cause = f"the waves {listed(unclear, 16)} are unknown, or have several definitions"
        advice = f"Say which is meant with --wave {unclear[0]}=NUMBER, as in --wave S1=164.555."
        if not lines:
            raise InputError(table.text.name, cause, advice)
        warn(f"{table.text.name}: {cause}, so {sum(counts[label] for label in unclear)} rows are left out. {advice}")
    known = [row for row, label in enumerate(labels) if label in lines]
    return table.take(np.array(known)), [lines[labels[row]] for row in known]


def gauges_of(text: Text, rows: Iterable[Row], unit: str, phase_unit: str, choices: Choices) -> Gauges:
    """From rows of ``COLUMNS``. ``phase_unit`` is deg, rad, or empty where the file does not say."""
    table = _validated(text, rows, unit)
    table, waves = _of_known_waves(table if choices.inland else _at_sea(table), choices.waves)
    longitude, latitude, amplitude, phase = table.floats("lon", "lat", "amplitude", "phase")
    if not phase_unit and np.unique(phase).size >= 6 and np.abs(phase).max() <= math.tau:
        advice = "Name the column phase_rad; or phase_deg, if they are degrees."
        raise InputError(text.name, "no phase exceeds 2 pi, so the phases seem to be in radians", advice)
    phase = np.degrees(phase) if phase_unit == "rad" else phase
    gauges = tuple(table.strings("name"))
    if (copied := np.flatnonzero((longitude == latitude) & (latitude != latitude.round(2)))).size:
        suspects = listed(list(dict.fromkeys(gauges[row] for row in copied)))
        warn(f"{text.name}:{table.lines[copied[0]]}: the longitude of {suspects} repeats the latitude, and seems wrong")
    return Gauges(gauges, longitude, latitude, tuple(waves), amplitude * METRES[unit], phase, text.name)

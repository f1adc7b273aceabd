"""IERS Table 6.7, or a user's table in its layout: amplitudes of lines, and their pivot waves."""

from __future__ import annotations

import re
from dataclasses import dataclass

from tideformats.errors import InputError, TideError, warn
from tideformats.model.doodson import NUMBER, Doodson
from tideformats.tables import DATA
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import Source

# Errata: the printed table names two pivots that are no lines of it.
_MISPRINTS = {Doodson.parse(a): Doodson.parse(b) for a, b in (("135.455", "135.655"), ("237.755", "235.755"))}


@dataclass(frozen=True)
class PivotTable:
    amplitudes: dict[Doodson, float]
    pivots: dict[Doodson, tuple[Doodson, Doodson]]

    @classmethod
    def shipped(cls) -> PivotTable:
        return cls.parse(Source.of(DATA / "iers-table-6.7-as-printed.csv").text())

    @classmethod
    def parse(cls, text: Text) -> PivotTable:
        """Rows of an optional name, a Doodson number, an amplitude, and none or two pivots."""
        from tideformats.text.table import number_at, split

        rows: dict[Doodson, tuple[int, float, tuple[Doodson, ...]]] = {}
        for number, line in text.content():
            fields = split(line)
            start = next((i for i, field in enumerate(fields[:2]) if NUMBER.fullmatch(field)), None)
            if start is None:
                if rows and re.search("[0-9]", line):
                    raise text.error(number, "no Doodson number stands in the first two columns")
                continue
            if len(fields) - start not in (1, 2, 4):
                raise text.error(number, "a Doodson number, an amplitude, and none or two pivots are expected")
            try:
                wave, *pivots = (Doodson.parse(field) for field in (fields[start], *fields[start + 2 :]))
            except TideError as error:
                raise text.error(number, str(error)) from None
            amplitude = number_at(text, number, fields[start + 1], "the amplitude") if fields[start + 1 :] else 0.0
            row = number, amplitude, tuple(pivots)
            if (first := rows.setdefault(wave, row)) is not row:
                if first[1:] != row[1:]:
                    raise text.error(number, f"this row duplicates line {first[0]} with conflicting values")
                warn(f"{text.name}:{number}: identical duplicate of line {first[0]}, counted once")
        if not rows:
            raise InputError(text.name, "no rows of a Doodson number and an amplitude were found")
        table = cls({wave: amplitude for wave, (_, amplitude, _) in rows.items() if amplitude}, {})
        for wave, (number, _, named) in rows.items():
            if named:
                low, high = (line if line in rows else _MISPRINTS.get(line, line) for line in named)
                if low == high or not {wave, low, high} <= set(table.amplitudes):
                    raise text.error(number, "the line and its two distinct pivots each need an amplitude")
                if not wave.tau == low.tau == high.tau:
                    raise text.error(number, "a pivot is of another species than its line")
                table.pivots[wave] = low, high
        return table


def sniff(source: Source) -> bool:
    """Some row has three Doodson numbers: a line and its two pivots."""
    rows = (re.split(r"[\s,;]+", line) for _, line in source.head.content())
    return any(len(row) < 6 and sum(bool(NUMBER.fullmatch(field)) for field in row) == 3 for row in rows)


def describe(source: Source) -> Facts:
    table = PivotTable.parse(source.text())
    return {"lines": len(table.amplitudes), "with_pivots": len(table.pivots)}

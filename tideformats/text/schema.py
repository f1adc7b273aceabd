"""pandera schemas for the tables that we read, with failures mapped back to file and line."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaError

from tideformats import limits
from tideformats.errors import InputError, warn
from tideformats.text.table import Columns, Table


@dataclass(frozen=True)
class Rule:
    """A condition on every row. ``cause`` is filled in from the row that breaks it."""

    holds: Callable[[pd.DataFrame], Any]
    cause: str
    advice: str = "Correct or remove the line."


def within(column: str, low: float, high: float, what: str) -> Rule:
    def holds(frame: pd.DataFrame) -> Any:
        values = frame[column].to_numpy()
        return (values >= low) & (values <= high)

    return Rule(holds, f"{what} {{{column}}} is outside the limits of {low:,} to {high:,}")


def harmonic_rules(max_degree: int = limits.DEGREE) -> list[Rule]:
    return [
        within("n", 0, max_degree, "degree"),
        Rule(lambda frame: frame["m"].to_numpy() >= 0, "order {m} is negative"),
        Rule(lambda frame: frame["m"].to_numpy() <= frame["n"].to_numpy(), "order {m} exceeds degree {n}"),
    ]


def _are_distinct(keys: list[Any]) -> bool:
    """A quick proof for small whole numbers, such as wave, degree and order. False may mean unknown."""
    if any(key.dtype.kind != "i" or key.min() < 0 for key in keys):
        return False
    shape = [int(key.max()) + 1 for key in keys]
    if math.prod(shape) > 50 * keys[0].size:
        return False
    seen = np.zeros(shape, bool)
    seen[tuple(keys)] = True
    return bool(np.count_nonzero(seen) == keys[0].size)


class Schema:
    """Types, finite numbers, rules, and the columns that identify a row."""

    def __init__(
        self,
        columns: Columns,
        rules: Sequence[Rule] = (),
        unique: Sequence[str] = (),
        largest: float = limits.MAGNITUDE,
    ) -> None:
        self.columns, self._unique = columns, list(unique)
        floats = [name for name, kind in columns.items() if kind is float]
        finite = Rule(
            lambda frame: np.all([np.abs(frame[name].to_numpy()) < largest for name in floats], 0),
            "a number is NaN, infinite or far too large",
        )
        self._rules = [*([finite] if floats else []), *rules]
        self._schema = pa.DataFrameSchema(
            {name: pa.Column(kind, nullable=True) for name, kind in columns.items() if kind is not str},
            # One check for all the rules, since each costs a millisecond and a set has a hundred files.
            checks=pa.Check(lambda frame: self._broken(frame) is None, ignore_na=False),
        )

    def _broken(self, frame: pd.DataFrame) -> Rule | None:
        return next((rule for rule in self._rules if not np.all(rule.holds(frame))), None)

    def validate(self, table: Table) -> Table:
        """The table without repeated rows, or the error of a row that breaks the schema."""
        if not len(table):
            raise InputError(table.text.name, "the file has no data rows, or is cut short", "Check the file.")
        try:
            self._schema.validate(table.frame, inplace=True)
        except SchemaError as error:
            if (rule := self._broken(table.frame)) is None:
                raise InputError(table.text.name, f"a number is out of range ({error})") from error
            row = int(np.argmin(rule.holds(table.frame)))
            values = {name: table.frame[name].iloc[row] for name in table.frame.columns}
            raise table.error(row, rule.cause.format_map(values), rule.advice) from None
        return self._without_repeats(table) if self._unique else table

    def _without_repeats(self, table: Table) -> Table:
        frame = table.frame
        if _are_distinct([frame[name].to_numpy() for name in self._unique]):
            return table
        again = frame.duplicated(self._unique).to_numpy()
        if not again.any():
            return table
        numeric = [name for name, kind in self.columns.items() if kind is not str and name not in self._unique]
        conflicts = np.flatnonzero(again & ~frame.duplicated(self._unique + numeric).to_numpy())
        row = int(conflicts[0] if conflicts.size else np.argmax(again))
        keys = frame[self._unique]
        first = table.lines[int(np.argmax((keys == keys.iloc[row]).all(axis=1).to_numpy()))]
        if conflicts.size:
            cause = f"this row duplicates line {first} with conflicting values"
            raise table.error(row, cause, "Keep the one that is right.")
        warn(
            f"{table.text.name}:{table.lines[row]}: identical duplicate of line {first}, "
            f"counted once ({again.sum()} in the file)"
        )
        return table.take(np.flatnonzero(~again))

"""The schema of each table that we read, with failures mapped back to file and line.

pandera is the judge of a table. It takes a second to import, so its checks are first tried on the
bare arrays: a table that passes them all is spared it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats import limits
from tideformats.arrays import Integers
from tideformats.errors import InputError, warn
from tideformats.text.table import DTYPES, Columns, Frame, Table

if TYPE_CHECKING:
    import pandas as pd
    import pandera.pandas as pa


@dataclass(frozen=True)
class Rule:
    """A condition on every row, from the columns by name. ``cause`` is filled in from the row that breaks it."""

    holds: Callable[[Frame], Any]
    cause: str
    advice: str = "Correct or remove the line."

    def is_kept(self, frame: Frame) -> bool:
        with np.errstate(all="ignore"):
            return bool(np.all(self.holds(frame)))


def within(column: str, low: float, high: float, what: str) -> Rule:
    def holds(frame: Frame) -> Any:
        return (frame[column] >= low) & (frame[column] <= high)

    return Rule(holds, f"{what} {{{column}}} is outside the limits of {low:,} to {high:,}")


def harmonic_rules(max_degree: int = limits.DEGREE) -> list[Rule]:
    return [
        within("n", 0, max_degree, "degree"),
        Rule(lambda frame: frame["m"] >= 0, "order {m} is negative"),
        Rule(lambda frame: frame["m"] <= frame["n"], "order {m} exceeds degree {n}"),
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


def _first_with_same(keys: list[Any]) -> Integers:
    """For each row, the first row that has its keys."""
    order = np.lexsort(keys)
    changes = np.any([key[order[1:]] != key[order[:-1]] for key in keys], axis=0)
    starts = np.flatnonzero(np.append(True, changes))
    first = np.empty_like(order)
    first[order] = order[starts].repeat(np.diff(starts, append=order.size))
    return first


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
        self._numeric = {name: kind for name, kind in columns.items() if kind is not str}
        floats = [name for name, kind in columns.items() if kind is float]
        finite = Rule(
            lambda frame: np.all([np.abs(frame[name]) < largest for name in floats], 0),
            "a number is NaN, infinite or far too large",
        )
        self._rules = [*([finite] if floats else []), *rules]

    @cached_property
    def pandera(self) -> pa.DataFrameSchema:
        """With one check for each rule, in their order."""
        import pandera.pandas as pa

        def check(rule: Rule) -> pa.Check:
            def is_kept(frame: pd.DataFrame) -> bool:
                return rule.is_kept({name: frame[name].to_numpy() for name in frame.columns})

            return pa.Check(is_kept, name=rule.cause, ignore_na=False)

        types = {name: pa.Column(DTYPES[kind], nullable=True) for name, kind in self._numeric.items()}
        return pa.DataFrameSchema(types, checks=[check(rule) for rule in self._rules])

    def is_plainly_met(self, table: Table) -> bool:
        """Whether pandera would find nothing."""
        typed = all(table.frame[name].dtype == DTYPES[kind] for name, kind in self._numeric.items())
        return typed and all(rule.is_kept(table.frame) for rule in self._rules)

    def judge(self, table: Table) -> None:
        """Run pandera, and raise the error of the first row that breaks the first broken rule."""
        import pandas as pd
        from pandera.errors import SchemaError

        try:
            self.pandera.validate(pd.DataFrame(table.frame), inplace=True)
        except SchemaError as error:
            if error.check_index is None:
                raise InputError(table.text.name, f"a number is out of range ({error})") from error
            rule = self._rules[error.check_index]
            with np.errstate(all="ignore"):
                row = int(np.argmin(rule.holds(table.frame)))
            values = {name: column.item(row) for name, column in table.frame.items()}
            raise table.error(row, rule.cause.format_map(values), rule.advice) from None

    def validate(self, table: Table) -> Table:
        """The table without repeated rows, or the error of a row that breaks the schema."""
        if not len(table):
            raise InputError(table.text.name, "the file has no data rows, or is cut short", "Check the file.")
        if not self.is_plainly_met(table):
            self.judge(table)
        return self._without_repeats(table) if self._unique else table

    def _without_repeats(self, table: Table) -> Table:
        keys = [table.frame[name] if name in self._numeric else table.labels(name)[0] for name in self._unique]
        if _are_distinct(keys):
            return table
        first = _first_with_same(keys)
        again = first != np.arange(len(table))
        if not again.any():
            return table
        conflicts = np.zeros(len(table), bool)
        for name in self._numeric:
            conflicts |= table.frame[name] != table.frame[name][first]
        if conflicts.any():
            row = int(np.argmax(conflicts))
            cause = f"this row duplicates line {table.lines[first[row]]} with conflicting values"
            raise table.error(row, cause, "Keep the one that is right.")
        row = int(np.argmax(again))
        warn(
            f"{table.text.name}:{table.lines[row]}: identical duplicate of line {table.lines[first[row]]}, "
            f"counted once ({again.sum()} in the file)"
        )
        return table.take(np.flatnonzero(~again))

"""Reading another program's result: ``epoch,n,m,C,S``, or ``epoch,ax,ay,az``."""

from __future__ import annotations

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, Integers, packed_index, packed_size
from tideformats.errors import InputError
from tideformats.text.columns import epochs_of, read_columns
from tideformats.text.dates import Times
from tideformats.text.lines import Text
from tideformats.text.schema import Schema, harmonic_rules
from tideformats.text.table import Columns

_COEFFICIENTS: Columns = {"epoch": str, "n": int, "m": int, "C": float, "S": float}
_ACCELERATIONS: Columns = {"epoch": str, "ax": float, "ay": float, "az": float}
_SLACK = 1_000_000  # nanoseconds by which an epoch may have been rounded


def read_coefficients(text: Text, scale: str, max_degree: int) -> tuple[Times, Floats]:
    """Rising epochs, and ``[time, C or S, nm]`` as far as the rows go, up to ``max_degree``."""
    table = read_columns(text, _COEFFICIENTS, scale)
    table.frame["time"] = epochs_of(table).view(np.int64)
    schema = Schema({**_COEFFICIENTS, "time": int}, harmonic_rules(), ("time", "n", "m"), largest=1e300)
    table = schema.validate(table)
    n, m, numbers = table.integers("n"), table.integers("m"), table.floats("C", "S")
    max_degree = min(max_degree, int(n.max()))
    times, rows = np.unique(table.integers("time"), return_inverse=True)
    if 2 * times.size * packed_size(max_degree) > limits.COEFFICIENTS:
        raise InputError(text.name, "there are too many epochs for this degree", "Give --max-degree, or fewer epochs.")
    counts = np.bincount(rows)
    if counts.min() < counts.max():
        row = int(np.flatnonzero(rows == np.argmin(counts))[-1])
        cause = f"this epoch has {counts.min()} rows, and another {counts.max()}: the file may be cut short"
        raise table.error(row, cause, "Write the same rows for every epoch.")
    values, kept = np.zeros((times.size, 2, packed_size(max_degree))), n <= max_degree
    values[rows[kept], :, packed_index(n, m)[kept]] = numbers.T[kept]
    return times.view("datetime64[ns]"), values


def read_accelerations(text: Text, scale: str) -> tuple[Times, Floats]:
    """In the file's order."""
    table = Schema(_ACCELERATIONS).validate(read_columns(text, _ACCELERATIONS, scale))
    return epochs_of(table), table.floats("ax", "ay", "az").T


def positions_of(wanted: Times, among: Times) -> Integers:
    """Where each wanted epoch stands among the others, or -1."""
    order = np.argsort(among, kind="stable")
    ordered, targets = among[order].view(np.int64), wanted.view(np.int64)
    nearest = np.searchsorted(ordered[:-1] + np.diff(ordered) // 2, targets)
    return np.where(np.abs(ordered[nearest] - targets) <= _SLACK, order[nearest], -1)

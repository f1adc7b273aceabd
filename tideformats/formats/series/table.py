"""A series as CSV: what ``synth`` and ``loading`` write, and what a tested program returns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TextIO

import numpy as np

from tideformats.formats.series.layout import QUANTITIES, Chunk, Layout
from tideformats.text.columns import epochs_of, find_header, read_columns
from tideformats.text.dates import iso
from tideformats.text.display import Facts
from tideformats.text.source import Source

_DISPLACEMENTS = (("name", "up", "north", "east"), ("name", "x", "y", "z"))


def _columns(source: Source) -> tuple[str, ...]:
    known = (*(quantity.columns for quantity in QUANTITIES.values()), *_DISPLACEMENTS)
    return next((columns for columns in known if find_header(source.head, ["epoch", *columns])), ())


def sniff(source: Source) -> bool:
    return bool(_columns(source))


def describe(source: Source) -> Facts:
    table = read_columns(source.text(), {"epoch": str})
    times = np.unique(epochs_of(table))
    first, last = iso(times[[0, -1]])
    return {
        "columns": ", ".join(_columns(source)),
        "rows": len(table),
        "epochs": times.size,
        "first": first,
        "last": last,
    }


def write(stream: TextIO, layout: Layout, chunks: Iterable[Chunk]) -> None:
    header = ",".join(["epoch", *layout.quantity.columns]) + "\n"
    if layout.quantity.dimensions == ("nm",):
        rows = [f",{n},{m},%r,%r\n" for n, m in np.transpose(layout.indices).tolist()]
    else:
        rows = [",%r" * len(layout.quantity.columns) + "\n"]
    for times, values in chunks:
        stream.write(header)  # after the first chunk, so that an error in that leaves no output
        header = ""
        for epoch, numbers in zip(iso(times), np.moveaxis(values, 0, -1), strict=True):
            stream.write(epoch.join(["", *rows]) % tuple((numbers + 0.0).ravel().tolist()))

"""A program's displacements, as the file ``epoch,name,up,north,east``."""

from __future__ import annotations

import csv
import io
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import listed, printable
from tideformats.text.columns import epochs_of, read_columns
from tideformats.text.dates import Times, iso
from tideformats.text.lines import Text
from tideformats.text.schema import Schema
from tideformats.text.table import Columns

_COLUMNS: Columns = {"epoch": str, "name": str, "up": float, "north": float, "east": float}


def displacements_text(times: Times, names: Sequence[str], values: Floats) -> str:
    """From ``values[time, site, component]``."""
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(_COLUMNS)
    for epoch, block in zip(iso(times), (values + 0.0).tolist(), strict=True):
        rows.writerows([epoch, name, *three] for name, three in zip(names, block, strict=True))
    return text.getvalue()


def _sites_called(name: str, names: Sequence[str]) -> list[int]:
    """In either case, and by the first word if no whole name fits."""
    words = name.lower().split()
    whole = [site for site, other in enumerate(names) if other.lower().split() == words]
    return whole or [site for site, other in enumerate(names) if other.lower().split()[:1] == words]


def read_displacements(text: Text, scale: str, names: Sequence[str]) -> tuple[Times, list[int], Floats]:
    """Rising epochs, the places of the result's sites among ``names``, and ``[time, site, component]``.

    A name that stands twice in the BLQ file may stand twice at each epoch, in that order.
    """
    table = Schema(_COLUMNS).validate(read_columns(text, _COLUMNS, scale))
    times, epochs = np.unique(epochs_of(table).view(np.int64), return_inverse=True)
    codes, labels = table.labels("name")
    candidates = [_sites_called(label, names) for label in labels]
    used, places = Counter[tuple[int, int]](), []
    for row, (epoch, code) in enumerate(zip(epochs.tolist(), codes.tolist(), strict=True)):
        if not candidates[code]:
            cause = f"the BLQ file has no site {printable(labels[code], 40)}"
            raise table.error(row, cause, f"Its sites are {listed(list(names))}.")
        key = epoch, candidates[code][0]
        if used[key] == len(candidates[code]):
            raise table.error(row, "this site and epoch stand in an earlier row too")
        places.append(candidates[code][used[key]])
        used[key] += 1
    sites, columns = np.unique(places, return_inverse=True)
    counts = np.bincount(epochs)
    if counts.min() < sites.size:
        row = int(np.flatnonzero(epochs == np.argmin(counts))[-1])
        cause = f"this epoch has {counts.min()} of the {sites.size} sites: the file may be cut short"
        raise table.error(row, cause, "Write the same sites for every epoch.")
    values = np.zeros((times.size, sites.size, 3))
    values[epochs, columns] = table.floats("up", "north", "east").T
    return times.view("datetime64[ns]"), sites.tolist(), values

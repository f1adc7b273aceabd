"""Desai's (2002) coefficients of the self-consistent ocean pole tide."""

from __future__ import annotations

import re

import numpy as np

from tideformats.arrays import Complexes, packed_degree, packed_index, packed_size
from tideformats.errors import warn
from tideformats.formats import registry
from tideformats.model.sparseness import check_filled
from tideformats.text.display import Facts
from tideformats.text.source import PathLike, Source

_VALUES = ("A_real", "B_real", "A_imaginary", "B_imaginary")


def read_ocean_pole(path: PathLike) -> Complexes:
    """``[A or B, nm]`` of eq. 6.23a, from the columns n, m, A real, B real, A imaginary, B imaginary."""
    source = Source.of(path)
    with registry.expecting(source, "ocean pole coefficients"):
        return _read(source)


def sniff(source: Source) -> bool:
    return re.search(rb"(?i)Anm\s*\(Real\)", source.head.data) is not None


def describe(source: Source) -> Facts:
    return {"max_degree": packed_degree(_read(source).shape[1])}


def _read(source: Source) -> Complexes:
    from tideformats.text.schema import Schema, harmonic_rules
    from tideformats.text.table import first_row, read_table

    text = source.text()
    schema = Schema({"n": int, "m": int} | dict.fromkeys(_VALUES, float), harmonic_rules(), ("n", "m"))
    table = schema.validate(read_table(text, schema.columns, first_row(text)))
    n, m, values = table.integers("n"), table.integers("m"), table.floats(*_VALUES)
    check_filled(4 * len(table), 4, int(n.max()))
    terms = np.zeros((2, packed_size(int(n.max()))), np.complex128)
    terms[:, packed_index(n, m)] = (values[:2] + 1j * values[2:]) * [m >= 0, m > 0]
    if (missing := terms.shape[1] - 3 - int(np.sum(n >= 2))) > 0:
        warn(f"{text.name}: {missing} rows are missing and count as zero: an extract, or cut short")
    return terms

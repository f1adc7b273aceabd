"""Recognising and reading a file of site displacements."""

from __future__ import annotations

from typing import Any

from synthesis.loading.blq import WAVES, parse_blq
from synthesis.loading.harpos import is_harpos, parse_harpos
from synthesis.loading.sites import SiteTides
from tideformats.formats.options import Options
from tideformats.text.source import PathLike, Source
from tideformats.text.table import is_number, split


def is_loading_file(source: Source) -> bool:
    rows = (split(line) for _, line in source.head.content())
    return is_harpos(source.head) or any(len(row) == len(WAVES) and all(map(is_number, row)) for row in rows)


def read_loading(path: PathLike, **options: Any) -> SiteTides:
    """A BLQ or HARPOS file, recognised from its content."""
    text = Source.of(path).text()
    return parse_harpos(text) if is_harpos(text) else parse_blq(text, Options(**options))

"""Reading sites from a file of any format."""

from __future__ import annotations

from tideformats.formats import registry
from tideformats.formats.sites import table
from tideformats.model.sites import Site
from tideformats.text.source import PathLike, Source


def read_sites(path: PathLike) -> list[Site]:
    """From a CSV file with the columns name, lon and lat."""
    source = Source.of(path)
    with registry.expecting(source, "sites"):
        return table.read(source)

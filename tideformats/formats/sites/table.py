"""Sites as a table with a header row."""

from __future__ import annotations

from tideformats.errors import listed
from tideformats.model.sites import Site
from tideformats.text.columns import find_header, read_columns
from tideformats.text.display import Facts
from tideformats.text.schema import Rule, Schema, within
from tideformats.text.source import Source
from tideformats.text.table import Columns

_COLUMNS: Columns = {"name": str, "lon": float, "lat": float}


def sniff(source: Source) -> bool:
    return find_header(source.head, list(_COLUMNS)) is not None


def read(source: Source) -> list[Site]:
    rules = [
        Rule(lambda frame: frame["name"].astype(str) != "", "the site has no name"),
        within("lon", -360, 360, "longitude"),
        within("lat", -90, 90, "latitude"),
    ]
    table = Schema(_COLUMNS, rules, ["name"]).validate(read_columns(source.text(), _COLUMNS))
    return list(map(Site, table.strings("name"), *table.floats("lon", "lat").tolist()))


def describe(source: Source) -> Facts:
    sites = read(source)
    return {"sites": len(sites), "names": listed([site.name for site in sites])}

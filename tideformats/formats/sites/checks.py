"""The checks that every list of sites passes."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats
from tideformats.model.sites import NEAR_THE_GROUND, Site
from tideformats.text.schema import Rule, Schema, within
from tideformats.text.table import Columns, Table

_COLUMNS: Columns = {"name": str, "lon": float, "lat": float}
_RULES = (
    Rule(lambda frame: frame["name"] != "", "the site has no name"),
    within("lon", -360, 360, "longitude"),
    within("lat", -90, 90, "latitude"),
)


def on_the_ground(table: Table, positions: Floats) -> Floats:
    """Longitude, latitude and height, of shape (3, row), from Earth-fixed positions of shape (row, 3)."""
    with np.errstate(over="ignore"):
        distances = np.hypot.reduce(positions, axis=1)
    sound = (distances > NEAR_THE_GROUND[0]) & (distances < NEAR_THE_GROUND[1])
    if not sound.all():
        row = int(np.argmin(sound))
        cause = f"x, y and z are {distances[row]:.6g} m from the geocentre, and so not on the ground"
        raise table.error(row, cause, "Give metres, or state the unit as in x [km]. Name degrees lon and lat.")
    sites = [Site.at("", position) for position in positions]
    return np.transpose([(site.lon, site.lat, site.height) for site in sites])


def checked_sites(table: Table, coordinates: Floats) -> list[Site]:
    """The sites of a table with a column ``name``. One that is listed twice counts once."""
    frame = {"name": table.frame["name"], **dict(zip(("lon", "lat", "height"), coordinates, strict=True))}
    table = Schema(_COLUMNS, _RULES, ["name"]).validate(Table(frame, table.text, table.lines))
    return list(map(Site, table.strings("name"), *table.floats("lon", "lat", "height").tolist()))

"""Finding given sites in a table of station tides."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from synthesis.loading.sites import SiteTides
from tideformats.arrays import Floats
from tideformats.errors import TideError, listed, warn
from tideformats.model.sites import Site

_SAME_PLACE = 1.0  # km within which a site of another name is taken
_OTHER_PLACE = 10.0  # km beyond which a site of the same name is another one
_EARTH_RADIUS = 6371.0


def _directions(sites: Sequence[Site]) -> Floats:
    lon, lat = np.radians([[site.lon for site in sites], [site.lat for site in sites]])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)


def _first_word(name: str) -> str:
    return name.lower().split(" ")[0]


def at(table: SiteTides, sites: Sequence[Site]) -> SiteTides:
    """The table's values for these sites: by name, by the name's first word, or else by position."""
    if list(sites) == list(table.sites):
        return table
    by_name: dict[str, list[int]] = {}
    by_word: dict[str, list[int]] = {}
    for row, held in enumerate(table.sites):
        by_name.setdefault(held.name.lower(), []).append(row)
        by_word.setdefault(_first_word(held.name), []).append(row)
    places, rows, missing, renamed = _directions(table.sites), [], [], []
    for site, place in zip(sites, _directions(sites), strict=True):
        distance = _EARTH_RADIUS * np.linalg.norm(places - place, axis=1)  # NaN where either has no position
        word = _first_word(site.name)
        named = by_name.get(site.name.lower()) or by_name.get(word) or by_word.get(site.name.lower(), [])
        near = [row for row in named if not distance[row] > _OTHER_PLACE]
        nearest = int(np.argmin(np.nan_to_num(distance, nan=math.inf)))
        if near:
            rows.append(min(near, key=lambda row: np.nan_to_num(distance[row], nan=_OTHER_PLACE)))
        elif distance[nearest] < _SAME_PLACE:
            rows.append(nearest)
            renamed.append(f"{table.sites[nearest].name} for {site.name}")
        else:
            missing.append(site.name + (f" (its namesake is {distance[named].min():,.0f} km away)" if named else ""))
    if missing:
        raise TideError(f"{table.description} has no site {listed(missing)}\n  Choose sites that it has, with --site.")
    if renamed:
        warn(f"{table.description}: found by position, within {_SAME_PLACE:g} km: {listed(renamed)}")
    return replace(table, sites=tuple(sites), coefficients=table.coefficients[rows])

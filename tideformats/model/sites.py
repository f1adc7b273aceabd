"""A place on the ground."""

from __future__ import annotations

from typing import NamedTuple


class Site(NamedTuple):
    """In geodetic degrees; NaN where a file does not say."""

    name: str
    lon: float
    lat: float

"""Sites as a table with a header row: a name with longitude and latitude, or with x, y and z."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, listed, warn
from tideformats.formats.sites.angle_columns import Angle
from tideformats.formats.sites.checks import checked_sites, on_the_ground
from tideformats.model.sites import NEAR_THE_GROUND, Site
from tideformats.text import remarks, units
from tideformats.text.columns import Selection, is_there, no_rows
from tideformats.text.display import Facts
from tideformats.text.header import Header, lacking, locate
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import Table, is_number, to_float

_GEODETIC, _CARTESIAN = ("name", "lon", "lat"), ("name", "x", "y", "z")
_APART = 0.02  # degrees, by which rounded coordinates may differ from x, y and z


def header_of(text: Text) -> Header | None:
    return locate(text, lambda header: header.has(*_GEODETIC) or header.has(*_CARTESIAN))


def sniff(source: Source) -> bool:
    """With epochs and x, y, z it may be a track, and with waves it holds tides."""
    header = header_of(source.head)
    if header is None or not header.fits or header.has("wave"):
        return False
    return header.has(*_GEODETIC) or not is_there(header, "epoch")


def _heights(table: Table, label: str, factor: float) -> Floats:
    """No tide depends on the height, so one that cannot be read is no reason to refuse the site."""
    fields = table.strings("height")
    has_points = any("." in field for field in table.strings("lon"))
    readable = [is_number(field) and not (has_points and "," in field) for field in fields]
    heights = np.array(
        [to_float(field) * factor if sound else np.nan for field, sound in zip(fields, readable, strict=True)]
    )
    sound = np.abs(heights) < 20_000
    if not sound.all():
        names = [name for name, kept in zip(table.strings("name"), sound, strict=True) if not kept]
        place = f"{table.text.name}:{table.lines[np.argmin(sound)]}"
        warn(f"{place}: {label} is no height in metres for {listed(names)}, and is taken as 0")
    return np.where(sound, heights, 0.0)


def _geodetic(selection: Selection) -> tuple[Table, Floats]:
    header = selection.header
    angles = [Angle(selection, "lon"), Angle(selection, "lat")]
    for column in selection.unused():
        if column.role == "hemisphere" and any(header.values(column)):
            cause = f"the column {column.label} holds neither E and W alone, nor N and S alone"
            raise header.error(cause, "Give a column E/W and a column N/S, or give the angles their signs.")
    height, factor = next(iter(header.having("height")), None), 1.0
    if height:
        factor = next(filter(None, map(units.metres_in, height.notes)), 1.0)
        selection.take("height", height, str, optional=True)
    for axis in "xyz" if header.has(*_CARTESIAN) else "":
        selection.take(axis, header.having(axis)[0], str, optional=True)
    table = _rows(selection)
    heights = _heights(table, height.label, factor) if height else np.zeros(len(table))
    coordinates = np.array([*(angle.degrees(table) for angle in angles), heights])
    if header.has(*_CARTESIAN):
        _compare(table, coordinates)
    if mention := remarks.mention(header, "angles"):
        taken = "the angles are taken as geodetic, east and north, unless a heading says otherwise, as lon [W] does"
        selection.remark(mention[0], f"this line mentions {mention[1]!r}, but {taken}")
    could_be_radians = np.abs(coordinates[0]).max() <= 2 * np.pi and np.abs(coordinates[1]).max() <= np.pi / 2
    if could_be_radians and (coordinates[:2] % 1).any() and not header.having("lat")[0].notes:
        selection.remark(header.line, "lon and lat are taken as degrees. For radians, write lon [rad] and lat [rad].")
    return table, coordinates


def _compare(table: Table, coordinates: Floats) -> None:
    """Warn where x, y and z name another place than longitude and latitude do."""
    for row, fields in enumerate(zip(*(table.strings(axis) for axis in "xyz"), strict=True)):
        position = np.array([to_float(field) if is_number(field) else 0.0 for field in fields])
        if NEAR_THE_GROUND[0] < np.hypot.reduce(position) < NEAR_THE_GROUND[1]:
            _, lon, lat = Site.at("", position)
            east = ((lon - coordinates[0, row] + 180) % 360 - 180) * np.cos(np.radians(lat))
            if np.hypot(east, lat - coordinates[1, row]) > _APART:
                warn(
                    f"{table.text.name}:{table.lines[row]}: x, y and z lie at longitude {lon:.4f} and latitude "
                    f"{lat:.4f}. They are not used, and the columns of longitude and latitude are."
                )
                return


def _cartesian(selection: Selection) -> tuple[Table, Floats]:
    columns = [selection.header.best(axis) for axis in "xyz"]
    for axis, column in zip("xyz", columns, strict=True):
        selection.take_numbers(axis, column)
    frame = selection.frame(columns)
    if frame and frame.value != "itrs":
        raise selection.header.text.error(frame.line, "the sites are in an inertial frame", "Give Earth-fixed ones.")
    table = _rows(selection)
    return table, on_the_ground(table, table.floats("x", "y", "z").T)


def _rows(selection: Selection) -> Table:
    table = selection.read()
    if not len(table):
        raise no_rows(table.text)
    return table


def _missing(text: Text) -> InputError:
    is_cartesian = locate(text, lambda header: header.has("x", "y") and not header.has("lon"))
    return lacking(text, _CARTESIAN if is_cartesian else _GEODETIC, is_there)


def read(source: Source) -> list[Site]:
    text = source.text()
    header = header_of(text)
    if header is None:
        raise _missing(text)
    selection = Selection(header)
    selection.take("name", header.best("name"), str)
    table, coordinates = _geodetic(selection) if header.has(*_GEODETIC) else _cartesian(selection)
    sites = checked_sites(table, coordinates)
    selection.warn()
    return sites


def describe(source: Source) -> Facts:
    sites = read(source)
    return {"sites": len(sites), "names": listed([site.name for site in sites])}

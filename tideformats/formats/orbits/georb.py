"""The orbits that the program GEORB writes: a header of keys, then MJD, seconds, position and velocity."""

from __future__ import annotations

import re

import numpy as np

from tideformats.errors import InputError
from tideformats.formats.orbits.request import Request, check_rising, dates_on
from tideformats.model.trajectory import Trajectory
from tideformats.text import dates
from tideformats.text.display import Facts
from tideformats.text.frames import frame_named
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import Columns, read_table
from tideformats.text.time_scales import scale_named

_COLUMNS: Columns = dict.fromkeys(("mjd", "seconds", "x", "y", "z", "vx", "vy", "vz"), float)
_LAYOUT = re.compile(r"modified julian day.*\|\s*seconds since 00h\s*\|\s*x\s*\(m\)\s*y\s*\(m\)\s*z\s*\(m\)", re.I)


def sniff(source: Source) -> bool:
    return len(source.head) > 0 and source.head.line(1).strip().lower().startswith("georb format file")


def _header(text: Text) -> tuple[dict[str, tuple[int, str]], int]:
    """Each key's line and value, and the header's last line."""
    keys: dict[str, tuple[int, str]] = {}
    for number, line in text.lines():
        if line.strip() == "end_of_header":
            for key in ("time scale", "reference frame", "data lines format"):
                if key not in keys:
                    raise InputError(text.name, f"the header does not state the {key}", "Fetch the file again.")
            return keys, number
        key, _, value = line.partition(":")
        keys.setdefault(" ".join(key.lower().split()), (number, value.strip()))
    raise text.cut_short("the line end_of_header is missing")


def read(source: Source, request: Request) -> Trajectory:
    text = source.text()
    keys, end = _header(text)
    line, layout = keys["data lines format"]
    if not _LAYOUT.match(layout):
        raise text.error(line, "the rows are not MJD, seconds, and x, y, z in metres", "Give GEORB's Cartesian orbit.")
    line, name = keys["time scale"]
    if not scale_named(name):
        raise text.error(line, f"unknown time scale {name!r}", "UTC, TAI, TT and GPS time are read.")
    scale = request.scale_for(scale_named(name), text, line)
    line, name = keys["reference frame"]
    if not frame_named(name):
        raise text.error(line, f"unknown reference frame {name!r}", "ITRF and ICRF are read.")
    frame = request.frame_for(frame_named(name), text, line)
    satellite = request.satellite_among([keys.get("orbiting object/satellite", (0, ""))[1]], text.name)

    table = read_table(text, _COLUMNS, end + 1)
    if not len(table):
        raise text.cut_short("it has no data rows")
    mjd, seconds = table.floats("mjd", "seconds")
    with dates_on(text, table.lines):
        times = dates.on_days(dates.days_of_mjd(mjd), seconds, scale)
    check_rising(times, text, table.lines)
    positions, velocities = np.ascontiguousarray(table.floats("x", "y", "z").T), table.floats("vx", "vy", "vz").T
    request.check_positions(positions, text, table.lines)
    if not (finite := np.isfinite(velocities).all(axis=1)).all():
        raise table.error(int(np.argmin(finite)), "a velocity is NaN or infinite")
    return Trajectory(times, positions, scale, True, frame, satellite, velocities)


def describe(source: Source) -> Facts:
    return read(source, Request(frame=None)).facts()

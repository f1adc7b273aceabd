"""BLQ files: for each site, three rows of amplitudes and three of phase lags, with a column for each wave."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, warn
from tideformats.formats.options import Options
from tideformats.formats.station_tides import labels
from tideformats.formats.station_tides.blq_header import COLUMN_ORDER, DIRECTIONS, Header, read_header
from tideformats.formats.station_tides.columns import STANDARD, Column, lagged_columns, warn_of_ambiguous, without_bias
from tideformats.model.doodson import Doodson
from tideformats.model.sites import Site
from tideformats.model.station_tides import LOCAL, StationTides, looks_like_air
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_label
from tideformats.text.source import PathLike, Source
from tideformats.text.table import check_last_row, is_number, numbers_at, split, to_float

_NUMBER, _GAP = r"([-+]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?)\.?", r'(?:[ \t;,"]+|(?=-))'
_PLACE = re.compile(rf'(?i)lon/lat:?[\s;,"]*{_NUMBER}{_GAP}{_NUMBER}(?:{_GAP}{_NUMBER})?')
_USUAL_ROWS = ("up", "west", "south")
_LARGEST = 0.5  # metres: the largest loading on Earth is a fifth of this


def _is_row(fields: list[str], width: int) -> bool:
    """Of a narrow table, a site named 7090 is no row."""
    numbers = sum(map(is_number, fields))
    return numbers >= 4 or (numbers == len(fields) == width and not (width == 1 and fields[0].isdigit()))


def sniff(source: Source) -> bool:
    if any("$$" in line and COLUMN_ORDER.search(line) for _, line in source.head.lines()):
        return True
    rows = (split(line) for _, line in source.head.content())
    return any(len(row) == len(STANDARD) and all(map(is_number, row)) for row in rows)


def describe(source: Source) -> Facts:
    return read(source, Options()).facts()


def _table(text: Text, width: int) -> list[tuple[int, list[str]]]:
    """The names and rows. Other text may stand before the first site and after END TABLE."""
    lines = [(number, split(line.partition("$$")[0])) for number, line in text.content()]
    rows = [
        index
        for index, (_, fields) in enumerate(lines)
        if _is_row(fields, width) and 2 * sum(map(is_number, fields)) > len(fields)
    ]
    if not rows:
        raise InputError(text.name, f"no rows of {width} numbers were found, one for each wave", "Check the file.")
    if rows[0] == 0:
        raise text.error(lines[0][0], "no site name stands before this row")
    ends = (number for number, line in text.lines() if re.match(r'(?i)[\s"]*\$\$[\s;]*END[\s;]+TABLE', line))
    last = next((number for number in ends if number > lines[rows[-1]][0]), len(text) + 1)
    return [line for line in lines[rows[0] - 1 :] if line[0] < last]


def _site(text: Text, name: str, first: int, last: int) -> Site:
    """With the position that a comment between the name and the rows may give."""
    if place := _PLACE.search(text.span(first, last).decode()):
        lon, lat, height = (to_float(number or "0") for number in place.groups())
        if abs(lon) <= 360 and abs(lat) <= 90 and abs(height) < 1e5:
            return Site(name, lon, lat, height)
        warn(f"{text.name}:{first}: the position of {name} is no longitude, latitude and height, and is left out")
    return Site(name, math.nan, math.nan)


def _blocks(text: Text, header: Header) -> Iterator[tuple[Site, Floats]]:
    """Each site with its ``[amplitude or phase, component, wave]``."""
    width, order = len(header.lines), header.rows.order
    lines = _table(text, width)
    for first in range(0, len(lines), 7):
        (start, name), *block = lines[first : first + 7]
        if _is_row(name, width):
            raise text.error(start, "a site's name is expected here, after six rows")
        for number, fields in block:
            if len(fields) != width:
                cause = f"{len(fields)} fields, where a site has six rows of {width}"
                advice = "Correct the row, or name its waves in the comment COLUMN ORDER."
                raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause, advice)
        if len(block) < 6:
            raise text.cut_short(f"site {' '.join(name)} has {len(block)} of its six rows")
        values = np.empty((2, 3, width))
        for row, (number, fields) in zip(order, block, strict=True):
            values[int(row.is_phase), row.axis] = numbers = numbers_at(text, number, fields)
            if not row.is_phase and not 0 <= numbers.min() <= numbers.max() <= _LARGEST / header.rows.metres:
                raise text.error(number, "these are no amplitudes of displacement in metres")
        yield _site(text, " ".join(name), start, block[0][0]), values
    last_rows = lines[-1:] if width >= 4 else lines[-3:]  # enough numbers to show how many digits they have
    check_last_row(text, [(number, [field]) for number, fields in last_rows for field in fields])


def read(source: Source, options: Options) -> StationTides:
    text = source.text()
    header = read_header(text)
    sites, blocks = zip(*_blocks(text, header), strict=True)
    amplitude, phase = np.array(blocks).transpose(1, 0, 3, 2)
    amplitude = amplitude * header.rows.metres * header.signs
    lag = header.lag_sign * (phase if header.rows.in_radians else np.radians(phase))
    width, air = len(header.lines), header.air_columns
    if air is None:
        air = width * looks_like_air(header.lines, np.sqrt((amplitude**2).sum(axis=(0, 2))))
    columns = [Column(line, index >= width - air) for index, line in enumerate(header.lines)]
    warn_of_ambiguous(header.headings, columns, text.name)
    coefficients = without_bias(np.stack([amplitude * np.cos(lag), amplitude * np.sin(lag)], axis=2), columns, options)
    media = tuple(column.air for column in columns)
    return StationTides(sites, tuple(header.lines), coefficients, None, text.name, header.frame, media, format="blq")


def _header(tides: StationTides, columns: list[Column], rows: list[str]) -> Iterator[str]:
    air = sum(column.air for column in columns)
    tide = "Atmospheric" if air == len(columns) else "Ocean"
    yield from (f"{tide} loading displacement", "")
    yield from (f"COLUMN ORDER:  {'  '.join(column.heading for column in columns).upper()}", "")
    if air < len(columns) and columns != [Column(line) for line in STANDARD]:
        yield from (f"AIR TIDE COLUMNS: last {air}", "")
    yield "ROW ORDER:"
    for quantity in ("AMPLITUDES (m)", "PHASES (degrees)"):
        yield quantity
        yield from (("  RADIAL", "  TANGENTL    NS", "  TANGENTL    EW")[DIRECTIONS[row][0]] for row in rows)
    yield from ("", f"Displacement is positive {rows[0]}, {rows[1]} and {rows[2]}.", "Phases are Greenwich lags.")
    if air:
        yield "The arguments of the air tides S1 and S2 are 15 and 30 degrees for each hour of universal time."
    yield from ("", f"CMC:  {'YES' if tides.frame == 'CM' else 'NO'}  (frame {tides.frame})", "")
    yield from (f"{tide} tide model: {safe_label(tides.description)}", "", "END HEADER", "")


def _directions(rows: str | Iterable[str]) -> list[str]:
    words = [word.lower() for word in (rows.replace(",", " ").split() if isinstance(rows, str) else rows)]
    if not set(words) <= set(DIRECTIONS) or sorted(DIRECTIONS[word][0] for word in words) != [0, 1, 2]:
        raise TideError(f"the rows must be three directions, such as up,west,south or up,north,east, not {rows!r}")
    return words


def write_blq(
    tides: StationTides,
    destination: PathLike,
    *,
    force: bool = False,
    waves: str | Iterable[str | Doodson] | None = None,
    rows: str | Iterable[str] = _USUAL_ROWS,
    **options: Any,
) -> None:
    """Write amplitudes A and Greenwich phase lags G as BLQ, in which a wave is A cos(theta + chi - G).

    That is eq. 7.16 of the IERS Conventions (2010). The usual eleven waves get the format's 0.01 mm and
    0.1 degree, and other tables 0.001 mm and 0.001 degree. In a sum of ocean and air the air tides get
    columns of their own, so that no minor lines are inferred from them.

    Args:
        tides: The displacements of the sites.
        destination: The file to write.
        force: Replace the file if it exists.
        waves: The columns, as names or Doodson numbers, or ``"all"``. Left out: the eleven waves of the
            Onsala service for the ocean, every wave for the air, and its own waves for a table read from BLQ.
        rows: The three positive directions, in the order of the rows.
        options: ``biases`` and ``catalogue``, as in ``Options``.

    Example:
        >>> from synthesis import Site, read_loading, site_loading
        >>> air = site_loading("builtin:bode-biancale", Site("URUM", 87.6, 43.8))
        >>> write_blq(air, "air.blq", waves="S1,S2", rows="up,east,north")
        >>> read_loading("air.blq")
        <SiteTides 'air.blq': 1 site, 2 waves, frame CE>
    """
    if tides.components != LOCAL:
        raise TideError("BLQ holds up, north and east, not the geocentre's x, y and z\n  Write it as .cmc.")
    directions, target = _directions(rows), Destination(destination, force)
    columns, lagged = lagged_columns(tides, waves, destination, Options(**options))
    axes, signs = zip(*(DIRECTIONS[row] for row in directions), strict=True)
    cos, sin = (lagged[..., axes] * signs + 0.0).transpose(2, 0, 3, 1)
    is_usual = columns == [Column(line) for line in STANDARD]
    if not is_usual and not all(column.air for column in columns):
        warn(f"{destination}: most programs take a BLQ file's first columns for the usual eleven waves, and no others")
    if tuple(directions) != _USUAL_ROWS and not all(column.air for column in columns):
        warn(f"{destination}: most programs take a BLQ file's rows for up, west and south, whatever its header says")
    amplitude_format, phase_format = (".5f", "z7.1f") if is_usual else (".6f", "z9.3f")
    names = labels.for_blq([site.name for site in tides.sites])
    with target.text() as stream:
        stream.writelines(f"$$ {line}".rstrip() + "\n" for line in _header(tides, columns, directions))
        for name, site, a, b in zip(names, tides.sites, cos, sin, strict=True):
            place = f"RADI TANG  lon/lat:{site.lon:10.4f}{site.lat:10.4f} {site.height:8.3f}"
            stream.write(f"  {name}\n$$ Computed by tideformats\n$$ Frame {tides.frame}\n")
            stream.write(f"$$ {name + ',':<27}{place if math.isfinite(site.lon) else ''}\n")
            for row in np.hypot(a, b):
                stream.write(" " + "".join(f" {value:{amplitude_format}}".replace(" 0.", " .") for value in row) + "\n")
            for row in np.degrees(np.arctan2(b, a)):
                stream.write(" " + "".join(f"{value:{phase_format}}" for value in row) + "\n")
        stream.write("$$ END TABLE\n")

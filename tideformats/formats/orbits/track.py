"""A track as a table with a header row: epochs, and perhaps positions."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import erfa
import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import TideError, listed, warn
from tideformats.formats.orbits.request import Request, is_same_satellite
from tideformats.model.trajectory import Trajectory
from tideformats.text import dates, epoch_columns
from tideformats.text.columns import Selection, find_header, is_there, no_rows
from tideformats.text.display import Facts
from tideformats.text.header import Header, any_headers, lacking
from tideformats.text.headings import Column, words_of
from tideformats.text.lines import Text
from tideformats.text.pieces import check_size, pieces
from tideformats.text.source import Source
from tideformats.text.table import Table
from tideformats.text.units import metres_in

_CARTESIAN, _GEODETIC = ("x", "y", "z"), ("lon", "lat", "height")
_GRS80 = 2


def sniff(source: Source) -> bool:
    """Free text may name a time too, so the first row must have an epoch."""
    header = find_header(source.head, ["epoch", *_CARTESIAN]) or find_header(source.head, ["epoch"])
    if header is None or not header.fits:
        return False
    try:
        return epoch_columns.are_plainly_there(header, with_positions=header.has(*_CARTESIAN))
    except TideError:
        return False


def describe(source: Source) -> Facts:
    return Trajectory.joined(list(read_pieces(source, Request(frame=None)))).facts()


def _header(text: Text) -> Header:
    header = find_header(text, ["epoch", *_CARTESIAN])
    if header:
        return header
    header = find_header(text, ["epoch"])
    has_axes = any((found := find_header(text, [axis])) and found.fits for axis in _CARTESIAN)
    if has_axes:
        raise lacking(text, ["epoch", *_CARTESIAN], is_there)
    # A line that no row fits may be a title that happens to name a time.
    is_title = header and len(header.columns) > 1 and not header.sample and next(text.content(header.body), None)
    if header is None or is_title:
        if not any_headers(text):
            raise lacking(text, ["epoch", *_CARTESIAN], is_there)
        if header is None:
            raise lacking(text, ["epoch"], is_there)
    return header


def _axes(header: Header, frame: str | None) -> list[Column]:
    """Of a table that has the positions in two frames, those in the one that is asked for."""
    axes = []
    for axis in _CARTESIAN:
        columns = header.having(axis)
        suitable = [column for column in columns if column.frame == (frame or "itrs")]
        axes.append(header.best(axis, suitable or [column for column in columns if not column.frame] or columns))
    return axes


class _Reader:
    def __init__(self, text: Text, request: Request) -> None:
        self.request, self.header = request, _header(text)
        self.selection = Selection(self.header)
        self.selection.take_epochs(request.scale)
        self.frame = self._take_positions()
        self.satellites: dict[str, None] = {}
        for column in self.header.having("satellite")[:1]:
            self.selection.take("satellite", column, str)
        if request.satellite and not self.header.has("satellite"):
            request.satellite_among([""], text.name)

    def _take_positions(self) -> str:
        """Returns their frame."""
        header, selection = self.header, self.selection
        if header.has(*_CARTESIAN):
            columns = _axes(header, self.request.frame)
            for axis, column in zip(_CARTESIAN, columns, strict=True):
                selection.take_numbers(axis, column)
            stated = selection.frame(columns)
            return self.request.frame_for(stated and stated.value, header.text, stated.line if stated else header.line)
        # Heights of satellites are in kilometres as often as in metres, and no value shows which.
        if header.has(*_GEODETIC) and any(map(metres_in, header.best("height").notes)):
            for name in _GEODETIC:
                selection.take_numbers(name, header.best(name))
            return self.request.frame_for("itrs", header.text, header.line)
        if header.has("lon", "lat"):
            advice = "Positions need x, y and z, or lon, lat and a height with its unit, as in height [km]."
            selection.remark(header.line, f"longitude and latitude are not used. {advice}")
        lettered = [column.label for column in header.columns if set(words_of(column.label)) & set(_CARTESIAN)]
        if len(lettered) > 2 and not header.has("ax"):
            selection.remark(header.line, f"not used: {listed(lettered, 3)}. If they are positions, name them x, y, z.")
        return self.request.frame or "itrs"

    def read(self, text: Text, first: int) -> Trajectory:
        table = self.selection.read(text, first)
        if "satellite" in table.frame:
            codes, names = table.labels("satellite")
            self.satellites.update(dict.fromkeys(names))
            if wanted := self.request.satellite:
                table = table.take(np.array([is_same_satellite(name, wanted) for name in names], bool)[codes])
        positions = _positions(table)
        if positions is not None:
            self.request.check_positions(positions, text, table.lines)
        times, selection = np.asarray(table.frame["epoch"]), self.selection
        return Trajectory(times, positions, selection.scale, selection.states_scale, self.frame)

    def warn(self, first: Trajectory) -> None:
        """Epochs that repeat while the position moves suggest a time in a column that we did not know."""
        times, positions = first.times, first.positions
        if positions is not None and not self.satellites:
            moved = (times[1:] == times[:-1]) & (positions[1:] != positions[:-1]).any(axis=1)
            if moved.any() and (unused := [column.label for column in self.selection.unused()]):
                self.selection.remark(
                    self.header.line, f"epochs repeat, and these columns are not used: {listed(unused)}"
                )
        if positions is not None and self.request.is_beyond_the_moon(positions):
            self.selection.remark(self.header.line, "the positions lie beyond the Moon. Are they in metres?")
        self.selection.warn()


def _positions(table: Table) -> Floats | None:
    if "x" in table.frame:
        positions = np.ascontiguousarray(table.floats(*_CARTESIAN).T)
        for row in np.flatnonzero(positions[:, 0] == positions[:, 1]):
            if positions[row, 2] == positions[row, 0] and re.match(r"-?9{4,}\.", f"{positions[row, 0]:f}"):
                raise table.error(int(row), "x, y and z are all nines, which mark a missing position")
        return positions
    if "height" not in table.frame:
        return None
    lon, lat, height = table.floats(*_GEODETIC)
    if not (sound := (np.abs(lon) <= 360) & (np.abs(lat) <= 90) & (np.abs(height) < 1e15)).all():
        raise table.error(int(np.argmin(sound)), "the longitude, the latitude or the height is out of range")
    return np.asarray(erfa.gd2gc(_GRS80, np.radians(lon), np.radians(lat), height))


def _settle_order(selection: Selection, source: Source) -> None:
    """Whether the day or the month comes first may show only far down in the file."""
    parts, header = selection.parts, selection.header
    if parts and not parts.first and any(map(dates.is_order_open, header.sample[0] if header.sample else [])):
        orders = (dates.order_in(piece.data) for piece in pieces(source) if piece.first > 1)
        selection.parts = replace(parts, first=next(filter(None, orders), None))


def read_pieces(source: Source, request: Request) -> Iterator[Trajectory]:
    """One stretch after another, none of them empty."""
    check_size(source)
    texts = pieces(source)
    first = next(texts)
    reader, is_empty = _Reader(first, request), True
    _settle_order(reader.selection, source)
    for text in itertools.chain([first], texts):
        stretch = reader.read(text, max(text.first, reader.header.body))
        if stretch.times.size:
            if is_empty:
                reader.warn(stretch)
            is_empty = False
            yield stretch
    names = list(reader.satellites)
    if is_empty and names:
        request.satellite_among(names, source.name)
    if is_empty:
        raise no_rows(first)
    if len(names) > 1 and not request.satellite:
        warn(f"{source.name}: the rows of all satellites are taken: {listed(names)}. --satellite chooses one.")

"""Petrov's HARPOS format: harmonics with their own arguments, sites, and up, east, north in cos and sin."""

from __future__ import annotations

import math
import re

import erfa
import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, listed, warn
from tideformats.formats.station_tides import labels
from tideformats.formats.station_tides.arguments import harmonic_of
from tideformats.model.sites import Site
from tideformats.model.station_tides import LOCAL, Harmonic, StationTides
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_line
from tideformats.text.source import Source
from tideformats.text.table import numbers_at, split

_SIGNATURE = "HARPOS  Format version of 2002.12.12\n"
_ORDER = [0, 2, 1]  # between up, north, east and up, east, north
_GRS80 = 2
# The labels and the numbers that each kind of record needs.
_RECORDS = {"H": (1, 3), "S": (1, 3), "D": (2, 6)}
_LARGEST = 1.0  # metres: more than any tide of the ground
_FRAME = re.compile(rb"(?i)in\W+the\W+(C[EMF])\W+frame")
_OF_ALL_MASS = re.compile(rb"(?i)with\W+respect\W+to\W+the\W+cent(er|re)\W+of\W+mass\W+of\W+the\W+total\W+Earth")


def sniff(source: Source) -> bool:
    return re.search(rb"(?im)^HARPOS[\s;,]+Format", source.head.data) is not None


def describe(source: Source) -> Facts:
    return read(source).facts()


def _records(text: Text) -> dict[str, dict[tuple[str, ...], tuple[int, Floats]]]:
    records: dict[str, dict[tuple[str, ...], tuple[int, Floats]]] = {kind: {} for kind in _RECORDS}
    signatures = 0
    for number, line in text.content():
        kind, *fields = split(line) or [""]
        kind = kind.upper()
        signatures += kind == "HARPOS"
        if not signatures or kind in ("HARPOS", "A"):  # A is the radius within which a site's values hold.
            continue
        if kind not in _RECORDS or signatures > 1:
            raise text.error(number, "an H, S or D record between the two HARPOS lines is expected")
        names, count = _RECORDS[kind]
        first = next(
            (i for i, field in enumerate(fields) if i >= names and re.match(r"[-+]?[0-9]*[.,][0-9]", field)),
            0,
        )
        if not first or len(fields) - first not in (count, 6):
            cause = f"the {kind} record needs {count} numbers"
            raise text.cut_short(cause) if text.ends_within(number) else text.error(number, cause)
        key = (*fields[: names - 1], " ".join(fields[names - 1 : first]))
        values = numbers_at(text, number, fields[first : first + count])
        earlier, old = records[kind].setdefault(key, (number, values))
        if not np.array_equal(old, values):
            raise text.error(number, f"this record duplicates line {earlier} with conflicting values")
        if earlier != number:
            warn(f"{text.name}:{number}: identical duplicate of line {earlier}, counted once")
    if signatures < 2:
        raise text.cut_short("the closing HARPOS line is missing")
    return records


def read(source: Source) -> StationTides:
    text = source.text()
    records = _records(text)
    if not all(records.values()):
        raise InputError(text.name, "the file lacks its H, S or D records", "Check the file.")
    harmonics = {}
    for (name,), (number, terms) in records["H"].items():
        if (np.abs(terms) > [1e3, 1e-2, 1e-12]).any():
            raise text.error(number, "this is no phase, frequency and acceleration of a tide in radians and seconds")
        harmonics[name] = Harmonic(name, *terms.tolist())
    sites = {}
    for (name,), (number, position) in records["S"].items():
        if not position.any():  # the geocentre, which VLBI lists among its sites
            sites[name] = Site(name, math.nan, math.nan)
            continue
        if not 6e6 < math.hypot(*position) < 7e6:
            raise text.error(number, "this is no position on the Earth in metres")
        sites[name] = Site.at(name, position)
    rows, columns = ({name: i for i, name in enumerate(names)} for names in (sites, harmonics))
    if len(rows) * len(columns) > 20_000_000:
        raise InputError(text.name, "the sites and harmonics exceed the limit of 20,000,000 pairs")
    values = np.zeros((len(rows), len(columns), 2, 3))
    for (harmonic, site), (number, numbers) in records["D"].items():
        if harmonic not in columns or site not in rows:
            raise text.error(number, f"no H record defines {harmonic}, or no S record {site}")
        if np.abs(numbers).max() > _LARGEST:
            raise text.error(number, "these are no displacements in metres")
        values[rows[site], columns[harmonic]] = numbers.reshape(2, 3)[:, _ORDER]
    stated = _FRAME.search(text.data)
    frame = stated[1].decode().upper() if stated else "CM" if _OF_ALL_MASS.search(text.data) else "CE"
    waves = tuple(harmonics.values())
    return StationTides(tuple(sites.values()), waves, values, None, text.name, frame, format="harpos")


def _harmonics(tides: StationTides) -> tuple[list[Harmonic], Floats]:
    """Every line of the admittance as a harmonic, and then the waves that are harmonics already."""
    own = {row: wave for row, wave in enumerate(tides.waves) if isinstance(wave, Harmonic)}
    harmonics, values = list(own.values()), tides.coefficients[:, list(own)]
    if tides.admittance:
        of_lines = np.einsum("wl,swpc->slpc", tides.admittance.matrix, tides.coefficients[:, list(tides.doodson_rows)])
        harmonics = [*map(harmonic_of, tides.admittance.lines), *harmonics]
        values = np.concatenate([of_lines, values], axis=1)
    names = [harmonic.name for harmonic in harmonics]
    names = labels.distinct(names, [re.sub(r"[^A-Za-z0-9_.+-]", "_", name)[:8] or "_" for name in names], 8)
    return [harmonic._replace(name=name) for harmonic, name in zip(harmonics, names, strict=True)], values


def _site_record(label: str, site: Site) -> str:
    position, height = np.zeros(3), 0.0  # the geocentre
    if math.isfinite(site.lon):
        position, height = erfa.gd2gc(_GRS80, math.radians(site.lon), math.radians(site.lat), site.height), site.height
    longitude, latitude = np.degrees(erfa.c2s(position))
    x, y, z = position
    return f"S  {label:<8}  {x:13.4f} {y:13.4f} {z:13.4f}  {latitude:8.4f} {longitude % 360:8.4f} {height:6.1f}\n"


def write(tides: StationTides, destination: Destination) -> None:
    """Doodson waves must come with their admittance. Lines that round to zero at every site are left out."""
    if tides.components != LOCAL:
        raise TideError("HARPOS holds up, east and north, not the geocentre's x, y and z\n  Write it as .cmc.")
    if unplaced := [site.name for site in tides.sites if not math.isfinite(site.lon) and site.name != "GEOCENTR"]:
        raise TideError(f"HARPOS needs the position of {listed(unplaced)}\n  Give the sites with --sites.")
    harmonics, values = _harmonics(tides)
    values = np.round(values, 5)[..., _ORDER] + 0.0
    used = [i for i in range(len(harmonics)) if values[:, i].any()] or [0]
    names = labels.for_harpos([site.name for site in tides.sites])
    with destination.text() as stream:
        stream.write(f"{_SIGNATURE}# Loading in the {tides.frame} frame, by {safe_line(tides.description)}.\n")
        for name, phase, frequency, acceleration in (harmonics[i] for i in used):
            numbers = f"{phase:13.6E}  {frequency:19.12E}  {acceleration:10.3E}".replace("E", "D")
            stream.write(f"H  {name:<8}  {numbers}\n")
        stream.writelines(map(_site_record, names, tides.sites))
        for name, block in zip(names, values, strict=True):
            for i in used:
                cos, sin = (" ".join(f"{value:8.5f}" for value in part) for part in block[i])
                stream.write(f"D  {harmonics[i].name:<8}  {name:<8}   {cos}   {sin}\n")
        stream.write(_SIGNATURE)

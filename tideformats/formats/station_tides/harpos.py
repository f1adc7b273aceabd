"""Petrov's HARPOS format: harmonics with their own arguments, sites, and up, east, north in cos and sin."""

from __future__ import annotations

import math
import re

import erfa
import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import InputError, TideError, warn
from tideformats.model.sites import Site
from tideformats.model.station_tides import Harmonic, StationTides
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
        labels, count = _RECORDS[kind]
        first = next(
            (i for i, field in enumerate(fields) if i >= labels and re.match(r"[-+]?[0-9]*[.,][0-9]", field)),
            0,
        )
        if not first or len(fields) - first not in (count, 6):
            cause = f"the {kind} record needs {count} numbers"
            raise text.cut_short(cause) if number == len(text) else text.error(number, cause)
        key = (*fields[: labels - 1], " ".join(fields[labels - 1 : first]))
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
    harmonics = {name: Harmonic(name, *values.tolist()) for (name,), (_, values) in records["H"].items()}
    sites = {}
    for (name,), (number, position) in records["S"].items():
        if not position.any():  # the geocentre, which VLBI lists among its sites
            sites[name] = Site(name, math.nan, math.nan)
            continue
        if not 6e6 < math.hypot(*position) < 7e6:
            raise text.error(number, "this is no position on the Earth in metres")
        sites[name] = Site(name, *np.degrees(erfa.gc2gd(_GRS80, position)[:2]).tolist())
    rows, columns = ({name: i for i, name in enumerate(names)} for names in (sites, harmonics))
    if len(rows) * len(columns) > 20_000_000:
        raise InputError(text.name, "the sites and harmonics exceed the limit of 20,000,000 pairs")
    values = np.zeros((len(rows), len(columns), 2, 3))
    for (harmonic, site), (number, numbers) in records["D"].items():
        if harmonic not in columns or site not in rows:
            raise text.error(number, f"no H record defines {harmonic}, or no S record {site}")
        values[rows[site], columns[harmonic]] = numbers.reshape(2, 3)[:, _ORDER]
    return StationTides(tuple(sites.values()), tuple(harmonics.values()), values, None, text.name)


def write(tides: StationTides, destination: Destination) -> None:
    """The waves are all ``Harmonic``. Those that round to zero at every site, at 0.01 mm, are left out."""
    labels = [re.sub(r"[^\w.+-]", "_", safe_line(site.name)) for site in tides.sites]
    if max(map(len, labels)) > 8 or len(set(labels)) < len(labels):
        raise TideError("HARPOS needs distinct site names of at most eight characters\n  Shorten them, or write BLQ.")
    if not all(math.isfinite(site.lon) or site.name == "GEOCENTR" for site in tides.sites):
        raise TideError("HARPOS needs the position of every site")
    harmonics = [wave for wave in tides.waves if isinstance(wave, Harmonic)]
    values = np.round(tides.coefficients, 5)[..., _ORDER] + 0.0
    used = [i for i in range(len(harmonics)) if values[:, i].any()] or [0]
    with destination.text() as stream:
        stream.write(f"{_SIGNATURE}# Loading by {safe_line(tides.description)}, in the {tides.frame} frame.\n")
        for name, phase, frequency, acceleration in (harmonics[i] for i in used):
            numbers = f"{phase:13.6E}  {frequency:19.12E}  {acceleration:10.3E}".replace("E", "D")
            stream.write(f"H  {name:<8}  {numbers}\n")
        for label, site in zip(labels, tides.sites, strict=True):
            x, y, z = erfa.gd2gc(_GRS80, *np.radians(site[1:]), 0.0) if math.isfinite(site.lon) else (0.0, 0.0, 0.0)
            longitude, latitude = np.degrees(erfa.c2s([x, y, z]))
            stream.write(
                f"S  {label:<8}  {x:13.4f} {y:13.4f} {z:13.4f}  {latitude:8.4f} {longitude % 360:8.4f}    0.0\n"
            )
        for label, block in zip(labels, values, strict=True):
            for i in used:
                cos, sin = (" ".join(f"{value:8.5f}" for value in part) for part in block[i])
                stream.write(f"D  {harmonics[i].name:<8}  {label:<8}   {cos}   {sin}\n")
        stream.write(_SIGNATURE)

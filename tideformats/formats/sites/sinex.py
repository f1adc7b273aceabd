"""SINEX 2.02, the IERS's format for station coordinates: positions, velocities and eccentricities."""

from __future__ import annotations

import re

import numpy as np

from tideformats.errors import InputError, listed, warn
from tideformats.model.sites import NEAR_THE_GROUND, Site
from tideformats.model.solutions import Eccentricity, Solution, Stations
from tideformats.text.angles import degrees_of
from tideformats.text.display import Facts
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import number_at

_BLOCKS = ("SOLUTION/ESTIMATE", "SOLUTION/APRIORI", "SOLUTION/EPOCHS", "SITE/ECCENTRICITY", "SITE/ID")
_POSITION, _VELOCITY = ("STAX", "STAY", "STAZ"), ("VELX", "VELY", "VELZ")
_UNITS = {**dict.fromkeys(_POSITION, ("m",)), **dict.fromkeys(_VELOCITY, ("m/y", "m/yr"))}
_TIME = re.compile(r"([0-9]{2}|[0-9]{4}):([0-9]{3}):([0-9]{5})")
#: The end of a row of SITE/ID, from its column 44. Some writers put the minus sign on each part of an angle.
_SEXAGESIMAL = r"-?[0-9]{1,3}[- ]+[0-9]{1,2}[- ]+[0-9]{0,2}\.[0-9]+"
_ROUGH_PLACE = re.compile(rf"\s*(?P<lon>{_SEXAGESIMAL})\s*(?P<lat>{_SEXAGESIMAL})\s*(?P<height>-?[0-9]*\.[0-9]+)")
_EARLIEST, _LATEST = np.datetime64("1700-01-01", "s"), np.datetime64("2250-01-01", "s")
_FASTEST = 1000.0  # metres a year, which even a station on an ice stream stays below

_Rows = list[tuple[int, str]]
#: A solution is known by its site code, point code and number.
_Key = tuple[str, ...]


def sniff(source: Source) -> bool:
    return len(source.head) > 0 and source.head.line(1).startswith("%=SNX")


def _blocks(text: Text) -> dict[str, _Rows]:
    """The rows of the blocks that we use."""
    blocks: dict[str, _Rows] = {name: [] for name in _BLOCKS}
    inside = ""
    for number, line in text.lines(2):
        if line.startswith("*") or not line.strip():
            continue
        title = line[1:].strip().partition(" ")[0].upper()
        if line.startswith(("+", "%ENDSNX")) and inside in blocks:
            raise text.error(number, f"the block {inside} is not closed", "Fetch the file again.")
        if line.startswith("%ENDSNX"):
            if extra := next((after for after, rest in text.lines(number + 1) if rest.startswith("%=SNX")), None):
                raise text.error(extra, "another solution begins here", "Give one SINEX file at a time.")
            return blocks
        if line.startswith("+"):
            inside = title
        elif line.startswith("-") and (title in blocks or inside in blocks):
            if title != inside:
                raise text.error(number, "this line closes a block that is not open", "Fetch the file again.")
            inside = ""
        elif inside in blocks:
            blocks[inside].append((number, line))
    raise text.cut_short("its last line, %ENDSNX, is missing")


def _fields(text: Text, number: int, line: str, count: int) -> list[str]:
    fields = re.sub(r"(?<=[0-9])-(?=[0-9]*\.)", " -", line).split()  # Wide numbers touch.
    if len(fields) < count:
        raise text.error(number, f"{len(fields)} fields, where {count} are expected")
    return fields


def _time(text: Text, number: int, field: str, if_open: np.datetime64 | None = None) -> np.datetime64:
    """Year, day of the year and second of the day. All zeros leave the end of an interval open."""
    found = _TIME.fullmatch(field)
    year, day, second = map(int, found.groups()) if found else (0, 999, 0)
    if (year, day, second) == (0, 0, 0) and if_open is not None:
        return if_open
    if day > 366 or second > 86_400 or (year, day) == (0, 0):
        raise text.error(number, f"{field!r} is no epoch of SINEX, such as 10:001:00000")
    if year < 100:
        year += 2000 if year <= 50 else 1900
    return np.datetime64(f"{year:04d}-01-01", "s") + np.timedelta64((day - 1) * 86_400 + second, "s")


def _interval(text: Text, number: int, fields: list[str]) -> tuple[np.datetime64, np.datetime64]:
    return _time(text, number, fields[4], _EARLIEST), _time(text, number, fields[5], _LATEST)


def _parameters(text: Text, rows: _Rows) -> dict[_Key, dict[str, tuple[int, str, float]]]:
    """The line, epoch and value of each coordinate and velocity of each solution."""
    found: dict[_Key, dict[str, tuple[int, str, float]]] = {}
    for number, line in rows:
        kind = _fields(text, number, line, 2)[1].upper()
        if kind not in _UNITS:
            continue
        fields = _fields(text, number, line, 9)
        if fields[6].lower() not in _UNITS[kind]:
            raise text.error(number, f"{kind} is in {fields[6]!r}, where {_UNITS[kind][0]} is expected")
        parameter = number, fields[5], number_at(text, number, fields[8], kind)
        earlier = found.setdefault(tuple(fields[2:5]), {}).setdefault(kind, parameter)
        if earlier[1:] != parameter[1:]:
            raise text.error(number, f"this row duplicates line {earlier[0]} with conflicting values")
    return found


def _solutions(text: Text, blocks: dict[str, _Rows]) -> list[Solution]:
    intervals = {}
    for number, line in blocks["SOLUTION/EPOCHS"]:
        fields = _fields(text, number, line, 6)
        intervals[tuple(fields[:3])] = _interval(text, number, fields)
    found = _parameters(text, blocks["SOLUTION/ESTIMATE"]) or _parameters(text, blocks["SOLUTION/APRIORI"])
    solutions = []
    for key, parameters in found.items():
        number = min(line for line, _, _ in parameters.values())
        wanted = _POSITION + (_VELOCITY if set(parameters) & set(_VELOCITY) else ())
        if missing := [kind for kind in wanted if kind not in parameters]:
            raise text.error(number, f"the station {key[0]} lacks {listed(missing)}", "Fetch the file again.")
        epochs = {_time(text, *parameters[kind][:2]) for kind in _POSITION}
        if len(epochs) > 1:
            raise text.error(number, f"the coordinates of {key[0]} refer to different epochs")
        position = np.array([parameters[kind][2] for kind in _POSITION])
        velocity = np.array([parameters[kind][2] if kind in parameters else 0.0 for kind in _VELOCITY])
        if not NEAR_THE_GROUND[0] < np.hypot.reduce(position) < NEAR_THE_GROUND[1]:
            raise text.error(number, f"the station {key[0]} lies far from the Earth's surface")
        if np.abs(velocity).max() > _FASTEST:
            raise text.error(number, f"the station {key[0]} moves by kilometres a year")
        start, end = intervals.get(key, (_EARLIEST, _LATEST))
        solutions.append(Solution(key[0], start, end, epochs.pop(), position, velocity))
    return solutions


def _eccentricity(text: Text, number: int, line: str) -> Eccentricity:
    fields = _fields(text, number, line, 10)
    if fields[6].upper() not in ("UNE", "XYZ"):
        raise text.error(number, f"the axes are {fields[6]!r}, where UNE or XYZ is expected")
    offset = np.array([number_at(text, number, field, "the eccentricity") for field in fields[7:10]])
    return Eccentricity(fields[0], *_interval(text, number, fields), fields[6].upper(), offset)


def read_stations(source: Source) -> Stations:
    text = source.text()
    if not sniff(source):
        raise text.error(1, "this is no SINEX file, whose first line begins with %=SNX", "Check the file.")
    blocks = _blocks(text)
    return Stations(_solutions(text, blocks), [_eccentricity(text, *row) for row in blocks["SITE/ECCENTRICITY"]])


def _rough_degrees(field: str, directions: str) -> float:
    degrees = degrees_of(re.sub(r" \.", " 0.", field.replace("-", " ")).strip(), directions)
    return -degrees if "-" in field else degrees


def _rough_site(line: str) -> Site | None:
    found = _ROUGH_PLACE.match(line, 43)
    if not found:
        return None
    try:
        lon, lat = _rough_degrees(found["lon"], "EW"), _rough_degrees(found["lat"], "NS")
    except ValueError:
        return None
    if abs(lon) > 360 or abs(lat) > 90 or lon == lat == float(found["height"]) == 0:
        return None
    return Site(line[1:5].strip(), lon - 360 * (lon > 180), lat, float(found["height"]))


def _rough_sites(text: Text) -> list[Site]:
    """From SITE/ID, which is all that a list of stations such as the IGS's igs.snx has."""
    rows = _blocks(text)["SITE/ID"]
    sites = {site.name: site for _, line in rows if (site := _rough_site(line))}
    if not sites:
        advice = "Give one with STAX, STAY and STAZ in the block SOLUTION/ESTIMATE."
        raise InputError(text.name, "this SINEX file holds no positions of stations", advice)
    warn(f"{text.name} estimates no positions, so the approximate ones of its block SITE/ID are taken")
    if lacking := {line[1:5].strip(): None for _, line in rows if line[1:5].strip() not in sites}:
        warn(f"{text.name}: SITE/ID gives no sound position of {listed(list(lacking))}, which are left out")
    return list(sites.values())


def read(source: Source, epoch: np.datetime64 | None = None) -> list[Site]:
    """Each station's marker at this epoch, or at the epoch of its latest solution."""
    stations = read_stations(source)
    if not stations.solutions:
        return _rough_sites(source.text())
    return [Site.at(code, stations.position(code, epoch)) for code in stations.codes]


def describe(source: Source) -> Facts:
    stations = read_stations(source)
    return {
        "sites": len(stations.codes),
        "names": listed(stations.codes),
        "solutions": len(stations.solutions),
        "eccentricities": len(stations.eccentricities),
    }

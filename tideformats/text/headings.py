"""What a column's heading says: which quantity it holds, and its unit, time scale and frame."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from tideformats.text import units
from tideformats.text.frames import frame_among, frame_named
from tideformats.text.time_scales import OTHER_SCALES, SCALES, scale_named

#: The spellings of each role, in lower case and without separators. Of several in one header the first counts.
_SPELLINGS = {
    "epoch": "epoch epochs datetime timestamp isotime isodate dateandtime date time t times timetag datum zeit utcg",
    "mjd": "mjd modifiedjuliandate modifiedjulianday modjuliandate mjday mjdint",
    "jd": "jd juliandate julianday jd1",
    "unix": "unix unixtime posix posixtime unixtimestamp unixepoch",
    "year": "year yyyy yr yy",
    "month": "month mon mo",
    "day": "day dd dom dayofmonth",
    "doy": "doy dayofyear ddd yday yearday",
    "week": "week gpsweek wn wk weeknumber",
    "weekday": "dow dayofweek",
    "hour": "hour hours hh hr hrs",
    "minute": "minute minutes min mins mi",
    "second": "second seconds sec secs ss gpssec gpsseconds mjdsec",
    "sod": "sod secondofday secondsofday secofday secsofday daysec dayseconds secday",
    "sow": "sow tow secondofweek secondsofweek secofweek timeofweek gpssow gpstow weeksec weekseconds",
    "fraction": "fraction frac fod dayfraction fractionofday fracday dayfrac mjdfrac jdfrac jd2 fr",
    "subsecond": "millisecond milliseconds ms msec microsecond microseconds us usec nanosecond nanoseconds nsec",
    "clock": "timeofday hms hhmmss hhmm uhrzeit ut tod",
    "x": "x rx px",
    "y": "y ry py",
    "z": "z rz pz",
    "lon": "lon longitude long lng",
    "lat": "lat latitude",
    "height": "height ellipsoidalheight ellheight hgt hell ht h altitude alt elevation elev",
    "east_west": "ew we eastwest lonew longitudeew lonhem lonhemi lonhemisphere longitudehemisphere londir lonref",
    "north_south": "ns sn northsouth latns latitudens lathem lathemi lathemisphere latitudehemisphere latdir latref",
    "hemisphere": "hemisphere hemi hem",
    "name": (
        "site station name stationname sitename sitecode stationcode code siteid stationid marker markername "
        "sta stn stat gauge benchmark label location place point id monument domes city stationno stationnumber"
    ),
    "satellite": "satellite sat prn sv satid satelliteid satname satellitename spacecraft",
    "scale": "timescale timesystem timesys scale timezone tz",
    "frame": "frame referenceframe refframe coordinatesystem crs",
    "unit": "unit units",
    "n": "n degree l deg",
    "m": "m order ord",
    "c": "c cnm clm dc dcnm dclm deltac deltacnm delc cbar cbarnm cnmbar \u03b4c \u03b4cnm",
    "s": "s snm slm ds dsnm dslm deltas deltasnm dels sbar sbarnm snmbar \u03b4s \u03b4snm",
    **{f"a{x}": f"a{x} acc{x} accel{x} acceleration{x} {x}acc {x}accel {x}acceleration" for x in "xyz"},
}
_ROLES = {
    spelling: (role, rank) for role, spellings in _SPELLINGS.items() for rank, spelling in enumerate(spellings.split())
}
#: A letter or two that mean a part of the date only after the part before it, as in YYYY MM DD hh mm ss.
_AFTER = {
    "month": (("mm", "m"), ("year", "day")),
    "day": (("d",), ("month",)),
    "hour": (("h",), ("day", "doy")),
    "minute": (("mm", "m", "mn"), ("hour",)),
    "second": (("s",), ("minute", "mjd")),
}
_TOGETHER = (("x", "y", "z"), ("ax", "ay", "az"), ("c", "s"), ("lon", "lat"))
#: Names that people write in one word with a unit, a scale or a frame.
_JOINED = ("x", "y", "z", "lon", "lat", "height", "alt", "t", "time", "date", "epoch", "mjd", "jd")

#: Words that change nothing in the meaning of a column.
_FILLERS = (
    *("in", "pos", "position", "coord", "coordinate", "geodetic", "ellipsoidal", "decimal", "dec", "approx"),
    *("sat", "sc", "site", "station", "iso", "8601", "iso8601", "ut", "dms", "text", "string", "none", "-", "1", ""),
    *("iso-ymd", "positive"),
)
COMPASS = {"e": "E", "east": "E", "w": "W", "west": "W", "n": "N", "north": "N", "s": "S", "south": "S"}
COUNTS = ("mjd", "jd", "unix")
_STK_COUNTS = {"jdate": "jd", "modjdate": "mjd"}
#: GMAT's reports state no units. They are in kilometres, and their "ModJulian" is not the usual MJD.
_GMAT_TIME = re.compile(r"\w+\.(?P<scale>UTC|TAI|TT|TDB|A1)(?P<form>Gregorian|ModJulian)")
_GMAT_AXIS = re.compile(r"\w+\.(?P<frame>Earth(?:Fixed|MJ2000Eq|ICRF))\.(?P<axis>[XYZ])")
_GMAT_DAYS = "days since 1941-01-05t12:00:00"
_BRACKETS = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_WORD = re.compile("[^\\W_]+|\u00b0")
_RANGE = re.compile("(?:0|-180|-90) ?(?:-|to|\\.\\.+) ?\\+?(?:90|180|360)\u00b0?")
DATE_PATTERN = re.compile(r"(?=.*(?:yy|dd|hh))[-ymdhsftz:./_ ]+")
SINCE = re.compile(r"(?P<unit>[a-z]+) (?:since|past|from|after) (?P<origin>.+)")


@dataclass(frozen=True)
class Column:
    place: int
    #: As the header has it.
    label: str
    #: One of the roles above, or else the heading's own words.
    role: str
    #: 0 for the role's best spelling.
    rank: int
    #: The heading without its notes, in lower case.
    spelling: str
    #: What stands beside the name, or in a row of units: units, a time scale, a frame, and what we cannot read.
    notes: tuple[str, ...]

    @property
    def scale(self) -> str | None:
        return next(filter(None, map(scale_named, self.notes)), None)

    @property
    def frame(self) -> str | None:
        return frame_among(self.notes)


def words_of(label: str) -> list[str]:
    """In lower case. StationName is two."""
    return _WORD.findall(re.sub("(?<=[a-z])(?=[A-Z])", " ", label).lower())


def is_unit(word: str) -> bool:
    return any(factor(word) for factor in (units.metres_in, units.degrees_in, units.seconds_in, units.acceleration_in))


def _is_note(word: str) -> bool:
    named = word in (*_FILLERS, *COMPASS, *COUNTS, *OTHER_SCALES, "s2", "2", "nm", "um")
    return named or is_unit(word) or bool(scale_named(word) or frame_named(word))


def notes_in(remark: str) -> tuple[str, ...]:
    """Of the text in a heading's brackets, or in a row of units."""
    remark = " ".join(remark.lower().strip(" ()[]{}<>").split())
    if _RANGE.fullmatch(remark):
        return ()
    remark = _STK_COUNTS.get(remark, remark)
    if _is_note(remark) or DATE_PATTERN.fullmatch(remark) or SINCE.fullmatch(remark):
        words = [remark]
    elif parts := re.fullmatch("(\u00b0|deg|degrees?)[ _]?([ewns])", remark):
        words = list(parts.groups())
    elif re.search("[,;]", remark):
        words = [note for part in re.split("[,;]", remark) for note in notes_in(part)]
    else:
        words = re.split("[ _]", remark)
    return tuple(word for word in words if word not in _FILLERS)


def _parted(word: str) -> list[str]:
    """xecef and gpstime are two words each."""
    if word not in _ROLES and not _is_note(word):
        for cut in range(1, min(len(word), 12)):
            for name, note in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
                is_telling = (len(note) > 2 or note in ("km", "tt", "ut")) and note not in COMPASS
                if name in _JOINED and is_telling and _is_note(note):
                    return [word[:cut], word[cut:]]
    return [word]


def _name_and_notes(words: list[str]) -> tuple[str, list[str]]:
    """The longest run of words that spells a role, if all the others are notes."""
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            name, others = "".join(words[start : start + length]), words[:start] + words[start + length :]
            if name in _ROLES and all(map(_is_note, others)) and not (name in COMPASS and others):
                return name, others
    if words and words[0] in (*SCALES, "gpst") and all(map(_is_note, words)):
        return "time", words
    end = len(words)
    while end > 1 and _is_note(words[end - 1]):
        end -= 1
    return "".join(words[:end]), words[end:]


@lru_cache(maxsize=1024)
def _read(label: str) -> tuple[str, tuple[str, ...]]:
    """The spelling and the notes."""
    if found := _GMAT_TIME.fullmatch(label):
        scale = found["scale"].lower()
        return "time", (scale,) if found["form"] == "Gregorian" else (scale, _GMAT_DAYS)
    if found := _GMAT_AXIS.fullmatch(label):
        return found["axis"].lower(), ("km", found["frame"].lower().removeprefix("earth"))
    bare = _BRACKETS.sub(" ", label)
    remarks = _BRACKETS.findall(label)
    if SINCE.fullmatch(bare.strip().lower()):
        bare, remarks = "time", [bare, *remarks]
    words = [part for word in words_of(bare)[:8] for part in _parted(word)]
    name, others = _name_and_notes(words)
    if name.startswith("gps") or name == "utcg":
        others = [*others, name[:3]]
    notes = [word for word in others if word not in _FILLERS]
    return name, (*notes, *(note for remark in remarks for note in notes_in(remark)))


def columns_of(labels: list[str]) -> list[Column]:
    columns: list[Column] = []
    for place, label in enumerate(labels):
        spelling, notes = _read(label[:200])
        role, rank = _ROLES.get(spelling, (spelling, 0))
        for part, (spellings, before) in _AFTER.items():
            if spelling in spellings and columns and columns[-1].role in before:
                role = part
        if spelling == "h" and _read("".join(labels[place + 1 : place + 2])[:200])[0] in ("m", "mm", "min"):
            role = "hour"
        columns.append(Column(place, label, role, rank, spelling, notes))
    return _with_shared_units(columns)


def _with_shared_units(columns: list[Column]) -> list[Column]:
    """In "x y z [km]" the unit is that of all three."""
    for roles in _TOGETHER:
        group = [column for column in columns if column.role in roles]
        noted = [column for column in group if column.notes]
        if len(group) == len(roles) and len(noted) == 1:
            shared = tuple(note for note in noted[0].notes if note not in COMPASS or "lon" not in roles)
            columns = [replace(c, notes=shared) if c in group and not c.notes else c for c in columns]
    return columns


def role_of(name: str) -> str:
    """Of a column that a reader asks for by its usual name."""
    return columns_of([name])[0].role

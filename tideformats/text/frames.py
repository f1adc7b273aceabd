"""The names that files give to reference frames."""

from __future__ import annotations

import re

_EARTH_FIXED = re.compile(
    r"(?:itr[fs]?|ig[sbc]|slrf?|wgs|grs|etr[fs]|nad|gda|dpod|pz|ecf|ecef|ecr|trf|trs|efg|(?:earth)?fixed|terrestrial)"
    r"[0-9]*"
)
#: The mean equator of J2000 is 0.02 arcseconds from the GCRS, which no tide can tell.
_INERTIAL = re.compile(
    r"(?:[gi]cr[fs]|eci|crf|j2k|j2000|eme2k|eme00|eme2000|(?:earth)?mj2000eq|inert|inertial|celestial)[0-9]?"
)
#: Inertial too, but turned against the GCRS by precession.
OF_DATE = ("tod", "mod", "teme", "cirs", "tete", "b1950", "m50")
_SHORT_NAMES = {"trueofdate": "tod", "meanofdate": "mod", "temeofdate": "teme"}


def frame_named(name: str) -> str | None:
    """itrs for any Earth-fixed frame, gcrs for the inertial one, another inertial frame's own name, or None."""
    name = re.sub("[-_ ]", "", name.lower())
    if _EARTH_FIXED.fullmatch(name):
        return "itrs"
    if _INERTIAL.fullmatch(name):
        return "gcrs"
    return name if name in OF_DATE else _SHORT_NAMES.get(name)


def frame_among(words: list[str] | tuple[str, ...]) -> str | None:
    """The frame that these words name. In "ECI (TEME)" the second is the one that counts."""
    frames = [frame for word in words if (frame := frame_named(word))]
    return next((frame for frame in frames if frame in OF_DATE), frames[0] if frames else None)

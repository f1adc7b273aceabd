"""Darwin's names of the waves. A name is a label: only a Doodson number identifies a wave."""

from __future__ import annotations

from tideformats.errors import TideError
from tideformats.model.doodson import NUMBER, Doodson

# Number, preferred name, aliases. A name that stands twice has two meanings among the models.
# A prime marks a wave of the degree-3 potential, as in GOT5.6.
_TABLE = """
055.565 Om1 omega1 node lp; 055.575 Om2 omega2; 056.554 Sa; 056.555 Sa; 057.555 Ssa; 058.554 Sta;
063.655 Msm; 065.455 Mm; 065.555 d3Mm; 073.555 Msf; 075.555 Mf; 083.655 Mstm mst; 085.455 Mtm mt;
093.555 Msqm msq; 095.355 Mqm mq; 117.655 Alp1 alpha1; 125.755 2Q1; 127.555 Sig1 sigma1 sgm; 135.555 d3Q1;
135.655 Q1; 137.455 Rho1 ro1; 145.555 O1; 145.655 d3O1; 147.555 Tau1 mp1; 153.655 Beta1 bet1;
155.555 d3M1 m1 m1'; 155.655 M1 no1; 157.455 Chi1; 162.556 Pi1; 163.555 P1; 164.555 S1; 164.556 S1; 165.555 K1;
166.554 Psi1; 167.555 Phi1 fi1; 173.655 Tet1 theta1 the1; 175.455 J1; 175.555 d3J1; 183.555 SO1;
185.555 OO1; 195.455 Ups1 nu1 kq1 v1; 225.855 3N2; 227.655 Eps2 e2 ep2 epsilon2 mns2; 235.655 d32N2;
235.755 2N2 2n; 237.555 Mu2 mi2; 245.555 d3N2 n2'; 245.655 N2; 247.455 Nu2 ni2; 253.755 Gam2 gamma2;
254.556 Alp2 alpha2 alf2; 255.555 M2; 255.655 d3M2; 256.554 Bet2 beta2; 257.555 MKS2 delta2 del2 dlt2;
263.655 La2 lambda2 lam2 lda2 lmb2; 265.455 L2; 265.555 d3L2 l2'; 271.557 2T2; 272.556 T2; 273.555 S2; 274.554 R2;
275.555 K2; 283.455 MSN2; 283.655 Ksi2 zeta2 zet2; 285.455 Eta2 kj2; 291.555 2SM2; 345.555 MO3 2mk3;
345.655 d3MN3; 355.555 M3 d3m3; 363.555 SO3; 365.555 MK3; 375.555 d3MK3; 381.555 T3; 382.555 S3; 383.555 R3 sk3;
435.755 N4; 445.655 MN4; 455.555 M4; 463.655 SN4; 473.555 MS4; 475.555 MK4; 491.555 S4; 493.555 SK4; 5A0.555 S5;
645.655 2MN6; 655.555 M6; 663.655 MSN6; 673.555 2MS6; 675.555 2MK6; 693.555 MSK6; 6BZ.555 S6; 855.555 M8
"""

#: Shallow water makes compound waves, whose argument is the sum of these waves' arguments.
_PARENTS = {
    "MKS2": "M2 K2 -S2",
    "MSN2": "M2 S2 -N2",
    "2SM2": "S2 S2 -M2",
    "MO3": "M2 O1",
    "2MK3": "M2 M2 -K1",
    "SO3": "S2 O1",
    "MK3": "M2 K1",
    "SK3": "S2 K1",
    "N4": "N2 N2",
    "MN4": "M2 N2",
    "M4": "M2 M2",
    "SN4": "S2 N2",
    "MS4": "M2 S2",
    "MK4": "M2 K2",
    "SK4": "S2 K2",
    "2MN6": "M2 M2 N2",
    "M6": "M2 M2 M2",
    "MSN6": "M2 S2 N2",
    "2MS6": "M2 M2 S2",
    "2MK6": "M2 M2 K2",
    "MSK6": "M2 S2 K2",
    "M8": "M2 M2 M2 M2",
}
# These share a line with a wave of another origin, and so of other nodal factors. They keep their own names.
_SECOND_WAVES = {"2mk3": "2MK3", "2mk": "2MK3", "sk3": "SK3"} | dict.fromkeys(
    ("delta2", "del2", "dlt2", "del", "dlt"), "Delta2"
)

_NAMES: dict[Doodson, str] = {}
_MEANINGS: dict[str, list[Doodson]] = {}
for _entry in _TABLE.split(";"):
    _number, *_labels = _entry.split()
    _NAMES[Doodson.parse(_number)] = _labels[0]
    for _label in _labels:
        _MEANINGS.setdefault(_label.lower(), []).append(Doodson.parse(_number))


def name_of(line: Doodson, spelling: str = "") -> str:
    """The usual name, or an empty string. ``spelling`` tells apart two waves of one line, as SK3 from R3."""
    if spelling.lower() in _SECOND_WAVES and line in meanings(spelling):
        return _SECOND_WAVES[spelling.lower()]
    return _NAMES.get(line, "")


def parents(line: Doodson, spelling: str = "") -> list[tuple[int, Doodson]]:
    """The waves that make a compound wave, each with its sign. Empty for any other wave.

    >>> [(sign, name_of(wave)) for sign, wave in parents(resolve("MKS2"))]
    [(1, 'M2'), (1, 'K2'), (-1, 'S2')]
    """
    words = _PARENTS.get(name_of(line, spelling), "").split()
    return [(-1 if word.startswith("-") else 1, resolve(word.removeprefix("-"))) for word in words]


def describe(line: Doodson) -> str:
    """'M2 (255.555)', for messages."""
    return f"{_NAMES[line]} ({line})" if line in _NAMES else str(line)


def is_name(word: str) -> bool:
    """Whether a word is a wave's whole name."""
    return word.lower() in _MEANINGS


def meanings(name: str) -> list[Doodson]:
    """The waves that a name may stand for. Files cut names to three letters, so those count too."""
    key = name.lower()
    if key in _MEANINGS:
        return list(_MEANINGS[key])
    if len(key) != 3:
        return []
    return sorted({line for label, lines in _MEANINGS.items() if label[:3] == key for line in lines})


def resolve(wave: str | Doodson, among: list[Doodson] | None = None) -> Doodson:
    """The wave that a number or a name stands for, if there is just one (of those in ``among``).

    >>> str(resolve("lambda2"))
    '263.655'
    """
    if not isinstance(wave, str):
        return Doodson.of(wave)
    if NUMBER.fullmatch(wave):
        return Doodson.parse(wave)
    found = meanings(wave)
    if among is not None and any(line in among for line in found):
        found = [line for line in found if line in among]
    if not found:
        raise TideError(f"unknown wave {wave!r}: give its Doodson number, such as 255.555")
    if len(found) > 1:
        raise TideError(f"{wave!r} may mean {' or '.join(map(str, found))}: give the Doodson number")
    return found[0]


#: Sa and S1 are each defined with or without the solar perigee, by model.
TWINS = {a: b for name in ("sa", "s1") for a, b in (_MEANINGS[name], _MEANINGS[name][::-1])}

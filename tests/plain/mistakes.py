"""Each mistake that the plain program can make: the identifier that it must get, and where it applies."""

from itertools import combinations

FORMATS = ("iers-stokes", "fes-heights", "schwiderski", "icgem-matrix")
HEIGHTS, TWO_WAY = ("fes-heights", "schwiderski"), ("iers-stokes", "fes-heights")

MISTAKES = {
    "bias-omitted": ("bias-omitted", HEIGHTS),
    "bias-reversed": ("bias-reversed", HEIGHTS),
    "bias-twice": ("bias-applied-twice", FORMATS),
    "bias-positive": ("bias-ignores-sign", HEIGHTS),
    "bias-negative": ("bias-ignores-sign", HEIGHTS),
    "unit-10": ("unit-scale", FORMATS),
    "unit-cm": ("unit-scale", FORMATS),
    "unnormalised": ("normalisation", FORMATS),
    "schmidt": ("normalisation", FORMATS),
    "orthonormal": ("normalisation", FORMATS),
    "condon-shortley": ("condon-shortley", FORMATS),
    "retrograde-dropped": ("retrograde-dropped", TWO_WAY),
    "retrograde-swapped": ("retrograde-swapped", TWO_WAY),
    # Where a format has + and - columns, this is the very same function as retrograde-swapped.
    "s-negated": ("sine-sign", ("schwiderski", "icgem-matrix")),
    "backwards": ("sine-sign", FORMATS),
    "zonal-doubled": ("zonal-factor", FORMATS),
    "zonal-halved": ("zonal-factor", FORMATS),
    "load-omitted": ("load-factor", HEIGHTS),
    "load-shifted": ("load-factor", HEIGHTS),
    "load-twice": ("load-factor", FORMATS),
    "clock-tt": ("time-scale", FORMATS),
    "clock-tai": ("time-scale", FORMATS),
    "clock-gps": ("time-scale", FORMATS),
    "clock-18": ("time-scale", FORMATS),
    "clock-noon": ("time-scale", FORMATS),
    "no-pi": ("sidereal-pi", FORMATS),
    "by-name": ("wave-identity", FORMATS),
    "by-other-name": ("wave-identity", FORMATS),
    "without-k2": ("wave-missing", FORMATS),
    "degree-4": ("truncation", FORMATS),
    "degree-50": ("truncation", ("iers-stokes", "fes-heights", "icgem-matrix")),
    "order-3": ("truncation", FORMATS),
    "admittance-missing": ("admittance-missing", ("icgem-matrix",)),
    "nodal": ("nodal-twice", FORMATS),
    "odd-o1": ("unexplained", FORMATS),
}


def singles():
    return [(format, name) for name, (_, formats) in MISTAKES.items() for format in formats]


def pairs():
    """The first way of making each named mistake, two at a time. A program has only one rule for the bias."""
    found = []
    for format in FORMATS:
        ways = {}
        for name, (id, formats) in MISTAKES.items():
            if format in formats and id != "unexplained":
                ways.setdefault(id, name)
        both = combinations(ways.values(), 2)
        found += [(format, a, b) for a, b in both if not (a.startswith("bias") and b.startswith("bias"))]
    return found

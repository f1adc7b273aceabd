"""From a behaviour to findings: identifier, severity, waves, message and the equation broken."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from conformance.diagnosis.behaviour import CORRECT, Behaviour
from conformance.findings import Finding, Severity
from tideformats.arrays import Floats
from tideformats.errors import listed
from tideformats.limits import DEGREE
from tideformats.model.doodson import Doodson
from tideformats.model.names import TWINS, describe

#: A finding, and the fields of the behaviour that it is about.
Worded = tuple[Finding, tuple[str, ...]]

_BIASES = {
    "omitted": ("bias-omitted", "The Doodson-Warburg bias chi is not applied, although the file's phases lack it."),
    "reversed": ("bias-reversed", "The waves are turned by -chi in place of +chi."),
    "undone": ("bias-reversed", "The waves are turned by -chi, although the file needs no bias at all."),
    "twice": ("bias-applied-twice", "The bias chi is applied to numbers that have absorbed it already."),
    "positive": ("bias-ignores-sign", "The column H > 0 of Table 6.6 is used for every wave."),
    "negative": ("bias-ignores-sign", "The column H < 0 of Table 6.6 is used for every wave."),
}
_NORMALISATIONS = {
    ("unnormalised", 1): "Fully normalised coefficients are taken for unnormalised ones, and normalised again.",
    ("unnormalised", -1): "Unnormalised coefficients are taken for fully normalised (4 pi) ones, or are the output.",
    ("schmidt", 1): "Fully normalised coefficients are taken for Schmidt ones: a factor 1 / sqrt(2n + 1).",
    ("schmidt", -1): "Schmidt coefficients stand in place of fully normalised ones: a factor sqrt(2n + 1).",
    ("no-delta", 1): "The normalisation lacks its 2 - delta: terms with m > 0 are sqrt(2) too large.",
    ("no-delta", -1): "The normalisation has its 2 - delta twice: terms with m > 0 are sqrt(2) too small.",
}
_UNITS = {
    10.0: "as from the header 1e-12",
    0.1: "as from the header 1e-12",
    100.0: "cm taken for m",
    0.01: "m taken for cm",
    -1.0: "every sign is reversed",
}
#: Identifier, severity, message and equation of the departures that are simply there or not.
_PLAIN: dict[str, tuple[str, Severity, str, str]] = {
    "prograde_only": ("retrograde-dropped", "error", "The retrograde terms (the - columns) are ignored.", "eq. 6.15"),
    "condon_shortley": ("condon-shortley", "error", "Odd orders have the wrong sign: a factor (-1)^m.", "eq. 6.2"),
    "sidereal_from_utc": (
        "sidereal-from-utc",
        "note",
        "Sidereal time is taken from UTC, not UT1, as in GROOPS. That is up to 1.3e-4 of a semidiurnal wave.",
        "eq. 5.32",
    ),
    "without_step_2": (
        "step-2-missing",
        "error",
        "The solid Earth tide lacks step 2, the corrections for frequency dependence.",
        "eq. 6.8",
    ),
    "elastic": (
        "elastic-earth",
        "note",
        "The solid Earth tide uses the other column of Love numbers, elastic or anelastic.",
        "Table 6.3",
    ),
    "daily_pole": ("daily-pole", "note", "The pole lacks its diurnal and semidiurnal motion.", "Table 8.2"),
}


def _clock(b: Behaviour, leaps: Floats) -> Iterator[Finding]:
    leap = float(np.mean(leaps))
    sidereal, slow = (offset + b.clock[2] * leap for offset in b.clock[:2])
    if abs(sidereal) < 0.5 and abs(slow) < 10:
        return
    offset = sidereal if abs(sidereal) >= 0.5 else slow
    known = [
        (ahead + sign * each, f"{one} taken for {other}" if sign > 0 else f"{other} taken for {one}")
        for each in dict.fromkeys((leap, *np.unique(leaps).tolist(), 37.0))
        for sign in (1, -1)
        for ahead, one, other in ((32.184 * sign, "TT", "UTC"), (0, "TAI", "UTC"), (-19 * sign, "GPS time", "UTC"))
    ]
    constant = ((32.184, "TT", "TAI"), (19, "TAI", "GPS time"), (51.184, "TT", "GPS time"))
    known += [
        (s * value, f"{a} taken for {z}" if s > 0 else f"{z} taken for {a}")
        for value, a, z in constant
        for s in (1, -1)
    ]
    known += [(s * 43_200, "JD taken for MJD, or noon for midnight") for s in (1, -1)]
    known += [(3600 * round(offset / 3600) or math.inf, "a local time taken for UTC")]
    value, name = min(known, key=lambda entry: abs(entry[0] - offset))
    what = (
        "The clock is"
        if abs(sidereal - slow) < 10
        else "Sidereal time is"
        if offset == sidereal
        else "The Delaunay arguments are"
    )
    message = f"{what} {abs(offset):.1f} s {'ahead' if offset > 0 else 'behind'}" + " on average" * bool(b.clock[2])
    message += f": {name}." if abs(value - offset) < 1 else "."
    yield Finding("time-scale", "error", (), message, "eq. 5.32, 5.43")


def _of_waves(b: Behaviour, waves: Sequence[Doodson], format: str) -> Iterator[Worded]:
    def turned(only: Behaviour) -> tuple[Doodson, ...]:
        return tuple(line for line in waves if only.turn(line) % 360)

    if b.bias:
        id, message = _BIASES[b.bias]
        yield Finding(id, "error", turned(b.only("bias")), message, "eq. 6.21, Table 6.6"), ("bias",)
    if b.conjugate and format in ("iers-stokes", "fes-heights", "csr"):
        message = "The prograde and retrograde columns (+ and -) are exchanged."
        yield Finding("retrograde-swapped", "error", (), message, "eq. 6.15"), ("conjugate",)
        if not b.backwards:
            message = "Or S(n,m) is negated: that gives the very same numbers as exchanging + and -."
            yield Finding("sine-sign", "note", (), message, "eq. 6.15"), ()
    elif b.conjugate:
        yield Finding("sine-sign", "error", (), "S(n,m) is negated.", "eq. 6.15"), ("conjugate",)
    if b.backwards:
        message = f"The program reverses the {b.backwards}, so that each wave runs backwards in time."
        yield Finding("sine-sign", "error", (), message, "eq. 6.15"), ("backwards",)
    if b.without_pi:
        odd, message = tuple(w for w in waves if w.tau % 2), "tau lacks its pi, so the odd species have the wrong sign."
        yield Finding("sidereal-pi", "error", odd, message, "eq. 6.8: theta_g + pi"), ("without_pi",)
    if b.missing:
        lines = tuple(line for line in waves if line in b.missing)
        yield (
            Finding(
                "wave-missing", "error", lines, f"The result lacks {listed(list(map(describe, lines)))}.", "eq. 6.15"
            ),
            ("missing",),
        )
    if b.twins:
        swaps = " and ".join(f"{describe(line)} runs as {TWINS[line]}" for line in sorted(b.twins))
        message = f"The argument is taken from the wave's name, not its Doodson number: {swaps}."
        yield Finding("wave-identity", "error", tuple(sorted(b.twins)), message, "eq. 6.8"), ("twins",)
    if (lines := tuple(sorted(set(b.turns) - b.twins))) and not b.bias:
        turns = ", ".join(f"{describe(line)} by {90 * b.turns[line]}" for line in lines)
        message = f"The bias differs from ours where Table 6.6 is silent or disputed: {turns} degrees."
        settled = any(line.perihelion for line in lines)  # The table does cover 056.554 and 164.556.
        yield Finding("bias-convention", "error" if settled else "warning", lines, message, "Table 6.6"), ("turns",)
    if b.admittance == "none":
        message = "The main waves are there, but the minor lines of the admittance are absent."
        yield Finding("admittance-missing", "error", (), message, "eq. 6.16"), ("admittance",)
    elif b.admittance:
        message = f"The program infers minor lines by the method {b.admittance}; see --admittance."
        yield Finding("admittance-other", "note", (), message, "eq. 6.16"), ("admittance",)
    if b.nodal_twice:
        message = "Nodal factors are applied although the model holds the nodal lines, which so count twice."
        yield Finding("nodal-twice", "error", (), message, "eq. 6.15, 6.16"), ("nodal_twice",)
    elif b.nodal_alone:
        yield Finding("nodal-factors", "note", (), "The program applies 18.6-year nodal factors."), ("nodal_alone",)


def _of_degrees(b: Behaviour, tolerance: float) -> Iterator[Worded]:
    scale = b.scale
    for power in (1, -1):
        rest = scale / math.sqrt(4 * math.pi) ** power
        if abs(math.log10(abs(rest)) - round(math.log10(abs(rest)))) < 1e-9:
            which = (
                "stand in place of fully normalised ones"
                if power > 0
                else "are expected, where the file's are fully normalised"
            )
            message, scale = f"Orthonormal coefficients {which}: a factor sqrt(4 pi)^{power}.", float(f"{rest:.6g}")
            yield Finding("normalisation", "error", (), message, "eq. 6.2"), ("scale",)
    if scale != 1:
        hint = f" ({_UNITS[scale]})" if scale in _UNITS else ""
        yield (
            Finding("unit-scale", "error", (), f"The result is {scale:.6g} times the right one{hint}.", "eq. 6.21"),
            ("scale",),
        )
    if b.normalisation[1]:
        yield (
            Finding("normalisation", "error", (), _NORMALISATIONS[b.normalisation], "eq. 6.2, 6.3"),
            ("normalisation",),
        )
    if b.zonal != 1:
        message = f"The terms with m = 0 are {'doubled' if b.zonal > 1 else 'halved'}."
        yield Finding("zonal-factor", "error", (), message, "eq. 6.15"), ("zonal",)
    if b.load or b.unloaded:
        how = b.load or f"left out at degree {listed(list(map(str, sorted(b.unloaded))))}"
        yield Finding("load-factor", "error", (), f"The load factor 1 + k' is {how}.", "eq. 6.21"), ("load", "unloaded")
    if (largest := max((abs(gain - 1) for gain in b.by_degree.values()), default=0)) > tolerance:
        message = (
            f"The degrees differ by up to {100 * largest:.2f} %, as with other published Love numbers or constants."
        )
        yield Finding("other-constants", "note", (), message, "eq. 6.21"), ("by_degree",)
    low, high, order = b.extent
    if b.extent != CORRECT.extent:
        parts = [f"degrees below {low}"] * (low > 0) + [f"degrees above {high}"] * (high < DEGREE)
        parts += [f"orders above {order}"] * (order < DEGREE)
        message = f"The {' and '.join(parts)} are absent or zero. If that is meant, give --min-degree or --max-degree."
        yield Finding("truncation", "error", (), message, "eq. 6.1"), ("extent",)


def _of_the_earth(b: Behaviour) -> Iterator[Worded]:
    if b.permanent > 0:
        message = "C20 is off by -4.2e-9: the permanent tide is counted twice, as when a zero-tide field lacks step 3."
        yield Finding("permanent-tide-twice", "error", (), message, "eq. 6.13, 6.14"), ("permanent",)
    if b.permanent < 0:
        message = "C20 lacks the permanent tide. That is right for a zero-tide field only; see --tide-system."
        yield Finding("permanent-tide-missing", "error", (), message, "eq. 6.13, 6.14"), ("permanent",)
    if flipped := [name for name, sign in zip(("m1", "m2"), b.wobble, strict=True) if sign < 0]:
        message = f"The sign of {' and '.join(flipped)} is wrong: m1 = xp - xs and m2 = -(yp - ys)."
        yield Finding("wobble-sign", "error", (), message, "eq. 6.22, 7.24"), ("wobble",)
    if b.mean_pole == "none":
        message = "The mean pole is not subtracted from the pole."
        yield Finding("mean-pole-missing", "error", (), message, "eq. 7.24"), ("mean_pole",)
    elif b.mean_pole:
        yield (
            Finding("other-mean-pole", "note", (), f"The wobble is reckoned from the {b.mean_pole} mean pole."),
            ("mean_pole",),
        )


def worded(b: Behaviour, waves: Sequence[Doodson], format: str, leaps: Floats, tolerance: float) -> list[Worded]:
    found = [*_of_waves(b, waves, format), *_of_degrees(b, tolerance), *_of_the_earth(b)]
    found += [(finding, ("clock",)) for finding in _clock(b, leaps)]
    for name, (id, severity, message, equation) in _PLAIN.items():
        if getattr(b, name):
            found.append((Finding(id, severity, (), message, equation), (name,)))
    return found

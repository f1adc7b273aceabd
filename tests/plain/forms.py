"""Several ways of making each mistake that the kit names from a measurement, as changes to the plain program."""

import math

import numpy as np

from plain.astronomy import J2000, doodson_arguments

DAY = np.timedelta64(1, "D")


def days(utc):
    return (utc - J2000) / DAY


def centuries(utc):
    return days(utc) / 36525


def plus(errors):
    """The change that adds ``errors(arguments, utc)`` to tau, s, h, p, N' and ps."""
    return {"arguments": lambda angles, utc: angles + np.array(errors(angles, utc))}


def sidereal(error):
    return plus(lambda angles, utc: [error(angles, utc), 0, 0, 0, 0, 0])


def shifted(shift):
    """Each epoch is taken for the one ``shift(datetime)`` seconds later."""
    return {"epoch": lambda utc: utc + np.timedelta64(round(1e3 * shift(utc.astype("M8[s]").item())), "ms")}


def rounded_time(rounding):
    """The time passes through ``rounding(days from J2000)``."""
    return {"epoch": lambda utc: J2000 + np.timedelta64(round(float(rounding(days(utc))) * 86_400e3), "ms")}


def gmst(angles):
    return (angles[0] + angles[1] - math.pi) % math.tau


def equation_of_the_equinoxes(angles):
    return math.radians(-17.2 * math.sin(-angles[4]) - 1.32 * math.sin(2 * angles[2])) / 3600 * 0.9175


def sidereal_of_the_day_before_in_march(angles, utc):
    return doodson_arguments(utc - DAY)[:2].sum() - angles[:2].sum() if utc.astype("M8[M]").astype(int) % 12 == 2 else 0


def unreduced(angles, utc):
    """In radians, with all the turns since J2000."""
    steady = np.array([6.0704166, 0.2299715, 0.0172028, 0.0019443, 0.00092422, 8.2e-7]) * days(utc)
    start = doodson_arguments(J2000)
    return angles + math.tau * np.round((start + steady - angles) / math.tau)


def kept_from(threshold, size):
    return {"row": lambda row: row if size(row) >= threshold else [0.0] * len(row)}


def digits(number):
    return [int(digit) for digit in number.replace(".", "")]


#: For each identifier and form: the format, the changes, and words that the message must have.
FORMS = {
    "argument": {
        "node-sign": ("iers-stokes", plus(lambda a, utc: [0, 0, 0, 0, -2 * a[4], 0]), "N' has the wrong sign"),
        "p-rate": ("fes-heights", plus(lambda a, utc: [0, 0, 0, 0.3 * centuries(utc), 0, 0]), "p drifts by +0.17188"),
        "h-offset": ("icgem-matrix", plus(lambda a, utc: [0, 0, 0.01, 0, 0, 0]), "h is +0.57295"),
        "s-is-f": ("iers-stokes", plus(lambda a, utc: np.array([-1, 1, 1, 1, 0, 1]) * a[4]), "argument"),
        "s-rate": ("schwiderski", plus(lambda a, utc: np.array([-1, 1, 0, 0, 0, 0]) * 90 * centuries(utc)), "s drifts"),
        "no-perigee": ("iers-stokes", plus(lambda a, utc: [0, 0, 0, 0, 0, -2 * a[5]]), "ps has the wrong sign"),
    },
    "multipliers": {
        "no-offset": ("iers-stokes", {"multipliers": lambda k, text: tuple(digits(text))}, "(2, 5, 5, 5, 5, 5)"),
        "shifted": ("fes-heights", {"multipliers": lambda k, text: (*k[:3], k[4], k[5], 0)}, "N2"),
        "offset-4": (
            "iers-stokes",
            {"multipliers": lambda k, text: (k[0], k[1], k[2] + 1, *k[3:])},
            "(2, 0, 1, 0, 0, 0)",
        ),
        "one-wave": ("schwiderski", {"multipliers": lambda k, t: (1, -2, 0, -1, 0, 0) if t == "135.655" else k}, "Q1"),
        "unsigned": ("iers-stokes", {"multipliers": lambda k, text: tuple(map(abs, k))}, "O1"),
    },
    "angle-unit": {
        "theta-degrees": ("iers-stokes", {"theta": lambda theta: np.degrees(theta)}, "in degrees, and taken for rad"),
        "radians-again": ("fes-heights", {"theta": lambda theta: np.radians(theta % math.tau)}, "taken for degrees"),
        "gmst-hours": ("icgem-matrix", sidereal(lambda a, utc: gmst(a) * (12 / math.pi - 1)), "in hours"),
        "unreduced": ("iers-stokes", {"arguments": lambda a, utc: np.degrees(unreduced(a, utc))}, "in degrees"),
        "signed": ("iers-stokes", {"arguments": lambda a, utc: np.degrees((a + 1) % math.tau - 1)}, "in degrees"),
    },
    "calendar": {
        "no-leap-day": ("iers-stokes", shifted(lambda t: -86_400 * (t.year % 4 == 0 and t.month > 2)), "from March on"),
        "noon": ("fes-heights", shifted(lambda t: 86_400 * (t.hour >= 12)), "from noon on"),
        "summer-time": ("icgem-matrix", shifted(lambda t: -3600 * (3 < t.month < 11)), "-1 hour"),
        "only-29-february": ("iers-stokes", shifted(lambda t: 86_400 * ((t.month, t.day) == (2, 29))), "29 February"),
        "sidereal-alone": ("iers-stokes", sidereal(sidereal_of_the_day_before_in_march), "in sidereal time alone"),
        "months-from-0": ("iers-stokes", shifted(lambda t: 86_400 * (30 + t.month % 2)), "+30 days"),
        "two-digit-year": ("iers-stokes", shifted(lambda t: 86_400 * 36_525 * (t.year < 2000)), "before 2000"),
    },
    "sidereal-angle": {
        "rotation-angle": ("iers-stokes", sidereal(lambda a, utc: -0.0223603658 * centuries(utc)), "rotation angle"),
        "apparent": ("fes-heights", sidereal(lambda a, utc: equation_of_the_equinoxes(a)), "Apparent"),
        "short-rate": ("icgem-matrix", sidereal(lambda a, utc: math.tau * 9.07e-8 * days(utc)), "drifts by +0.0119"),
        "solar-rate": ("iers-stokes", sidereal(lambda a, utc: -0.0172028 * ((days(utc) + 0.5) % 1)), "solar time"),
    },
    "precision": {
        "single-mjd": ("iers-stokes", rounded_time(lambda d: float(np.float32(d + 51_544.5)) - 51_544.5), "as an MJD"),
        "single-days": ("fes-heights", rounded_time(np.float32), "too few digits"),
        "minutes": ("icgem-matrix", rounded_time(lambda d: math.floor(d * 1440 + 1e-6) / 1440), "whole minutes"),
        "single-angles": ("iers-stokes", {"arguments": lambda a, t: np.float32(unreduced(a, t)).astype(float)}, "few"),
        "three-digits": ("iers-stokes", {"result": lambda x: np.char.mod("%.2e", x).astype(float)}, "3 significant"),
        "decimals": ("iers-stokes", {"result": lambda x: np.round(x, 12)}, "multiples of 1e-12"),
    },
    "terms-dropped": {
        "largest": ("iers-stokes", kept_from(0.01, lambda row: max(map(abs, row))), "about 0.01"),
        "amplitude": ("fes-heights", kept_from(0.1, lambda row: row[4]), "about 0.1 cm"),
        "gfc": ("icgem-matrix", {"field": lambda text: text if abs(float(text)) > 1e-13 else "0"}, "about 1e-13"),
        "gfc-rows": ("icgem-matrix", kept_from(5e-13, lambda row: math.hypot(*row)), "left out"),
    },
    "numbers-misread": {
        "wide-sign": ("iers-stokes", {"field": lambda text: text[-8:]}, "lose their minus sign"),
        "one-column-sign": ("iers-stokes", {"row": lambda row: [row[0], abs(row[1]), *row[2:]]}, "DelS+"),
        "clipped": ("fes-heights", {"field": lambda text: text[: text.index(".") + 3]}, "cut to 2 decimals"),
        "exchanged": ("iers-stokes", {"row": lambda row: [row[0], row[2], row[1], row[3]]}, "DelS+ with DelC-"),
        "header": ("iers-stokes", {"lines": lambda lines: lines[2:]}, "first 2 rows"),
        "exponent": ("icgem-matrix", {"field": lambda text: text[:-1]}, "Exponents"),
        "six-characters": ("iers-stokes", {"field": lambda text: text[:5]}, "last digits"),
    },
}


def cases(most=None):
    return [(id, name) for id, forms in FORMS.items() for name in list(forms)[:most]]

"""Love numbers as functions of frequency (IERS eq. 6.9 to 6.12). Frequencies are in radians per day."""

from __future__ import annotations

import math
from typing import Literal

from tideformats.errors import TideError

Diurnal = Literal["k", "k+", "h'", "l'", "k'"]

# Eq. 6.10: the Chandler wobble, the free core and the free inner core nutation, in cycles per sidereal day.
_RESONANCES = (-0.0026010 - 0.0001361j, 1.0023181 + 0.000025j, 0.999026 + 0.000780j)
_TABLE_6_4: dict[str, tuple[complex, ...]] = {
    "k": (0.29954 - 0.1412e-2j, -0.77896e-3 - 0.3711e-4j, 0.90963e-4 - 0.2963e-5j, -0.11416e-5 + 0.5325e-7j),
    "k+": (-0.804e-3 + 0.237e-5j, 0.209e-5 + 0.103e-6j, -0.182e-6 + 0.650e-8j, -0.713e-9 - 0.330e-9j),
    "h'": (-0.99500, 1.6583e-3, 2.8018e-4, 5.5852e-7),
    "l'": (0.02315, 2.3232e-4, -8.4659e-6, 1.0724e-8),
    "k'": (-0.30808, 8.1874e-4, 1.4116e-4, 3.4618e-7),
}


def diurnal_love_number(name: Diurnal, frequency: float) -> complex:
    """A Love number of degree 2 and order 1, with the resonances of the Earth's core (IERS eq. 6.9).

    Args:
        name: ``k`` or ``k+`` of the body tide, or ``h'``, ``l'`` or ``k'`` of a load.
        frequency: In radians per day.

    Returns:
        The number, whose imaginary part is negative for a lag.

    Example:
        >>> from tideformats import Doodson
        >>> round(diurnal_love_number("k", Doodson.parse("165.555").frequency).real, 3)
        0.259
    """
    if name not in _TABLE_6_4:
        raise TideError(f"Table 6.4 has {', '.join(_TABLE_6_4)}, not {name!r}")
    sigma = frequency / (math.tau * 1.002737909)
    constant, *strengths = _TABLE_6_4[name]
    return constant + sum(strength / (sigma - pole) for strength, pole in zip(strengths, _RESONANCES, strict=True))


def ocean_load_correction(frequency: float, admittance: complex) -> complex:
    """What the resonance of the load Love number k'21 adds to k21 (IERS eq. 6.11).

    Args:
        frequency: Of a diurnal line, in radians per day.
        admittance: The ocean tide's (2,1) height per unit of the potential's amplitude H.

    Returns:
        The dimensionless correction.

    Example:
        >>> from tideformats import Doodson
        >>> round(ocean_load_correction(Doodson.parse("165.555").frequency, 0.2).real, 4)
        -0.0013
    """
    layer = 4 * math.pi * 6.67428e-11 * 1025 * 6.371e6 / (5 * 9.820)
    return (diurnal_love_number("k'", frequency) + 0.3075) * layer * admittance


def zonal_love_number(frequency: float) -> complex:
    """The Love number k20 of the anelastic mantle, for a long-period line (IERS eq. 6.12).

    Args:
        frequency: In radians per day.

    Returns:
        The number, whose imaginary part is negative for a lag.

    Example:
        >>> from tideformats import Doodson
        >>> round(zonal_love_number(Doodson.parse("075.555").frequency).real, 4)
        0.3017
    """
    if not frequency > 0:
        raise TideError("eq. 6.12 needs a positive frequency")
    alpha = 0.15
    power: float = (math.tau * 86_400 / 200 / frequency) ** alpha
    return 0.29525 - 5.796e-4 * complex((1 - power) / math.tan(alpha * math.pi / 2), power)

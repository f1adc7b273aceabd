"""The permanent tide in C20 (IERS section 6.2.2)."""

from __future__ import annotations

from typing import Literal

from tideformats.errors import TideError

TideSystem = Literal["tide_free", "zero_tide", "mean_tide"]

K20 = 0.30190  # Table 6.3, anelastic
_FORCING = 4.4228e-8 * -0.31460  # A0 H0


def tide_system_named(name: str) -> TideSystem | None:
    """From any spelling. None for 'unknown'."""
    key = "".join(filter(str.isalpha, name.lower()))
    systems: dict[str, TideSystem] = {
        "tidefree": "tide_free",
        "zerotide": "zero_tide",
        "meantide": "mean_tide",
    }
    if key not in (*systems, "unknown", ""):
        raise TideError(f"unknown tide system {name!r}: choose tide_free, zero_tide or mean_tide")
    return systems.get(key)


def permanent_c20(system: str, k20: float = K20) -> float:
    """What a C20 in this system holds beyond a tide-free one (eq. 6.14).

    A mean-tide C20 holds the permanent potential of Sun and Moon itself too.

    >>> f"{permanent_c20('zero_tide'):.4e}"
    '-4.2007e-09'
    """
    known = tide_system_named(system)
    if known is None:
        raise TideError("the tide system is unknown\n  Give it: --tide-system tide-free, zero-tide or mean-tide.")
    return _FORCING * {"tide_free": 0.0, "zero_tide": k20, "mean_tide": 1 + k20}[known]


def convert_c20(c20: float, source: str, target: str, k20: float = K20) -> float:
    """Convert a C20 from one tide system to another (IERS Conventions 2010, eq. 6.13 and 6.14).

    The Sun and Moon raise a permanent bulge. A tide-free C20 leaves it out, a zero-tide C20 holds the Earth's
    deformation, and a mean-tide C20 holds their direct pull too.

    Args:
        c20: Fully normalised, and dimensionless.
        source: Its system: "tide_free", "zero_tide" or "mean_tide".
        target: The system wanted.
        k20: The Love number with which the deformation was taken out.

    Returns:
        C20 in the target system.

    Example:
        >>> f"{convert_c20(-4.8416948e-4, 'zero_tide', 'tide_free', k20=0.3):.7e}"  # as in Table 6.2
        '-4.8416531e-04'
    """
    return c20 + (permanent_c20(target, k20) - permanent_c20(source, k20))

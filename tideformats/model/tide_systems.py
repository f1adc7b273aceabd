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
    """A fully normalised C20, from one tide system to another."""
    return c20 + (permanent_c20(target, k20) - permanent_c20(source, k20))

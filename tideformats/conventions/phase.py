"""Amplitude and phase against in-phase and quadrature terms, and turns of phase."""

from __future__ import annotations

import math

import numpy as np

from tideformats.arrays import Floats


def from_amplitude_phase(amplitude: Floats, phase: Floats) -> tuple[Floats, Floats]:
    """A sin(eps) and A cos(eps), with eps in degrees (eq. 6.20)."""
    return amplitude * np.sin(np.radians(phase)), amplitude * np.cos(np.radians(phase))


def to_amplitude_phase(sine: Floats, cosine: Floats) -> tuple[Floats, Floats]:
    """The inverse of ``from_amplitude_phase``, with eps from 0 to 360."""
    return np.hypot(sine, cosine), np.degrees(np.arctan2(sine + 0.0, cosine + 0.0)) % 360


def advance(first: Floats, second: Floats, degrees: float) -> tuple[Floats, Floats]:
    """Rewrite a cos(theta + chi) + b sin(theta + chi) as a' cos(theta) + b' sin(theta).

    Equally, A sin(eps) and A cos(eps) become A sin(eps + chi) and A cos(eps + chi) (eq. 6.21).
    Quarter turns are exact.
    """
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    if degrees % 90 == 0:
        cos, sin = round(cos), round(sin)
    return first * cos + second * sin, second * cos - first * sin

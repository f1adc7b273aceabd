"""Balmino's (2003) ellipsoidal correction, applied to coefficients as Biancale did to FES2004's.

The water stands at the ellipsoid's radius r and not at R, so degree n of its potential is that of the
heights times (r / R)^(n+2). A function of latitude mixes each degree with its neighbours of the same order.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from tideformats.arrays import Floats, degrees_orders, packed_degree, packed_index, resized
from tideformats.conventions.surface import IERS_2010
from tideformats.errors import TideError, warn
from tideformats.formats.options import Options
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.grids.harmonics import ECCENTRICITY2, SEMI_MAJOR_AXIS
from tideformats.model import TideModel
from tideformats.model.reference import RADIUS

_EDIT = "applied Balmino's ellipsoidal correction"
_MARGIN = 40  # The products reach beyond the model's last degree, and come back from there.


class _TimesSine:
    """Multiplication by the sine of the latitude: sin(lat) P_nm = c(n+1,m) P_n+1,m + c(n,m) P_n-1,m."""

    def __init__(self, max_degree: int) -> None:
        n, m = degrees_orders(max_degree - 1)
        self._above = packed_index(n + 1, m)
        self._c = np.sqrt(((n + 1) ** 2 - m**2) / (4 * (n + 1) ** 2 - 1))

    def __call__(self, field: Floats) -> Floats:
        product = np.zeros_like(field)
        product[..., self._above] = self._c * field[..., : self._c.size]
        product[..., : self._c.size] += self._c * field[..., self._above]
        return product


def _on_the_ellipsoid(heights: Floats) -> Floats:
    """Each degree n of (r / R)^(n+2) times the field, by a Taylor series about the mean of ln(r / R)."""
    degree = packed_degree(heights.shape[-1])
    times_sine, exponent = _TimesSine(degree + _MARGIN), degrees_orders(degree + _MARGIN)[0] + 2
    # r^2 = a^2 (1 - e^2 (2 - e^2) x) / (1 - e^2 x), with x the squared sine of the geodetic latitude.
    powers = np.arange(1, 6)
    logarithm = (ECCENTRICITY2**powers - (ECCENTRICITY2 * (2 - ECCENTRICITY2)) ** powers) / (2 * powers)
    middle = logarithm.sum() / 2
    term = resized(heights, degree + _MARGIN)
    weight = np.exp(exponent * (middle + np.log(SEMI_MAJOR_AXIS / RADIUS)))
    total, bound, count = weight * term, 1.0, 0
    while bound > 1e-12:
        product = np.zeros_like(term)
        for coefficient in logarithm[::-1]:
            product = times_sine(times_sine(product + coefficient * term))
        count += 1
        term, weight = product - middle * term, weight * exponent / count
        total += weight * term
        bound *= (degree + 2) * abs(middle) / count
    return resized(total, degree)


def with_ellipsoidal_correction(model: ModelLike, **options: Any) -> TideModel:
    """A model that was analysed on a sphere, as if ``expand`` had made it with the geometry ``balmino``.

    Each degree takes a little from the degrees two below and two above it. Those that the model lacks
    count as zero, so correct a model before you truncate it.

    Args:
        model: The model, or its path.
        **options: ``love_numbers``, which turn the Stokes coefficients into heights and back.

    Returns:
        The corrected model, with the same waves, degrees and admittance.

    Raises:
        TideError: If the model's provenance shows that it has the correction already.

    Example:
        >>> with_ellipsoidal_correction("builtin:schwiderski").provenance.edits[-1]
        "applied Balmino's ellipsoidal correction"
    """
    model = as_model(model, **options)
    origin = model.provenance
    if any(edit == _EDIT or edit.endswith(("geometry balmino", "geometry ellipsoid")) for edit in origin.edits):
        raise TideError(f"{origin.name} is on the ellipsoid already, so the correction would count twice")
    if re.search("(?i)fes.?2004", f"{origin.name} {origin.source}") and origin.format != "grids":
        warn("the published coefficients of FES2004 have the ellipsoidal correction already (IERS section 6.3.2)")
    per_metre = IERS_2010.per_metre(degrees_orders(model.max_degree)[0], Options(**options).love)
    corrected = [
        _on_the_ellipsoid(fields / per_metre) * per_metre * wave.stated(model.max_degree)
        for wave, fields in zip(model.waves, model.coefficients, strict=True)
    ]
    return model.edited(_EDIT, coefficients=np.array(corrected))

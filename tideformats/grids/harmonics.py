"""Spherical harmonic transforms of real fields on ducc0, in our normalisation and packing."""

from __future__ import annotations

import math
from functools import partial
from typing import Any, Literal

import numpy as np

from tideformats.arrays import Complexes, Floats, Integers, degrees_orders, packed_degree
from tideformats.errors import TideError, optional
from tideformats.model.reference import RADIUS

Geometry = Literal["ellipsoid", "balmino", "sphere"]

SEMI_MAJOR_AXIS, FLATTENING = 6378136.6, 1 / 298.25642  # IERS Table 1.1
ECCENTRICITY2 = FLATTENING * (2 - FLATTENING)


def _ducc() -> Any:
    return optional("ducc0", "grids")


def _layout(max_degree: int) -> tuple[Integers, Floats]:
    """Where ducc0 holds each of our entries, and the factor from its complex orthonormal ones to C - i S."""
    n, m = degrees_orders(max_degree)
    return m * (2 * max_degree + 1 - m) // 2 + n, (-1.0) ** m * np.sqrt(np.where(m == 0, 1, 2) / (4 * math.pi))


def geocentric(latitude: Floats) -> Floats:
    """From geodetic, in radians, on the ellipsoid."""
    return np.asarray(np.arctan2((1 - ECCENTRICITY2) * np.sin(latitude), np.cos(latitude)))


def _fourier(values: Any, first_longitude: float, max_order: int) -> Complexes:
    """The integral of f exp(-i m lambda) round each ring."""
    orders, columns = np.arange(max_order + 1), values.shape[1]
    rings = np.empty((len(values), orders.size), complex)
    for first in range(0, len(values), 64):
        block = np.asarray(values[first : first + 64], np.result_type(values.dtype, np.float32))
        rings[first : first + 64] = _ducc().fft.r2c(block, axes=(1,), nthreads=0)[:, : orders.size]
    rings *= math.tau / columns * np.exp(-1j * orders * math.radians(first_longitude))
    return rings


def _weighted_and_thinned(rings: Complexes, on_poles: bool, count: int) -> Complexes:
    """Values on ``count`` rings whose sums, against any series of fewer terms, are the field's integrals.

    A meridian, continued over the poles, is a cosine series for an even order and a sine series for
    an odd one. It is put on as many rings as the product needs, weighted there, and cut to ``count`` terms.
    All rings but the given ones are half a step from the poles.
    """
    fft, thinned = _ducc().fft, np.empty((count, rings.shape[1]), complex)
    steps, more = len(rings) - on_poles, fft.good_size(len(rings) + count, True)
    weights = _ducc().sht.get_gridweights("F1", more) / (math.tau * 4 * steps * count)
    for odd, transform in enumerate((fft.dct, fft.dst)[: rings.shape[1]]):
        given = rings[1:-1, 1::2] if odd and on_poles else rings[:, odd::2]
        along = partial(transform, axes=(1,), nthreads=0)
        work = np.zeros((2 * given.shape[1], more))
        terms = work[:, : len(given)]
        terms[0::2], terms[1::2] = given.real.T, given.imag.T
        along(terms, type=1 if on_poles else 2, out=terms)
        work[:, steps - odd :] = 0  # The term that alternates from ring to ring is not resolved.
        along(work, type=3, out=work)
        work *= weights
        values = along(along(work, type=2, out=work)[:, :count], type=3)
        thinned[:, odd::2] = (values[0::2] + 1j * values[1::2]).T
    return thinned


def _quadrature(rings: Complexes, colatitude: Floats, max_degree: int) -> tuple[Complexes, Floats, Floats]:
    """Rings, their colatitudes and their weights: exact for a band-limited field on an even grid."""
    count = len(rings)
    halves = np.arange(count) + 0.5
    for on_poles, even in ((True, np.linspace(0, math.pi, count)), (False, halves * math.pi / count)):
        if count > 2 and np.allclose(colatitude, even, 0, 0.02 / count):
            # A harmonic has no more terms than this along a meridian, also with the ellipsoid's factors.
            needed = _ducc().fft.good_size(max_degree + max_degree // 50 + 40, True)
            colatitude = (np.arange(needed) + 0.5) * math.pi / needed
            return _weighted_and_thinned(rings, on_poles, needed), colatitude, np.ones(needed)
    without_pole = np.arange(count) * math.pi / count
    for kind, even, order in (
        ("F2", (halves + 0.5) * math.pi / (count + 1), 1),
        ("DH", without_pole, 1),
        ("DH", without_pole + math.pi / count, -1),
        ("GL", _ducc().misc.GL_thetas(count), 1),
    ):
        if np.allclose(colatitude, even, 0, 0.02 / count):
            return rings, even, _ducc().sht.get_gridweights(kind, count)[::order] / math.tau
    edges = np.concatenate([[1.5 * colatitude[0] - colatitude[1] / 2], (colatitude[1:] + colatitude[:-1]) / 2])
    edges = np.clip(np.append(edges, 2 * colatitude[-1] - edges[-1]), 0, math.pi)
    return rings, colatitude, -np.diff(np.cos(edges))


def analyse(
    values: Any, latitude: Floats, first_longitude: float, max_degree: int, geometry: Geometry = "sphere"
) -> Floats:
    """``[C or S, nm]`` of a field on rising geodetic latitudes and on even longitudes round the globe.

    That is 1 / (4 pi) of the integral of the field times the harmonic over the sphere. ``balmino``
    weights it by (r / R)^(n+2). ``ellipsoid`` takes the geocentric latitude, the true area and (r / R)^n.
    """
    if geometry not in ("ellipsoid", "balmino", "sphere"):
        raise TideError(f"unknown geometry {geometry!r}: choose ellipsoid, balmino or sphere")
    rings = _fourier(values, first_longitude, max_degree)[::-1]
    rings, colatitude, weights = _quadrature(rings, np.radians(90 - np.clip(latitude[::-1], -90, 90)), max_degree)
    geodetic, logarithm = math.pi / 2 - colatitude, np.zeros(len(rings))
    if geometry != "sphere":
        curvature = 1 - ECCENTRICITY2 * np.sin(geodetic) ** 2
        normal = SEMI_MAJOR_AXIS / RADIUS / np.sqrt(curvature)
        radius = normal * np.hypot(np.cos(geodetic), (1 - ECCENTRICITY2) * np.sin(geodetic))
        weights = weights * (radius**2 if geometry == "balmino" else normal**2 * (1 - ECCENTRICITY2) / curvature)
        colatitude = colatitude if geometry == "balmino" else math.pi / 2 - geocentric(geodetic)
        logarithm = np.log(radius)
    # (r / R)^n depends on ring and degree together. Its Taylor series in n ln(r / R) separates them.
    n, (places, factors) = degrees_orders(max_degree)[0], _layout(max_degree)
    middle, spread = (logarithm.max() + logarithm.min()) / 2, np.ptp(logarithm) / 2
    total, by_degree, bound = np.zeros(n.size, complex), np.exp(n * middle), 1.0
    for power in range(1, 100):
        terms = _ducc().sht.leg2alm(leg=(rings * weights[:, None])[None], lmax=max_degree, theta=colatitude, nthreads=0)
        total += by_degree * terms[0, places]
        weights, by_degree = weights * (logarithm - middle), by_degree * n / power
        if (bound := bound * max_degree * spread / power) < 1e-12:
            break
    total *= factors
    return np.stack([total.real, np.where(degrees_orders(max_degree)[1] == 0, 0.0, -total.imag)])


def synthesise(
    field: Floats, latitude: Floats, columns: int, first_longitude: float | Floats, *, gradient: bool = False
) -> Floats:
    """The field on spherical latitudes and even longitudes, shape (1, row, column).

    With ``gradient``, its northward and eastward slopes on the unit sphere, shape (2, row, column).
    Each row may have a first longitude of its own, so rows of one column are scattered points.
    """
    degree = packed_degree(field.shape[1])
    if gradient and degree == 0:
        return np.zeros((2, latitude.size, columns))
    places, factors = _layout(degree)
    terms = np.zeros((1, places.size), complex)
    terms[0, places] = (field[0] - 1j * field[1]) / factors
    rows = latitude.size
    values = _ducc().sht.synthesis(
        alm=terms,
        theta=np.radians(90 - latitude),
        lmax=degree,
        nphi=np.full(rows, columns, np.uint64),
        phi0=np.full(rows, np.radians(first_longitude)),
        ringstart=np.arange(rows, dtype=np.uint64) * np.uint64(columns),
        spin=int(gradient),
        mode="DERIV1" if gradient else "STANDARD",
        nthreads=0,
    )
    return np.asarray(values.reshape(-1, rows, columns) * ([[[-1]], [[1]]] if gradient else 1))

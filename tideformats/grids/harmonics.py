"""Spherical harmonic transforms of real fields on ducc0, in our normalisation and packing."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np

from tideformats.arrays import Complexes, Floats, Integers, degrees_orders, packed_degree
from tideformats.conventions.reference import RADIUS
from tideformats.errors import TideError, optional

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
    blocks = (
        np.asarray(values[i : i + 256], np.result_type(values.dtype, np.float32)) for i in range(0, len(values), 256)
    )
    rings = np.vstack(
        [_ducc().fft.r2c(block, axes=(1,), nthreads=0)[:, : orders.size].astype(complex) for block in blocks]
    )
    return np.asarray(rings * (math.tau / columns * np.exp(-1j * orders * math.radians(first_longitude))))


def _quadrature(rings: Complexes, colatitude: Floats, max_degree: int) -> tuple[Complexes, Floats, Floats]:
    """Rings, their colatitudes and their weights: exact for a band-limited field on an even grid."""
    count = len(rings)
    halves = np.arange(count) + 0.5
    for kind, even in (("CC", np.linspace(0, math.pi, count)), ("F1", halves * math.pi / count)):
        if not np.allclose(colatitude, even, 0, 0.02 / count):
            continue
        # A meridian, continued over the poles, is periodic. So it can be given as many rings as
        # the product of field and harmonic needs.
        back = (rings[-2:0:-1] if kind == "CC" else rings[::-1]) * (-1.0) ** np.arange(rings.shape[1])
        spectrum = np.fft.fft(np.vstack([rings, back]), axis=0, norm="forward")
        half, more = len(spectrum) // 2, _ducc().fft.good_size(count + max_degree + 2)
        k = np.r_[0:half, 1 - half : 0]
        padded = np.zeros((2 * more, rings.shape[1]), complex)
        padded[k] = spectrum[k] * np.exp(1j * k * (math.pi / (2 * more) - even[0]))[:, None]
        weights = _ducc().sht.get_gridweights("F1", more) / math.tau
        return (
            np.fft.ifft(padded, axis=0, norm="forward")[:more],
            (np.arange(more) + 0.5) * math.pi / more,
            weights,
        )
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
    field: Floats, latitude: Floats, columns: int, first_longitude: float, *, gradient: bool = False
) -> Floats:
    """The field on spherical latitudes and even longitudes, shape (1, row, column).

    With ``gradient``, its northward and eastward slopes on the unit sphere, shape (2, row, column).
    """
    degree = packed_degree(field.shape[1])
    places, factors = _layout(degree)
    terms = np.zeros((1, places.size), complex)
    terms[0, places] = (field[0] - 1j * field[1]) / factors
    rows = latitude.size
    values = _ducc().sht.synthesis(
        alm=terms,
        theta=np.radians(90 - latitude),
        lmax=degree,
        nphi=np.full(rows, columns, np.uint64),
        phi0=np.full(rows, math.radians(first_longitude)),
        ringstart=np.arange(rows, dtype=np.uint64) * np.uint64(columns),
        spin=int(gradient),
        mode="DERIV1" if gradient else "STANDARD",
        nthreads=0,
    )
    return np.asarray(values.reshape(-1, rows, columns) * ([[[-1]], [[1]]] if gradient else 1))

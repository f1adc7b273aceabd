"""Eq. 6.1 and its gradient, term by term in spherical coordinates."""

import math

import numpy as np
from scipy.special import sph_legendre_p_all

GM, RADIUS = 3.986004415e14, 6378136.3


def legendre(degree, colatitude):
    """Fully normalised P[n, m] and its derivative by colatitude, from scipy's orthonormal ones. To degree 600."""
    m = np.arange(degree + 1)
    scale = (-1.0) ** m * np.sqrt(4 * math.pi * np.where(m == 0, 1, 2))
    return sph_legendre_p_all(degree, degree, colatitude, diff_n=1)[:, :, : degree + 1] * scale


def potential_and_acceleration(c, s, point, gm=GM, radius=RADIUS):
    """From square arrays C[n, m] and S[n, m]."""
    r, longitude = np.linalg.norm(point), math.atan2(point[1], point[0])
    colatitude = math.atan2(math.hypot(point[0], point[1]), point[2])
    n, m = np.indices(c.shape)
    p, slope = legendre(len(c) - 1, colatitude)
    scale, cos, sin = gm / r * (radius / r) ** n, np.cos(m * longitude), np.sin(m * longitude)
    at_pole = not (point[0] or point[1])
    over_sine = slope / math.cos(colatitude) if at_pole else p / math.sin(colatitude)  # by l'Hopital's rule
    up = -np.sum((n + 1) * scale * p * (c * cos + s * sin)) / r
    south = np.sum(scale * slope * (c * cos + s * sin)) / r
    east = np.sum(scale * m * over_sine * (s * cos - c * sin)) / r
    outward = up * math.sin(colatitude) + south * math.cos(colatitude)
    return np.sum(scale * p * (c * cos + s * sin)), np.array(
        [
            outward * math.cos(longitude) - east * math.sin(longitude),
            outward * math.sin(longitude) + east * math.cos(longitude),
            up * math.cos(colatitude) - south * math.sin(colatitude),
        ]
    )

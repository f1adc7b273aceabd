"""The acceleration that each single Stokes coefficient makes, so that accelerations are linear in them too."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Complexes, Floats, degrees_orders, packed_index, packed_size


def _solid_harmonics(positions: Floats, radius: float, max_degree: int) -> Complexes:
    """(R / r)^(n+1) P_nm(sin phi) exp(i m lambda), fully normalised, of shape (nm, point).

    The recursion is Cunningham's, which has no trouble at the poles.
    """
    squared = np.sum(positions**2, axis=1)
    x, y, z = positions.T * radius / squared
    harmonics = np.zeros((packed_size(max_degree), len(positions)), np.complex128)
    harmonics[0] = radius / np.sqrt(squared)
    for n in range(1, max_degree + 1):
        here, last, before = packed_size(n - 1), packed_size(n - 2), packed_size(n - 3)
        m = np.arange(n)[:, None]
        harmonics[here : here + n] = np.sqrt((4 * n * n - 1) / (n * n - m * m)) * z * harmonics[last:here]
        if n > 1:
            m = m[:-1]
            weight = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m * m) / ((2 * n - 3) * (n * n - m * m)))
            harmonics[here : here + n - 1] -= weight * (radius**2 / squared) * harmonics[before:last]
        growth = np.sqrt((2 * n + 1) / (2 * n) * (2 if n == 1 else 1))
        harmonics[here + n] = growth * (x + 1j * y) * harmonics[here - 1]
    return harmonics


def unit_accelerations(positions: Floats, gm: float, radius: float, max_degree: int) -> Floats:
    """In m/s^2 for a coefficient of 1, of shape (point, axis, C or S, nm): the gradient of eq. 6.1."""
    harmonics = _solid_harmonics(positions, radius, max_degree + 1).T
    n, m = degrees_orders(max_degree)
    common = (2 * n + 1) / (2 * n + 3)
    above = np.sqrt(common * (n + m + 1) * (n + m + 2) * np.where(m == 0, 2, 1)) / 2
    below = np.sqrt(common * (n - m + 1) * (n - m + 2) * np.where(m == 1, 2, 1)) / 2 * (m > 0)
    higher = above * harmonics[:, packed_index(n + 1, m + 1)]
    lower = below * harmonics[:, packed_index(n + 1, np.maximum(m - 1, 0))]
    same = np.sqrt(common * (n - m + 1) * (n + m + 1)) * harmonics[:, packed_index(n + 1, m)]
    gradient = np.stack([lower - higher, 1j * (lower + higher), -same], axis=1) * (gm / radius**2)
    return np.stack([gradient.real, gradient.imag * (m > 0)], axis=2)


def coefficients_behind(
    accelerations: Floats, positions: Floats, gm: float, radius: float, max_degree: int
) -> tuple[Floats, float]:
    """The coefficients, from degree 2, that give accelerations of shape (time, point, axis) at the same points.

    Returns them as (time, C or S, nm), and the share of the accelerations that no such field gives.
    """
    design = unit_accelerations(positions, gm, radius, max_degree)
    design[..., : packed_size(1)] = 0
    design = design.reshape(3 * len(positions), -1)
    given = accelerations.reshape(len(accelerations), -1).T
    solution = np.linalg.lstsq(design, given, 1e-10)[0]
    left = np.linalg.norm(given - design @ solution) / (np.linalg.norm(given) or 1.0)
    solution[np.abs(solution) < 1e-9 * np.abs(solution).max()] = 0
    return np.asarray(solution.T.reshape(len(accelerations), 2, -1), np.float64), float(left)

"""How a small force moves a satellite off a reference orbit: the solutions of d'' = G d + f.

G is the gradient of gravity along the orbit. On an even grid of step h, Numerov's method turns the equation into

    u[n+1] - 2 u[n] + u[n-1] = h^2 G d[n] + kick[n],      u = (1 - h^2 G / 12) d

where a kick is h^2 times the force, averaged over the two steps around a node. That recurrence is run only once,
without a force, for six starts. G is symmetric, so the solution for any force is then a running sum over those six
(variation of constants), and a further force costs next to nothing.
"""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats

#: Of the second, fourth, ... central differences of the acceleration, in the second difference of the position.
_COWELL = (1 / 12, -1 / 240, 31 / 60_480, -289 / 3_628_800)


class Variations:
    """For the ``gradient`` of shape (time, 3, 3), at nodes that are ``step`` seconds apart."""

    def __init__(self, gradient: Floats, step: float) -> None:
        self._step = step
        to_position = np.linalg.inv(np.eye(3) - step**2 / 12 * gradient)
        pulls = step**2 * gradient @ to_position
        # The first three solutions start with an offset, and the other three with a velocity.
        self._free = np.empty((len(gradient), 3, 6))
        self._free[0] = np.eye(3, 6)
        difference = np.eye(3, 6, 3)
        for node in range(1, len(gradient)):
            self._free[node] = current = self._free[node - 1] + difference
            difference += pulls[node] @ current
        #: What six independent changes of the initial state do to the position: shape (time, 3, 6).
        self.of_state: Floats = to_position @ self._free

    def _kicks(self, force: Floats) -> Floats:
        averaged, difference = force.copy(), force
        for width, weight in enumerate(_COWELL, 1):
            difference = np.diff(difference, 2, axis=0)
            averaged[width:-width] += weight * difference
        averaged[0] = (7 * force[0] + 6 * force[1] - force[2]) / 24  # over the first step only, from rest
        return self._step**2 * averaged

    def _of_kicks(self, kicks: Floats) -> Floats:
        sums = np.cumsum(np.einsum("tij,ti->tj", self._free, kicks), axis=0)
        return np.asarray(np.einsum("tij,tj->ti", self.of_state, np.hstack([-sums[:, 3:], sums[:, :3]])))

    def of_force(self, force: Floats) -> Floats:
        """The change of position by an acceleration, from an unchanged initial state. Both have shape (time, 3)."""
        return self._of_kicks(self._kicks(force))

    def of_mismatch(self, acceleration: Floats, reference: Floats) -> Floats:
        """What must be added to the ``reference`` positions, so that they obey the whole ``acceleration``."""
        kicks = np.zeros_like(reference)
        kicks[1:-1] = self._kicks(acceleration)[1:-1] - np.diff(reference, 2, axis=0)
        return self._of_kicks(kicks)

"""Many fields at many points, each by itself, as the loading at sites needs them."""

from __future__ import annotations

import numpy as np

from synthesis.evaluation.points import evaluate, finite
from synthesis.harmonics.basis import Basis
from synthesis.harmonics.legendre import MAX_DEGREE
from synthesis.harmonics.plain import each_at_points
from synthesis.kernels import choice
from tideformats.arrays import Floats, packed_degree
from tideformats.errors import TideError

_MANY = 12  # From this many fields on, numpy's one recursion for all keeps up with the kernel's one for each.


def fields_at_points(fields: Floats, points: Floats, reference: tuple[float, float], derivative: int) -> Floats:
    """The potential (``derivative`` 0) or the acceleration (1) of each of ``fields[field, C or S, nm]``.

    The shape is (field, point, 1 or 3). ``reference`` is GM and R.
    """
    max_degree = packed_degree(fields.shape[2])
    if max_degree > MAX_DEGREE:
        raise TideError(f"degree {max_degree} exceeds the limit of {MAX_DEGREE}\n  Give --max-degree.")
    if len(fields) >= _MANY or not choice.compiles("batch", choice.seconds_at_points(max_degree, len(points), 1)):
        return finite(each_at_points(fields, points, reference, derivative))

    points = np.require(points, np.float64, ["C", "W"])

    def ones(rows: slice) -> Floats:
        return np.ones((1, len(points[rows])))

    bases = (Basis.of([field], [np.ones(fields.shape[2])], 0, max_degree) for field in fields)
    with choice.pinned(True):
        return np.array([evaluate(basis, ones, points, reference, derivative) for basis in bases])

"""Linear least squares with one design matrix and any number of right-hand sides."""

from __future__ import annotations

import numpy as np

from tideformats.arrays import Floats

#: A combination of parameters that shows less than this in the data, against the strongest, is not estimated.
_WEAKEST = 1e-11


class LeastSquares:
    """``design`` has shape (..., parameter), and each right-hand side the shape (...)."""

    def __init__(self, design: Floats) -> None:
        matrix = design.reshape(-1, design.shape[-1])
        lengths = np.linalg.norm(matrix, axis=0)
        lengths[lengths == 0] = 1.0
        left, strengths, right = np.linalg.svd(matrix / lengths, full_matrices=False)
        kept = strengths > _WEAKEST * strengths[0]
        self._basis = left[:, kept]
        self._to_parameters = right[kept].T / strengths[kept] / lengths[:, None]
        #: Which parameters the data determine.
        self.determined = np.sum(right[kept] ** 2, axis=0) > 1 - 1e-6
        #: Observations less parameters.
        self.freedom = len(matrix) - int(kept.sum())

    def solve(self, observed: Floats) -> Floats:
        return np.asarray(self._to_parameters @ (observed.ravel() @ self._basis))

    def residuals(self, observed: Floats) -> Floats:
        return np.asarray(observed - (self._basis @ (observed.ravel() @ self._basis)).reshape(observed.shape))

    @property
    def cofactors(self) -> Floats:
        """The covariance of the parameters, for independent observations of variance 1."""
        return np.asarray(self._to_parameters @ self._to_parameters.T)

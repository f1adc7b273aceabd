"""coefficients(t) = factors(t) @ basis, and from that the potential and its derivatives at points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from synthesis.evaluation import points
from synthesis.evaluation.positions import Frame, to_earth_fixed
from synthesis.harmonics.basis import Basis
from synthesis.harmonics.legendre import MAX_DEGREE
from synthesis.kernels import choice
from synthesis.sources.base import Source
from synthesis.time.epochs import Epochs
from tideformats.arrays import Floats, degrees_orders, packed_degree, packed_size
from tideformats.errors import TideError
from tideformats.model.reference import reference_factors

# A caller who has asked for this many batches, of this size or more, is taken to go on, and gets the kernel.
_LOOP, _BATCH = 3, 1000


@dataclass(frozen=True, eq=False)
class Evaluator:
    sources: Sequence[Source]
    basis: Basis
    #: GM and R.
    reference: tuple[float, float]
    threads: int | None
    #: None leaves it to ``kernels.choice``.
    compiled: bool | None
    _batches: Counter[int] = field(default_factory=Counter)

    @classmethod
    def of(
        cls,
        sources: Sequence[Source],
        min_degree: int,
        max_degree: int | None,
        threads: int | None,
        compiled: bool | None,
    ) -> Evaluator:
        """With the GM and radius of the first source."""
        fields = [values for source in sources for values in source.fields]
        available = max(packed_degree(values.shape[1]) for values in fields)
        max_degree = available if max_degree is None else min(max_degree, available)
        if not 0 <= min_degree <= max_degree:
            raise TideError(f"there is no degree from {min_degree} to {max_degree}; the sources end at {available}")
        if max_degree > MAX_DEGREE:
            raise TideError(f"degree {max_degree} exceeds the limit of {MAX_DEGREE}\n  Give --max-degree.")
        if threads is not None and threads < 1:
            raise TideError(f"there must be at least one thread, not {threads}")
        reference, n = (float(sources[0].gm), float(sources[0].radius)), degrees_orders(max_degree)[0]
        scales: list[Floats] = []
        for source in sources:
            scales += [reference_factors(n, source.gm, source.radius, *reference)] * len(source.fields)
        return cls(sources, Basis.of(fields, scales, min_degree, max_degree), reference, threads, compiled)

    def settled(self, count: int, derivative: int | None) -> Evaluator:
        """With the choice made by the size of one job alone. Coefficients (None) gain too little from a kernel."""
        seconds = 0.0 if derivative is None else choice.seconds_at_points(self.basis.max_degree, count, derivative)
        return replace(self, compiled=seconds >= choice.PRICE if self.compiled is None else self.compiled)

    def factors(self, epochs: Epochs) -> Floats:
        """Shape (row of the basis, time)."""
        parts = [source.factors(epochs) for source in self.sources]
        factors = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return np.asarray(factors, np.float64).take(self.basis.order, axis=0)

    def coefficients(self, epochs: Epochs, min_degree: int, out: Floats | None) -> Floats:
        shape = (2, len(epochs), packed_size(self.basis.max_degree) - packed_size(min_degree - 1))
        if out is None:
            out = np.empty(shape)
        elif not (isinstance(out, np.ndarray) and out.shape == shape and out.dtype == float and out.flags.writeable):
            raise TideError(f"out must be a writable numpy array of float64, of shape {shape}: (C or S, time, nm)")
        with choice.pinned(self.compiled):
            factors = self.factors(epochs)
        # A bound spares a pass over the result, which may be gigabytes.
        if not float(factors.max(initial=0) - factors.min(initial=0)) * len(factors) * self.basis.largest < 1e300:
            raise TideError(points.NOT_FINITE)
        return self.basis.coefficients(factors, min_degree, out)

    def compiles(self, count: int, derivative: int) -> bool:
        """Whether the kernel takes this many points."""
        self._batches[derivative] += count >= _BATCH
        seconds = choice.seconds_at_points(self.basis.max_degree, count, derivative)
        with choice.pinned(self.compiled):
            return choice.compiles("batch", choice.PRICE if self._batches[derivative] >= _LOOP else seconds)

    def at_points(self, epochs: Epochs, places: Floats, derivative: int, frame: Frame) -> Floats:
        """The potential, or its first or second derivative: shape (time, 1, 3 or 9)."""
        if len(epochs) > 1 and (np.diff(epochs.tai) < 0).any():  # Neighbours in time share work.
            order = np.argsort(epochs.tai)
            return self.at_points(epochs[order], places[order], derivative, frame)[np.argsort(order)]

        def factors(rows: slice) -> Floats:
            return self.factors(epochs[rows] if rows.stop < len(epochs) or rows.start else epochs)

        with choice.pinned(self.compiles(len(epochs), derivative)):
            if frame == "itrs" or not len(epochs):
                return points.evaluate(self.basis, factors, places, self.reference, derivative, self.threads)
            turn = to_earth_fixed(epochs)
            places = np.einsum("tij,tj->ti", turn, places, order="C")
            values = points.evaluate(self.basis, factors, places, self.reference, derivative, self.threads)
        if derivative == 1:
            return np.asarray(np.einsum("tij,ti->tj", turn, values, order="C"))
        if derivative == 2:
            return np.asarray((turn.swapaxes(1, 2) @ values.reshape(-1, 3, 3) @ turn).reshape(-1, 9))
        return values

"""A tide model as a source: harmonic, or by convolution with the ephemeris potential."""

from __future__ import annotations

import numpy as np

from synthesis.lines import LineSum
from synthesis.sources.base import Source
from synthesis.time.epochs import Epochs
from synthesis.time.scales import DAY
from tideformats.arrays import Floats, packed_size
from tideformats.errors import TideError
from tideformats.model import TideModel
from tideformats.text.source import PathLike


class Waves(Source):
    def __init__(self, model: TideModel, ephemeris: PathLike | None = None) -> None:
        self.name, self.gm, self.radius = model.provenance.name, model.gm, model.radius
        self.fields = [
            field[:, : packed_size(wave.max_degree)]
            for wave, pair in zip(model.waves, model.coefficients, strict=True)
            for field in pair
        ]
        self._convolution = convolution = model.admittance.convolution
        self._lines = LineSum(
            model.admittance.lines, convolution.corrections if convolution else model.admittance.matrix
        )
        if convolution:
            from synthesis.time.ephemeris import Ephemeris

            self._ephemeris = Ephemeris(ephemeris)

    def factors(self, epochs: Epochs) -> Floats:
        factors = self._lines(epochs.arguments)
        if convolution := self._convolution:
            from synthesis.time.ephemeris import potential_terms

            if epochs.bodies is not None:
                raise TideError("a convolution needs the Sun and Moon at other epochs too, so it cannot use yours")
            delays, which = np.unique(convolution.delays, return_inverse=True)
            earlier = epochs.tai - np.round(delays * DAY).astype(np.int64)[:, None]
            potential = potential_terms(self._ephemeris.positions(earlier.ravel())).reshape(7, *earlier.shape)
            total = np.einsum("kj,jt->kt", convolution.weights, potential[convolution.species, which].conj())
            factors[:, 0] += total.real
            factors[:, 1] += total.imag
        return factors.reshape(len(self.fields), -1)

"""The convolution model of Desai and Yuan (2006): admittance as a Fourier series in frequency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tideformats.admittance.lines import RADIATIONAL, S2, THRESHOLD, band, is_held
from tideformats.arrays import Complexes, Floats, degrees_orders, packed_degree, resized
from tideformats.errors import TideError, listed
from tideformats.model import TideModel, Wave, names
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import EQUILIBRIUM, Admittance, Convolution
from tideformats.model.reference import GM, RADIUS, reference_factors
from tideformats.tables.catalogue import Catalogue

Fit = Literal["exact", "equal", "weighted"]

#: The equilibrium field rides along as one more wave. It has the number of the permanent tide,
#: which is no line of the matrix, and the size that this amplitude in metres would force.
EQUILIBRIUM_AMPLITUDE = 0.01
_TABLE_2 = ("Q1", "O1", "P1", "N2", "M2", "K2")


@dataclass(frozen=True)
class ConvolutionSettings:
    """How ``with_admittance`` builds the convolution model of Desai and Yuan (2006, eq. 10 and 11).

    The defaults are those of the paper's Table 2.

    Args:
        lag: The interval between the values of the potential that are summed, in days.
        terms: S of the diurnal and of the semidiurnal band; a band has 2 S + 1 weights.
        fit: ``exact``, through the pivots; or least squares, ``equal`` or ``weighted`` by the amplitudes.
        pivots: The waves to fit. Left out: Q1, O1, P1, N2, M2, K2 for an exact fit, else every
            gravitational wave but K1 and S2.
        corrections: Waves that come back as the model has them. Left out: K1 and S2.
        equilibrium: Whether long-period lines that the model lacks get the self-consistent equilibrium admittance.

    Example:
        >>> from tideformats import with_admittance
        >>> model = with_admittance("builtin:schwiderski", ConvolutionSettings(lag=1.5))
        >>> model.admittance.convolution.delays[:3].tolist()
        [-1.5, 0.0, 1.5]
    """

    lag: float = 2.0
    terms: tuple[int, int] = (1, 1)
    fit: Fit = "exact"
    pivots: Sequence[str] | None = None
    corrections: Sequence[str] | None = None
    equilibrium: bool = True

    def __post_init__(self) -> None:
        for name in ("pivots", "corrections"):
            if isinstance(waves := getattr(self, name), str):
                object.__setattr__(self, name, [waves])
        if not (0 < self.lag < 100 and len(self.terms) == 2 and all(0 <= s <= 20 for s in self.terms)):
            raise TideError("a convolution needs a lag between 0 and 100 days, and S from 0 to 20 in two bands")
        if self.fit not in ("exact", "equal", "weighted"):
            raise TideError(f"unknown fit {self.fit!r}: choose exact, equal or weighted")


def _fit(pivots: list[Doodson], amplitudes: Floats, delays: Floats, fit: Fit) -> Complexes:
    """P[pivot, term], such that the weights are U_s = sum over pivots of P Z, with Z a pivot's field."""
    design = np.exp(-1j * np.outer([pivot.frequency for pivot in pivots], delays))  # eq. 10
    if len(pivots) < delays.size or (fit == "exact" and len(pivots) > delays.size):
        raise TideError(
            f"{delays.size} weights need {'exactly' if fit == 'exact' else 'at least'} {delays.size} pivots "
            f"in their band, not {len(pivots)} ({listed([names.describe(pivot) for pivot in pivots])})\n"
            "  Choose other --pivots, --terms or --fit."
        )
    if np.linalg.cond(design) > 1e8:
        raise TideError("at this lag the pivots cannot be told apart\n  Choose another --lag, or other --pivots.")
    weights = np.abs(amplitudes) if fit == "weighted" else np.ones(len(pivots))
    return np.asarray((np.linalg.pinv(weights[:, None] * design) * weights / amplitudes).T)


def _with_equilibrium(model: TideModel) -> tuple[list[Wave], Floats]:
    from tideformats.grids.equilibrium import shipped_field

    field = shipped_field()
    degree = min(packed_degree(field.shape[1]), model.max_degree)
    field = resized(field, model.max_degree) * EQUILIBRIUM_AMPLITUDE
    field *= reference_factors(degrees_orders(model.max_degree)[0], GM, RADIUS, model.gm, model.radius)
    waves = [*model.waves, Wave(EQUILIBRIUM, degree, "LPeq")]
    return waves, np.concatenate([model.coefficients, [[field, np.zeros_like(field)]]])


def convolved(
    model: TideModel, settings: ConvolutionSettings, catalogue: Catalogue, threshold: float = THRESHOLD
) -> TideModel:
    """A model without admittance, with convolution weights and the matrix that they amount to."""
    own = model.doodsons

    def chosen(waves: Sequence[str]) -> list[Doodson]:
        return list(dict.fromkeys(own[model.index(wave)] for wave in waves))

    forced = {line: h for m in range(3) for line, h in band(catalogue, 2, m, THRESHOLD).items()}
    special = [line for line in (names.resolve("K1"), S2) if line in own]
    corrected = special if settings.corrections is None else chosen(settings.corrections)
    if settings.pivots is None and settings.fit != "exact":
        pivots = [line for line in own if line in forced and line.tau and line not in special]
    else:
        pivots = chosen(_TABLE_2 if settings.pivots is None else settings.pivots)
    if unfit := [names.describe(line) for line in pivots if line not in forced or not line.tau]:
        raise TideError(f"{listed(unfit)}: a pivot must be a diurnal or semidiurnal line of the degree-2 potential")
    # Long-period, radiational, compound and degree-3 waves are beyond the reach of the weights.
    corrected = [line for line in own if line in corrected or line not in forced or line.tau == 0]

    waves, coefficients = _with_equilibrium(model) if settings.equilibrium else (model.waves, model.coefficients)
    rows = {wave.doodson: row for row, wave in enumerate(waves)}
    species, delays, blocks = list[int](), list[float](), list[Complexes]()
    for m, count in zip((1, 2), settings.terms, strict=True):
        lags = settings.lag * np.arange(-count, count + 1, dtype=np.float64)
        in_band = [line for line in pivots if line.tau == m]
        block = np.zeros((len(waves), lags.size), np.complex128)
        amplitudes = np.array([forced[line] for line in in_band])
        block[[rows[line] for line in in_band]] = _fit(in_band, amplitudes, lags, settings.fit)
        species, delays, blocks = [*species, *[m] * lags.size], [*delays, *lags], [*blocks, block]
    if settings.equilibrium:
        block = np.zeros((len(waves), 1), np.complex128)
        block[-1] = 1 / EQUILIBRIUM_AMPLITUDE
        species, delays, blocks = [*species, 0], [*delays, 0.0], [*blocks, block]
    weights, bands = np.hstack(blocks), np.array(species)

    spectrum = {line: h for m in set(species) for line, h in band(catalogue, 2, m, threshold).items()}
    spectrum |= {line: catalogue.amplitude(line) for line in RADIATIONAL if catalogue.amplitude(line)}
    # The model's own long-period waves carry their nodal lines, as the paper has it for Mf.
    exact = {line: (line, 1.0) for line in corrected} | {
        line: (parent, h / forced[parent])
        for line, h in forced.items()
        if not line.tau and line.s > 0 and line not in own and (parent := line._replace(node=0)) in own
        if parent in forced
    }
    lines = sorted({*spectrum, *own, *exact}, key=lambda line: line.frequency)
    matrix, wanted = np.zeros((2, len(waves), len(lines)))
    for column, line in enumerate(lines):
        response = (bands == line.tau) * np.exp(-1j * line.frequency * np.array(delays))
        wanted[:, column] = matrix[:, column] = (weights @ response).real * spectrum.get(line, 0.0)
        if line in exact or (line not in own and is_held(line, own)):
            wanted[:, column] = 0
        if line in exact:
            wanted[rows[exact[line][0]], column] = exact[line][1]
    # conj(c_21) lags exp(i theta) by a quarter turn (eq. 7).
    convolution = Convolution(bands, np.array(delays), weights * np.where(bands == 1, 1j, 1), wanted - matrix)
    return model.edited(
        f"convolution: lag {settings.lag:g} days, S {settings.terms[0]} and {settings.terms[1]}, {settings.fit} "
        f"fit to {' '.join(map(str, pivots))}, corrected at {' '.join(map(str, corrected))}",
        waves=waves,
        coefficients=coefficients,
        admittance=Admittance(tuple(lines), wanted, "convolution", convolution),
    )


def convolution_weights(model: TideModel) -> Complexes:
    """The weights U of a convolution model (Desai and Yuan 2006, eq. 15), as Stokes coefficients.

    A coefficient is the sum over the terms of Re(U conj(c_2m(t - delay))), plus the corrections.

    Args:
        model: A model with the admittance ``convolution``.

    Returns:
        ``[term, C or S, nm]``, per metre of the potential c_2m. The species m and the delay of each
        term are in ``model.admittance.convolution``.

    Example:
        >>> from tideformats import with_admittance
        >>> convolution_weights(with_admittance("builtin:schwiderski", "convolution")).shape
        (7, 2, 28)
    """
    if model.admittance.convolution is None:
        raise TideError(f"{model.provenance.name} is no convolution model")
    return np.tensordot(model.admittance.convolution.weights.T, model.phasors(), 1)

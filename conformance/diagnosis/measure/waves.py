"""Each wave's constant gain, its factor at each epoch, and its integer multipliers."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from conformance.diagnosis.fit import GROSS, Comparison, once, projection
from tideformats.arrays import Booleans, Complexes, Floats, Integers

_SPARE = 4  # values that must be left over beyond the unknowns, or a fit would prove nothing


class Solved(NamedTuple):
    """A measured quantity, and the remainder ``[time, value]`` that it still leaves."""

    values: Complexes
    remainder: Floats


def least_squares(design: Floats, wanted: Floats) -> Floats:
    """For ``design[unknown, value]``. What the data cannot show stays zero."""
    normal = design @ design.T
    if not (np.isfinite(normal).all() and np.isfinite(wanted).all()):
        return np.zeros(len(design))
    sizes = np.sqrt(np.diag(normal))
    sizes = np.maximum(sizes, 1e-6 * sizes.max() + 1e-100)
    normal = normal / np.outer(sizes, sizes) + 1e-11 * np.eye(len(sizes))
    return np.asarray(np.linalg.solve(normal, design @ wanted / sizes) / sizes)


def solved(comparison: Comparison, design: Floats, known: Floats | float = 0.0) -> tuple[Floats, Floats]:
    """The amounts of ``design[unknown, time, value]`` in the remainder less a known part, and what they leave."""
    wanted = comparison.remainder - known
    amounts = least_squares(design.reshape(len(design), -1), wanted.ravel())
    return amounts, wanted - np.tensordot(amounts, design, 1)


def contributions(comparison: Comparison, factors: Complexes) -> Complexes:
    """``[wave, time, value]``. The real part is what each wave adds with these factors."""
    return np.asarray(factors[:, :, None] * comparison.scaled(comparison.emulation.responses).swapaxes(0, 1))


@once
def wave_gains(comparison: Comparison) -> Solved | None:
    """The program's waves against the emulated ones. A positive phase is a lead."""
    count = len(comparison.seen.waves)
    if not count or not 2 * count + _SPARE <= comparison.remainder.size <= 20_000_000 // count:
        return None
    parts = contributions(comparison, comparison.emulation.factors)
    design = np.concatenate([parts.real, -parts.imag])
    if not comparison.free_gains or comparison.misfit > GROSS:
        change, remainder = solved(comparison, design)
        return Solved(1 + change[:count] + 1j * change[count:], remainder)
    # A wrong wave has pulled at the fitted gains of the coefficients, so those are fitted again with the waves'.
    shape = comparison.seen.values.shape
    total, design = parts.real.sum(axis=0).reshape(shape), design.reshape(-1, *shape)
    shares = np.einsum("utck,tck->uk", design, total) / (np.sum(total**2, axis=(0, 1)) + 1e-300)
    design = (design - shares[:, None, None] * total).reshape(2 * count, *comparison.remainder.shape)
    along = total * projection(comparison.remainder.reshape(shape), total)
    change, remainder = solved(comparison, design, along.reshape(comparison.remainder.shape))
    strongest = np.argsort(-np.abs(parts).sum(axis=(1, 2)))[:9]
    change[:count] -= np.median(change[strongest])
    return Solved(1 + change[:count] + 1j * change[count:], remainder)


class Factors(NamedTuple):
    #: ``[wave, time]``.
    values: Complexes
    remainder: Floats
    #: The waves whose patterns the data tell from all others.
    distinct: Booleans
    #: Whether the values outnumber the unknowns, so that a small remainder means something.
    is_tested: bool


@once
def wave_factors(comparison: Comparison) -> Factors | None:
    """Each wave's factor at each epoch, from its pattern over the coefficients."""
    seen, count = comparison.seen, len(comparison.seen.waves)
    if seen.is_track or not count:
        return None
    responses = comparison.scaled(comparison.emulation.responses)[0]
    design = np.vstack([responses.real, -responses.imag])
    if not np.isfinite(design).all():
        return None
    inverse = np.linalg.pinv(design, 1e-5)
    change = comparison.remainder @ inverse
    resolution = np.diag(design @ inverse)
    return Factors(
        comparison.emulation.factors + (change[:, :count] + 1j * change[:, count:]).T,
        comparison.remainder - change @ design,
        np.minimum(resolution[:count], resolution[count:]) > 0.99,
        bool(resolution.sum() + _SPARE <= np.count_nonzero(design.any(axis=0))),
    )


def multipliers_of(phasors: Complexes, arguments: Floats) -> tuple[Integers, float]:
    """The six integers with which a unit phasor turns, and how well they fit it, from 0 to 1.

    The solar perigee hardly moves, so its multiplier comes last, from the constant phase that is left.
    """
    fast = np.array(list(itertools.product(range(-6, 10), range(-9, 10), range(-9, 10))))
    slow = np.array(list(itertools.product(range(-5, 6), repeat=2)))
    # Evenly spaced epochs confuse many frequencies. So they are thinned unevenly, and the best few are tried on all.
    some = np.random.default_rng(0).permutation(len(arguments))[:48]
    tau, s, h = (np.exp(-1j * np.outer(np.unique(k), arguments[some, j])) for j, k in enumerate(fast.T))
    first = (tau[:, None, None] * phasors[some] * s[:, None] * h).reshape(len(fast), -1).astype(np.complex64)
    sums = first @ np.exp(-1j * arguments[some, 3:5] @ slow.T).astype(np.complex64)
    rows, columns = np.unravel_index(np.argpartition(-np.abs(sums).ravel(), 30)[:30], sums.shape)
    few = np.hstack([fast[rows], slow[columns]])
    best = few[np.argmax(np.abs(np.exp(-1j * few @ arguments[:, :5].T) @ phasors))]
    trials = np.array([[*best, last] for last in sorted(range(-5, 6), key=abs)])
    agreement = np.mean(phasors * np.exp(-1j * trials @ arguments.T), axis=1).real
    if best[0] % 2 and -agreement.min() > max(agreement.max(), 0.995):  # tau may lack its pi as well.
        agreement = -agreement
    return trials[np.argmax(agreement)], float(agreement.max())

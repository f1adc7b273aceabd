"""Explaining the factors that are constant in time: by unit, degree and order."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from conformance.diagnosis.behaviour import LOADS, NORMALISATIONS, Behaviour, load_error, normalisation_error
from conformance.diagnosis.observations import Accelerations, Coefficients
from tideformats.arrays import Floats
from tideformats.limits import DEGREE

#: Published Love numbers differ by up to 0.7 % in 1 + k', densities by 0.5 %, and gravities by 0.3 %.
CONSTANTS = 0.015
OF_SPACE = ("scale", "normalisation", "condon_shortley", "zonal", "load", "by_degree", "unloaded", "extent")
_GROUPS = (2, 3, 4, 5, 6, 7, 9, 12, 17, 25, 40, 60, DEGREE + 1)


def _extent(observations: Sequence[Coefficients]) -> tuple[int, int, int]:
    """The box of what is present, where anything that should be there lies outside it."""
    n, m = (np.concatenate([getattr(o, name)[o.present] for o in observations]) for name in "nm")
    due_n, due_m = (np.concatenate([getattr(o, name)[o.expected] for o in observations]) for name in "nm")
    high = int(n.max()) if due_n.max() > n.max() else DEGREE
    order = int(m.max()) if due_m[due_n <= high].max(initial=0) > m.max() else DEGREE
    return int(n.min()) if due_n.min() < n.min() else 0, high, order


def _split_scale(b: Behaviour, by_degree: dict[int, float], allowance: float) -> Behaviour:
    """Into one factor, and what other constants can account for."""
    middle = float(np.median([gain for _, gain in sorted(by_degree.items())[:5]]))
    if not middle or not math.isfinite(middle):
        return b
    # Within the allowance, take the factor that has a name: a power of ten, perhaps with sqrt(4 pi).
    named = [
        math.copysign(10 ** round(math.log10(abs(middle) / k)) * k, middle) for k in (1, 3.544907701811, 0.282094791774)
    ]
    scale = next((value for value in named if abs(middle / value - 1) <= allowance), middle)
    rest = {n: gain / scale for n, gain in by_degree.items()}
    return b.but(scale=scale, by_degree={n: gain for n, gain in rest.items() if abs(gain - 1) <= allowance})


def explain_coefficients(b: Behaviour, observations: Sequence[Coefficients], allowance: float) -> Behaviour:
    """The simplest factors that give the gains fitted to each coefficient."""
    b = b.without(*OF_SPACE).but(extent=_extent(observations))
    n, m, gains = (np.concatenate(parts) for parts in zip(*(o.fitted_gains(b) for o in observations), strict=True))
    n, m, gains = n[gains != 0], m[gains != 0], gains[gains != 0]
    if not n.size:
        return b
    weights = 1 / (n + 1.0) ** 3  # The low degrees show a pattern best, and every program has them.
    logarithm, best = np.log(np.abs(gains)), (math.inf, b)
    norms = {key: np.log(normalisation_error(n, m, *key)) for key in (("", 0), *NORMALISATIONS)}
    loads = {key: np.log(load_error(n, key)) for key in ("", *LOADS)}
    for norm, load, zonal in itertools.product(norms, loads, (1.0, 2.0, 0.5)):
        left = logarithm - norms[norm] - loads[load] - np.where(m == 0, math.log(zonal), 0)
        scatter = math.sqrt(np.average((left - np.average(left, weights=weights)) ** 2, weights=weights))
        score = math.log(math.hypot(scatter, allowance / 3)) + 0.5 * (bool(norm[1]) + bool(load) + (zonal != 1))
        if score < best[0]:
            best = score, b.but(normalisation=norm, load=load, zonal=zonal)
    signs = np.sign(gains)
    b = best[1].but(condon_shortley=bool(abs(weights @ (signs * (-1.0) ** m)) > abs(weights @ signs) + 1e-9))
    left = gains / b.without("extent").gains(n, m)
    by_degree = {int(degree): float(np.median(left[n == degree])) for degree in np.unique(n)}
    b = _split_scale(b, by_degree, allowance)
    bare = load_error(np.arange(n.max() + 1), "left out") * b.scale
    if unloaded := {k for k, gain in by_degree.items() if k not in b.by_degree and abs(gain / bare[k] - 1) < allowance}:
        others = {k: by_degree[k] / bare[k] for k in unloaded}
        b = b.but(unloaded=frozenset(unloaded), by_degree={**b.by_degree, **others})
    return b


def fit_degrees(b: Behaviour, observation: Accelerations, allowance: float) -> Behaviour:
    """Accelerations do not show single coefficients, so other Love numbers are fitted to groups of degrees."""
    low, high = max(observation.degrees[0], b.extent[0]), min(observation.degrees[1], b.extent[1])
    groups = [(max(a, low), min(z - 1, high)) for a, z in itertools.pairwise((0, *_GROUPS)) if a <= high and z > low]
    plain = b.without("by_degree").but(scale=observation.fitted_scale(b))
    design: Floats = np.transpose(
        [observation.of_waves(plain.but(extent=(*group, b.extent[2]))).ravel() for group in groups]
    )
    left = (observation.values - observation.of_earth(b)).ravel() - design.sum(axis=1)
    if not np.isfinite(design).all() or left.size < 4 * len(groups):
        return b
    gains = 1 + np.clip(np.linalg.lstsq(design, left, 1e-4)[0], -allowance, allowance)
    return b.but(by_degree={n: float(g) for (a, z), g in zip(groups, gains, strict=True) for n in range(a, z + 1)})


def explain_accelerations(b: Behaviour, observation: Accelerations, allowance: float) -> Behaviour:
    scale = observation.fitted_scale(b)
    degrees = range(max(2, observation.degrees[0]), observation.degrees[1] + 1)
    return _split_scale(b, {n: scale * b.by_degree.get(n, 1.0) for n in degrees}, allowance) if degrees else b

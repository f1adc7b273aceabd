"""Prograde and retrograde terms against cos and sin fields (eq. 6.15).

Progressive terms are held as ``[..., direction, pair, nm]``: (C+, S+), then (C-, S-).
Standing terms are the model's ``[..., phase, part, nm]``: (Ccos, Scos), then (Csin, Ssin).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from tideformats.arrays import Floats, Integers
from tideformats.conventions.phase import advance

Zonal = Literal["prograde", "halved"]


def to_standing(progressive: Floats, m: Integers) -> Floats:
    """Covers both zonal conventions, since only the sum of + and - counts where m = 0."""
    (c_plus, s_plus), (c_minus, s_minus) = _split(progressive)
    standing = np.empty_like(progressive)
    (c_cos, s_cos), (c_sin, s_sin) = _split(standing)
    c_cos[:], c_sin[:] = c_plus + c_minus, s_plus + s_minus
    s_cos[:], s_sin[:] = s_plus - s_minus, c_minus - c_plus
    standing[..., 1, m == 0] = 0.0
    return standing


def to_progressive(standing: Floats, m: Integers, zonal: Zonal = "prograde") -> Floats:
    """A zonal term goes wholly into the + columns (FES), or is ``halved`` between + and - (EOT11a)."""
    (c_cos, s_cos), (c_sin, s_sin) = _split(standing)
    c_plus, s_plus = (c_cos - s_sin) / 2, (c_sin + s_cos) / 2
    c_minus, s_minus = (c_cos + s_sin) / 2, (c_sin - s_cos) / 2
    whole = (m == 0) & (zonal == "prograde")
    plus, minus = np.where(whole, 2.0, 1.0), np.where(whole, 0.0, 1.0)
    return _join(plus * c_plus, plus * s_plus, minus * c_minus, minus * s_minus)


def absorb_bias(terms: Floats, biases: Sequence[float]) -> Floats:
    """Turn the progressive terms of each wave by its bias (eq. 6.21). The opposite biases undo it."""
    turned = [advance(wave[:, 0], wave[:, 1], bias) for wave, bias in zip(terms, biases, strict=True)]
    return np.array(turned).swapaxes(1, 2)


def _split(terms: Floats) -> Floats:
    return np.moveaxis(terms, (-3, -2), (0, 1))


def _join(*four: Floats) -> Floats:
    return np.stack(four, axis=-2).reshape(*four[0].shape[:-1], 2, 2, -1)

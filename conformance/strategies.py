"""Hypothesis strategies for waves, epochs, positions and whole models. They need the extra ``properties``."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from synthesis.time.scales import Times
from tideformats.admittance.methods import with_admittance
from tideformats.arrays import Floats, degrees_orders
from tideformats.conventions.prograde import to_standing
from tideformats.model import TideModel, Wave
from tideformats.model.doodson import Doodson
from tideformats.model.names import resolve
from tideformats.model.reference import GM, RADIUS

__all__ = ["doodsons", "epochs", "models", "positions", "waves"]

# The first six are the six cells of IERS Table 6.6, so a failure shrinks towards them.
_WAVES = "M2 K1 O1 Om1 Mf L2 S2 N2 K2 P1 Q1 Mm Ssa 056.554 164.556 J1 OO1 2N2 T2 Mtm M4"


def waves() -> st.SearchStrategy[Doodson]:
    """Waves whose phase bias Table 6.6 of the IERS Conventions (2010) gives. They shrink towards M2.

    >>> from hypothesis import find
    >>> str(find(waves(), lambda wave: wave.tau == 1))
    '165.555'
    """
    return st.sampled_from([resolve(name) for name in _WAVES.split()])


def doodsons() -> st.SearchStrategy[Doodson]:
    """Any line that a Doodson number can spell.

    >>> from hypothesis import find
    >>> str(find(doodsons(), lambda line: line.tau == 2))
    '255.555'
    """
    return st.builds(Doodson, st.integers(0, 22), *[st.integers(-18, 17)] * 5)


def epochs(max_size: int = 4) -> st.SearchStrategy[Times]:
    """Arrays of whole seconds from 1980 to 2024, in any order.

    Args:
        max_size: The most epochs in one array.

    >>> from hypothesis import find
    >>> str(find(epochs(), lambda times: True)[0].astype("datetime64[s]"))
    '2000-01-01T00:00:00'
    """
    seconds = st.lists(st.integers(-20 * 365 * 86_400, 24 * 365 * 86_400), min_size=1, max_size=max_size)
    return seconds.map(lambda offsets: np.datetime64("2000-01-01", "ns") + np.array(offsets, "m8[s]"))


@st.composite
def positions(draw: st.DrawFn) -> Floats:
    """Earth-fixed points in metres, from the ground to beyond GPS. The poles are among them.

    >>> from hypothesis import find
    >>> find(positions(), lambda point: True).shape
    (3,)
    """
    latitude = draw(st.sampled_from([0.0, math.pi / 2, -math.pi / 2]) | st.floats(-math.pi / 2, math.pi / 2))
    longitude, radius = draw(st.floats(0, math.tau)), draw(st.floats(RADIUS, 3e7))
    across = 0.0 if abs(latitude) == math.pi / 2 else math.cos(latitude)
    return np.asarray(
        radius * np.array([across * math.cos(longitude), across * math.sin(longitude), math.sin(latitude)])
    )


@st.composite
def models(
    draw: st.DrawFn,
    *,
    max_waves: int = 4,
    max_degree: int = 6,
    retrograde: bool = True,
    admittance: bool = False,
    any_reference: bool = False,
) -> TideModel:
    """Models of ``waves()`` with terms of up to 1e-9. They shrink to one term of one wave.

    Args:
        max_waves: The most waves in a model.
        max_degree: The highest degree that a model may have.
        retrograde: Whether it may have the retrograde terms of eq. 6.15.
        admittance: Whether it may have a linear admittance.
        any_reference: Whether GM and radius may be any within 1 % of the Earth's.

    >>> from hypothesis import find
    >>> find(models(), lambda model: True).max_degree
    2
    """
    lines, degree = (
        draw(st.lists(waves(), min_size=1, max_size=max_waves, unique=True)),
        draw(st.integers(2, max_degree)),
    )
    n, m = degrees_orders(degree)
    terms = np.zeros((len(lines), 2, 2, n.size))
    size = st.integers(-10_000, 10_000)
    place = st.tuples(st.integers(0, int(retrograde)), st.integers(3, n.size - 1))
    for block in terms:
        for (direction, nm), pair in draw(
            st.dictionaries(place, st.tuples(size.filter(bool), size), min_size=1, max_size=8)
        ).items():
            block[direction, :, nm] = np.array(pair) * 1e-13
    model = TideModel(tuple(Wave(line, degree, "", 2) for line in lines), to_standing(terms, m))
    if any_reference:
        model = replace(model, gm=GM * draw(st.floats(0.99, 1.01)), radius=RADIUS * draw(st.floats(0.99, 1.01)))
    return with_admittance(model, "linear") if admittance and draw(st.booleans()) else model

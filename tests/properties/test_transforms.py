"""Each transform inverts, and means what its equation says."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from plain.potential import legendre
from scipy.special import lpmv

from conformance import strategies
from tideformats import Doodson, love_numbers
from tideformats.arrays import degrees_orders
from tideformats.conventions.bias import phase_bias
from tideformats.conventions.normalisation import normalising_factors
from tideformats.conventions.phase import advance, from_amplitude_phase, to_amplitude_phase
from tideformats.conventions.prograde import absorb_bias, to_progressive, to_standing
from tideformats.conventions.surface import surface_factors
from tideformats.tables.amplitudes import to_cartwright_tayler

N, M = degrees_orders(3)
NUMBERS = st.floats(-10, 10, allow_subnormal=False)
TERMS, ANGLES = arrays(float, (1, 2, 2, N.size), elements=NUMBERS), st.floats(-360, 360)


@given(strategies.doodsons())
def test_a_doodson_number_spells_its_multipliers(line):
    assert Doodson.parse(str(line)) == Doodson.parse(str(line).lower()) == line


@given(TERMS, ANGLES)
def test_cos_and_sin_fields_are_eq_6_15(terms, degrees):
    (c_plus, s_plus), (c_minus, s_minus) = terms[0]
    turn = np.exp(1j * math.radians(degrees))
    expected = (c_plus - 1j * s_plus) * turn + (c_minus + 1j * s_minus) / turn
    cos, sin = to_standing(terms, M)[0]
    np.testing.assert_allclose(cos * turn.real + sin * turn.imag, [expected.real, -expected.imag * (M > 0)], 0, 1e-12)


@given(TERMS, st.sampled_from(["prograde", "halved"]))
def test_both_zonal_conventions_invert(terms, zonal):
    standing = to_standing(terms, M)
    progressive = to_progressive(standing, M, zonal)
    np.testing.assert_allclose(to_standing(progressive, M), standing, 0, 1e-12)
    np.testing.assert_array_equal(to_progressive(standing[0], M, zonal), progressive[0])  # one wave, or several
    plus, minus = progressive[0][..., M == 0]
    np.testing.assert_array_equal(minus, plus * (zonal == "halved"))


@given(NUMBERS, NUMBERS, ANGLES, ANGLES)
def test_a_turn_absorbs_the_bias(a, b, chi, theta):
    first, second = advance(a, b, chi)
    chi, theta = math.radians(chi), math.radians(theta)
    expected = a * math.cos(theta + chi) + b * math.sin(theta + chi)
    assert first * math.cos(theta) + second * math.sin(theta) == pytest.approx(expected, abs=1e-12)


@given(TERMS, ANGLES)
def test_the_bias_inverts(terms, chi):
    np.testing.assert_allclose(absorb_bias(absorb_bias(terms, [chi]), [-chi]), terms, 0, 1e-12)


@given(NUMBERS, NUMBERS)
def test_amplitude_and_phase_invert(sine, cosine):
    assert from_amplitude_phase(*to_amplitude_phase(sine, cosine)) == pytest.approx((sine, cosine), abs=1e-12)


@given(st.integers(0, 40).flatmap(lambda n: st.tuples(st.just(n), st.integers(0, n))), st.floats(0.3, 2.8))
def test_every_normalisation_gives_the_same_function(term, colatitude):
    n, m = term
    bare, full = (-1) ** m * lpmv(m, n, math.cos(colatitude)), legendre(n, colatitude)[0, n, m]
    schmidt = bare * math.sqrt((2 if m else 1) * math.factorial(n - m) / math.factorial(n + m))
    orthonormal = schmidt * math.sqrt((2 * n + 1) / (4 * math.pi))
    for name, function in {"4pi": full, "unnormalised": bare, "schmidt": schmidt, "orthonormal": orthonormal}.items():
        assert function / normalising_factors(np.array([n]), np.array([m]), name)[0] == pytest.approx(full, abs=1e-9)


@given(st.integers(0, 300))
def test_heights_and_pressures_are_eq_6_21(n):
    per_metre = 4 * math.pi * 6.67428e-11 * 1025 / 9.7803278 * (1 + love_numbers().k[n]) / (2 * n + 1)
    height, pressure = (surface_factors(quantity, np.array([n]), 1.0)[0] for quantity in ("water-height", "pressure"))
    assert (height * per_metre, pressure / height) == pytest.approx((1, 1025 * 9.7803278))


@pytest.mark.parametrize(
    ("bias", "waves"),
    [
        (0, "056.555 381.555 383.555 455.555 6BZ.555"),
        (90, "164.556 235.655 245.555"),
        (-90, "065.555 255.655 265.555"),
        (180, "164.555 135.555 145.655 155.555 175.555 345.655 355.555 375.555 382.555"),
    ],
)
def test_biases_beyond_the_table_are_those_of_groops(bias, waves):
    assert {phase_bias(Doodson.parse(wave)) for wave in waves.split()} == {bias}


def test_the_factors_of_table_6_8():
    """As printed, but for the sign of (3,1) from Hartmann and Wenzel, which the catalogues themselves refute."""
    terms = [(n, m) for n in (2, 3) for m in range(n + 1)]
    doodson = [-0.426105, -0.695827, 0.695827, -0.805263, 0.603947, 0.683288, -0.644210]
    hartmann = [0.361788, -0.511646, 0.511646, 0.361788, -0.511646, 0.511646, -0.511646]
    for name, printed in (("doodson", doodson), ("hartmann-wenzel", hartmann)):
        assert [to_cartwright_tayler(name, *term) for term in terms] == pytest.approx(printed, abs=1e-6)

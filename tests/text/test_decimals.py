"""Decimals and doubles for whole arrays, against Python's own conversions."""

import numpy as np
import pytest

from tideformats.text.decimals import from_decimal, scientific

RANDOM = np.random.default_rng(0)


@pytest.mark.parametrize("digits", [1, 5, 15, 16, 17, 19])
@pytest.mark.parametrize("exponents", [(-22, 1), (-40, 25), (-345, 320)])
def test_reading_gives_the_bits_that_python_does(digits, exponents):
    mantissas, powers = RANDOM.integers(0, 10**digits, 3000, np.uint64), RANDOM.integers(*exponents, 3000)
    expected = [float(f"{mantissa}e{power}") for mantissa, power in zip(mantissas, powers, strict=True)]
    assert from_decimal(mantissas, powers).tolist() == expected


def test_a_tie_goes_to_the_even_neighbour():
    ties = [(2**53 + 1, 0), (2**53 + 3, 0), (10 * (2**53 + 1), -1), (5 * (2**53 + 3), -1), (1, 23), (10**19 - 1, 0)]
    mantissas, powers = zip(*ties, strict=True)
    found = from_decimal(np.array(mantissas, np.uint64), np.array(powers))
    assert found.tolist() == [float(f"{mantissa}e{power}") for mantissa, power in ties]


@pytest.mark.parametrize("decimals", [1, 4, 12, 15, 16, 18])
def test_writing_gives_the_digits_that_python_does(decimals):
    powers = np.array([float(f"1e{power}") for power in range(-110, 110)])
    values = np.concatenate(
        [
            RANDOM.normal(size=9000) * 10.0 ** RANDOM.integers(-30, 30, 9000),
            np.frombuffer(RANDOM.bytes(8000)),
            np.arange(-500, 500) / 64,  # exact ties
            [-0.0, 5e-324, np.inf, 9.9999999999, 9.95],
            powers,
            np.nextafter(powers, 0),
            np.nextafter(powers, np.inf),
        ]
    )
    assert scientific(values, decimals).tolist() == [b"%*.*e" % (decimals + 8, decimals, value) for value in values]

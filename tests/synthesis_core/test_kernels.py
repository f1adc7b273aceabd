"""The evaluators, in numpy and compiled, against the plain one of tests/plain."""

import numpy as np
import pytest
from plain.astronomy import doodson_arguments
from plain.potential import GM, RADIUS, potential_and_acceleration
from support import hours, random_model, relative, square

import tideformats
from synthesis import Synthesizer
from tideformats import TideError, TideModel, Wave
from tideformats.arrays import packed_size

WAVES = "Om1 Ssa Mm Mf Q1 O1 P1 K1 J1 2N2 N2 M2 S2 K2 M3 M4 M6 M8".split()  # noqa: SIM905
BOTH = pytest.mark.parametrize("compiled", [False, True], ids=["numpy", "compiled"])
RANDOM = np.random.default_rng(1)
DENSE = hours("2008-12-31T21:00", 700, 1 / 120)  # over midnight and a leap second
EPOCHS = {
    "dense": DENSE,
    "shuffled": RANDOM.permutation(DENSE),
    "scattered": np.datetime64("1975-01-01", "ns") + RANDOM.integers(0, 1_500_000_000, 700).astype("m8[s]"),
}


def points(count, radius=6.8e6):
    directions = np.random.default_rng(2).normal(size=(count, 3))
    directions[:2] = [0, 0, 1], [0, 0, -1]
    return radius * directions / np.linalg.norm(directions, axis=1, keepdims=True)


def plain_field(model, time):
    factors = model.admittance.matrix @ np.exp(1j * (np.array(model.admittance.lines) @ doodson_arguments(time)))
    field = np.einsum("pw,wpcn->cn", [factors.real, factors.imag], model.coefficients)
    field[:, :3] = 0
    return square(field, model.max_degree)


@pytest.fixture(scope="module")
def model():
    """With waves of three different degrees."""
    parts = [random_model(WAVES[:1], 2), random_model(WAVES[1:4], 12, 1), random_model(WAVES[4:], 40, 2)]
    return tideformats.combine(parts[0], add=parts[1:], admittance="linear")


@BOTH
@pytest.mark.parametrize("kind", EPOCHS)
def test_batches_equal_the_plain_evaluator(model, kind, compiled):
    times, places, tides = EPOCHS[kind], points(700), Synthesizer(model, compiled=compiled)
    rows = [0, 1, *range(5, 700, 37), 699]
    fields = [plain_field(model, times[row]) for row in rows]
    potentials, accelerations = zip(
        *(potential_and_acceleration(*f, places[r]) for f, r in zip(fields, rows, strict=True)), strict=True
    )
    assert relative(tides.acceleration(times, places)[rows], accelerations) < 1e-11
    assert relative(tides.potential(times, places)[rows], potentials) < 1e-11
    assert relative([tides.acceleration(times[row], places[row])[0] for row in rows], accelerations) < 1e-11
    stokes = Synthesizer(model, min_degree=0).coefficients(times)[:, rows].swapaxes(0, 1)
    assert relative(square(stokes, 40)[:, :, 2:], np.array(fields)[:, :, 2:]) < 1e-11


@BOTH
def test_the_stepper_equals_the_plain_evaluator_across_a_leap_second(model, compiled):
    step, place = Synthesizer(model, compiled=compiled).stepper("2008-12-31T21:00:00"), points(3)[2]
    for seconds in (*range(0, 20_000, 1777), 10_799, 10_801):
        utc = np.datetime64("2008-12-31T21:00:00", "ns") + np.timedelta64(seconds - (seconds > 10_800), "s")
        assert relative(step(seconds, place), potential_and_acceleration(*plain_field(model, utc), place)[1]) < 2e-11


@BOTH
def test_the_gradient_is_the_derivative_of_the_plain_acceleration(model, compiled):
    places = points(700)
    gradients = Synthesizer(model, compiled=compiled).gradient(DENSE, places)
    for row in (0, 1, 2, 300):
        field, place = plain_field(model, DENSE[row]), places[row]
        ahead, behind = ([potential_and_acceleration(*field, place + s * e)[1] for e in np.eye(3)] for s in (20, -20))
        assert relative(gradients[row], (np.array(ahead) - behind) / 40) < 1e-7
    assert np.abs(np.trace(gradients, axis1=1, axis2=2)).max() < 1e-12 * np.abs(gradients).max()


@BOTH
@pytest.mark.parametrize("degree", [720, pytest.param(2700, marks=pytest.mark.slow)])
def test_high_degrees_are_stable_up_to_the_poles(degree, compiled):
    """By the addition theorem, the terms of one degree about an axis sum to a Legendre polynomial."""
    ducc0 = pytest.importorskip("ducc0")
    from scipy.special import eval_legendre

    axis = np.array([np.sin(0.4), 0, np.cos(0.4)])
    ring = np.ones((1, 1, degree + 1), complex)
    along = ducc0.sht.leg2alm(leg=ring, lmax=degree, theta=np.array([0.4]))[0].real
    m = np.arange(degree + 1)
    values = np.zeros((2, packed_size(degree)))
    values[0, -degree - 1 :] = (
        along[m * (2 * degree + 1 - m) // 2 + degree] * (-1.0) ** m * np.sqrt(4 * np.pi * (2 - (m == 0)))
    )
    tides = Synthesizer(
        tideformats.GravityField("ring", GM, RADIUS, values * 1e-12 / (2 * degree + 1)), compiled=compiled
    )
    places = np.vstack([points(12, RADIUS), [[1.0, 0.0, RADIUS]]])
    expected = 1e-12 * GM / RADIUS * eval_legendre(degree, places @ axis / np.linalg.norm(places, axis=1))
    assert relative(tides.potential(DENSE[:13], places), expected) < 1e-8
    radial = np.vecdot(tides.acceleration(DENSE[:13], places), places)
    assert relative(radial, -(degree + 1) * expected) < 1e-8
    single = [tides.acceleration(DENSE[0], place)[0] @ place for place in places[[0, 5, 12]]]
    assert np.abs(single - radial[[0, 5, 12]]).max() < 1e-8 * np.abs(radial).max()


def test_threads_do_not_change_the_result(model):
    times, places = hours("2010-01-01", 9000, 1 / 120), points(9000)
    one, two = (
        Synthesizer(model, max_degree=10, threads=count, compiled=True).acceleration(times, places) for count in (1, 2)
    )
    assert np.array_equal(one, two)


def test_every_kind_of_time_and_scale_means_the_same(model):
    from datetime import datetime, timedelta, timezone

    tides = Synthesizer(model, max_degree=2)
    expected = tides.coefficients(np.array(["2008-07-03T06"], "datetime64[h]"))
    same = [
        ("2008-07-03T06:00:00", "utc"),
        (54650.25, "utc"),
        ([datetime(2008, 7, 3, 8, tzinfo=timezone(timedelta(hours=2)))], "utc"),
        ("2008-07-03T06:00:33", "tai"),
        ("2008-07-03T06:00:14", "gps"),
        ("2008-07-03T06:01:05.184", "tt"),
    ]
    assert all(np.array_equal(tides.coefficients(*each), expected) for each in same)


def test_outside_the_orientation_table_utc_stands_in(model):
    tides = Synthesizer(model, max_degree=2)
    with pytest.warns(tideformats.TideWarning, match="outside the Earth orientation table"):
        assert np.array_equal(tides.coefficients("2150-01-01"), tides.coefficients("2150-01-01", ut1="utc"))


def test_surface_quantities_follow_eq_6_21():
    values = np.zeros((1, 2, 2, 6))
    values[0, 0, 0, 3] = 12.174e-11  # one cm of water in C20
    tides = Synthesizer(TideModel([Wave("055.555", 2)], values))
    found = [tides.surface(name, "2010-01-01", [0, 0, 7e6])[0] for name in ("water-height", "pressure", "geoid")]
    assert found == pytest.approx(np.sqrt(5) * np.array([0.01, 100.25, 12.174e-11 * RADIUS]), rel=1e-4)


def test_kilometres_are_refused(model):
    with pytest.raises(TideError, match="not kilometres"):
        Synthesizer(model).acceleration("2010-01-01", [6878.0, 0, 0])

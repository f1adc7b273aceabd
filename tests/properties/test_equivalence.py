"""Every format, read by its own equations, synthesises the field that the canonical model does."""

import itertools
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain.astronomy import doodson_arguments
from plain.potential import GM, RADIUS, potential_and_acceleration
from plain.program import Program
from support import FORMATS, random_model, square

import tideformats
from conformance import strategies
from synthesis import Synthesizer

#: What each format's digits allow, as a share of the model's size.
DIGITS = dict.fromkeys(FORMATS, 1e-9) | {"aod1b": 2e-8, "fes-heights": 1e-5, "schwiderski": 1e-4}
PLAIN = ("iers-stokes", "fes-heights", "schwiderski", "icgem-matrix")


def fields(model, times):
    """C and S as [time, n, m], referred to the usual GM and radius."""
    n = np.arange(model.max_degree + 1)[:, None]
    values = square(Synthesizer(model, min_degree=0).coefficients(times), model.max_degree)
    return values * model.gm / GM * (model.radius / RADIUS) ** n


def assert_same(found, expected, model, share):
    size = min(np.shape(found)[-1], np.shape(expected)[-1])
    tolerance = share * np.abs(model.coefficients).sum()
    for values in (np.array(found), np.array(expected)):  # A table may leave out degrees of zeros.
        assert np.abs(values[..., size:, :]).max(initial=0) <= tolerance
    np.testing.assert_allclose(np.array(found)[..., :size, :size], np.array(expected)[..., :size, :size], 0, tolerance)


def models_for(*formats):
    return strategies.models(retrograde="schwiderski" not in formats, any_reference=True)


@pytest.mark.parametrize("zonal", ["prograde", "halved"])
@pytest.mark.parametrize("format", PLAIN)
@given(data=st.data(), times=strategies.epochs())
def test_a_written_file_means_the_same_to_the_plain_evaluator(format, zonal, data, times):
    model = data.draw(models_for(format))
    with tempfile.TemporaryDirectory() as folder:
        tideformats.write(model, path := Path(folder) / "model", format, zonal=zonal)
        plain = Program(format)(path, times)
        assert_same(fields(model, times), plain, model, DIGITS[format])
        assert_same(fields(tideformats.read(path), times), plain, model, DIGITS[format])


@pytest.mark.parametrize("format", ["fes-heights", "schwiderski"])
@pytest.mark.parametrize("wave", ["Om1", "Mf", "K1", "O1", "M2", "L2", "056.555", "164.555", "355.555", "M4"])
@given(times=strategies.epochs(1))
def test_each_cell_of_the_bias_table(format, wave, times):
    with tempfile.TemporaryDirectory() as folder:
        tideformats.write(random_model([wave], 2), path := Path(folder) / "model", format)
        model = tideformats.read(path)
        assert_same(fields(model, times), Program(format)(path, times), model, 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(("first", "second"), list(itertools.combinations(FORMATS, 2)))
@given(data=st.data(), times=strategies.epochs())
def test_every_pair_of_formats_agrees(first, second, data, times):
    model = converted = data.draw(models_for(first, second))
    with tempfile.TemporaryDirectory() as folder:
        for format in data.draw(st.permutations([first, second])):
            tideformats.write(converted, Path(folder) / format, format)
            converted = tideformats.read(Path(folder) / format)
    assert_same(fields(converted, times), fields(model, times), model, 1e-7)


@given(model=strategies.models(admittance=True), times=strategies.epochs())
def test_a_matrix_means_the_same_to_the_plain_evaluator(model, times):
    with tempfile.TemporaryDirectory() as folder:
        tideformats.write(model, Path(folder) / "set", "icgem-matrix")
        plain = Program("icgem-matrix")(Path(folder) / "set", times)
    assert_same(fields(model, times), plain, model, 1e-11 * np.abs(model.admittance.matrix).sum())


@given(model=strategies.models(), method=st.sampled_from(["linear", "iers2010", "nodal"]), times=strategies.epochs())
def test_an_expanded_model_equals_its_matrix(model, method, times):
    model = tideformats.with_admittance(model, method)
    assert_same(
        fields(model.expanded(), times), fields(model, times), model, 1e-12 * np.abs(model.admittance.matrix).sum()
    )


@given(
    model=strategies.models(any_reference=True),
    gm=st.floats(3.9e14, 4.1e14),
    radius=st.floats(6.3e6, 6.4e6),
    times=strategies.epochs(1),
    point=strategies.positions(),
)
def test_any_gm_and_radius_give_the_plain_acceleration(model, gm, radius, times, point):
    theta = np.array(model.doodsons) @ doodson_arguments(times[0])
    c, s = square(np.einsum("pw,wpcn->cn", [np.cos(theta), np.sin(theta)], model.coefficients), model.max_degree)
    potential, acceleration = potential_and_acceleration(c, s, point, model.gm, model.radius)
    tides, size = Synthesizer(model.rescaled(gm, radius)), np.abs(model.coefficients).sum()
    np.testing.assert_allclose(tides.acceleration(times, point)[0], acceleration, 0, 1e-9 * size)
    np.testing.assert_allclose(tides.potential(times, point)[0], potential, 0, 1e-3 * size)


@given(
    parts=st.lists(strategies.models(admittance=True, any_reference=True), min_size=2, max_size=3),
    times=strategies.epochs(),
    point=strategies.positions(),
)
def test_synthesis_is_linear_and_a_combined_model_is_the_sum_of_its_parts(parts, times, point):
    total = sum(Synthesizer(part).acceleration(times, point) for part in parts)
    size = sum(np.abs(part.expanded().coefficients).sum() for part in parts)
    for tides in (Synthesizer(*parts), Synthesizer(tideformats.combine(parts[0], add=parts[1:]))):
        np.testing.assert_allclose(tides.acceleration(times, point), total, 0, 1e-9 * size)

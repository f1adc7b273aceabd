"""Table 6.7, nodal factors, and the convolution model."""

from dataclasses import replace

import numpy as np
import pytest
from plain.program import NODAL, nodal_factor
from support import hours, random_model, relative

import synthesis
import tideformats
from synthesis import Epochs, Synthesizer
from tideformats import ConvolutionSettings, Doodson, TideError, with_admittance

MODEL = random_model("Om1 Mm Mf Q1 O1 P1 164.555 K1 J1 2N2 N2 M2 L2 S2 K2 M4".split(), 4)  # noqa: SIM905


def column(model, number):
    return model.admittance.matrix[:, model.admittance.lines.index(Doodson.parse(number))]


def test_eq_6_16_for_nu2():
    """From the amplitudes of Table 6.7, and the speeds of N2, nu2 and M2 in degrees per hour."""
    share = (28.5125831 - 28.4397295) / (28.9841042 - 28.4397295)
    weights = column(with_admittance(MODEL, "iers2010"), "247.455")
    expected = [(1 - share) * 0.02298 / 0.12099, share * 0.02298 / 0.63192]
    assert weights[weights != 0] == pytest.approx(expected, rel=1e-5)


def test_nodal_factors_are_doodsons():
    model = with_admittance(MODEL, "nodal")
    arguments = Epochs(hours("2000-01-01", 20, 8000)).arguments
    factors = model.admittance.matrix @ np.exp(1j * np.array(model.admittance.lines) @ arguments.T)
    for number in NODAL:
        ours = factors[model.index(number)] / np.exp(1j * arguments @ Doodson.parse(number))
        assert np.abs(ours - [nodal_factor(number, -angle) for angle in arguments[:, 4]]).max() < 0.012
    assert relative(factors[model.index("M4")], factors[model.index("M2")] ** 2) < 1e-3


def test_nodal_factors_and_an_admittance_exclude_each_other(cli):
    assert "twice" in cli("convert builtin:schwiderski x --to netcdf --admittance linear --nodal", status=2).err
    with pytest.raises(TideError, match="twice"):
        with_admittance(with_admittance(MODEL, "linear"), "nodal")


@pytest.mark.parametrize("lag", [1.0, 1.5, 2.0])
def test_an_exact_fit_returns_its_pivots_and_its_corrected_lines(lag):
    model = with_admittance(MODEL, ConvolutionSettings(lag=lag))
    weights, terms = tideformats.convolution_weights(model), model.admittance.convolution
    for name in ("Q1", "O1", "P1", "N2", "M2", "K2"):
        line = MODEL.doodsons[MODEL.index(name)]
        # Eq. 6 and 7 for one line, through the weights.
        lagged = tideformats.read_catalogue().amplitude(line) * np.exp(
            -1j * (line.frequency * terms.delays + line.tau % 2 * np.pi / 2)
        )
        assert (
            relative(np.tensordot(lagged * (terms.species == line.tau), weights, 1), MODEL.phasors()[MODEL.index(name)])
            < 1e-12
        )
    for number in ("165.555", "273.555", "075.555", "164.555", "455.555"):
        assert np.array_equal(column(model, number), np.eye(17)[MODEL.index(number)])


@pytest.mark.parametrize("fit", ["equal", "weighted"])
def test_least_squares_recover_an_admittance_that_is_a_fourier_series(fit):
    amplitude = tideformats.read_catalogue().amplitude

    def field(line):
        return amplitude(line) * (1 + 0.3j * np.exp(-2j * line.frequency) - 0.2 * np.exp(2j * line.frequency)) * 1e-9

    values = np.zeros_like(MODEL.coefficients)
    values[:, :, 0, 5] = [[field(line).real, -field(line).imag] for line in MODEL.doodsons]
    model = with_admittance(replace(MODEL, coefficients=values), ConvolutionSettings(fit=fit)).expanded()
    for name in ("OO1", "nu2", "2N2"):
        assert model.phasors()[model.index(name), 0, 5] == pytest.approx(
            field(model.doodsons[model.index(name)]), rel=1e-9, abs=0
        )


def test_long_periods_that_the_model_lacks_are_in_equilibrium():
    expanded = with_admittance(MODEL, "convolution").expanded()
    assert Doodson.parse("055.555") not in expanded.doodsons
    assert expanded.coefficients[expanded.index("Ssa"), 0, 0, 3] == pytest.approx(
        5.26e-11 * -0.031 / 0.02793, rel=0.1, abs=0
    )


@pytest.mark.slow
def test_the_ephemeris_and_the_exported_matrix_agree(data, cli, tmp_path):
    cli("convert", data / "stokes/fes2004_Cnm-Snm.dat", "model.nc --to netcdf --admittance convolution --max-degree 20")
    assert "convolution weights are lost" in cli("convert model.nc set --to icgem-matrix").err
    stored, exported = (tideformats.read(tmp_path / name) for name in ("model.nc", "set"))
    assert stored.admittance.convolution
    assert not exported.admittance.convolution
    one, other = (Synthesizer(model).coefficients(hours("2010-01-01", 8760)) for model in (stored, exported))
    assert 1e-5 < np.linalg.norm(one - other) / np.linalg.norm(one) < 2e-3
    assert tideformats.with_admittance(exported, "none").doodsons == stored.doodsons[:18]


def test_too_few_pivots_are_refused():
    with pytest.raises(TideError, match="5 weights need exactly 5 pivots"):
        with_admittance(MODEL, ConvolutionSettings(terms=(2, 1)))


def test_a_convolution_runs_on_the_point_kernel():
    tides, times = Synthesizer(with_admittance(MODEL, "convolution")), hours("2010-01-01", 300, 0.01)
    field = np.pad(tides.coefficients(times)[:, 7], ((0, 0), (3, 0)))
    static = synthesis.Synthesizer(tideformats.GravityField("", tides.gm, tides.radius, field))
    assert (
        relative(tides.acceleration(times, [7e6, 1e6, 2e6])[7], static.acceleration(times[7], [7e6, 1e6, 2e6])[0])
        < 1e-10
    )

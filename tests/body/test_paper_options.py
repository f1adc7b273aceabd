"""The free core nutation, S2 as no pivot, and the ellipsoidal correction, each against its publication."""

from pathlib import Path

import numpy as np
import pytest
from support import hours, random_model, relative

import tideformats
from synthesis import Synthesizer
from tideformats import ConvolutionSettings, Doodson, TideError, TideModel, TideWarning, Wave, with_admittance
from tideformats.arrays import degrees_orders, packed_index
from tideformats.conventions.surface import surface_factors
from tideformats.grids.ellipsoid import with_ellipsoidal_correction
from tideformats.tables.catalogue import shipped_catalogue

MODEL = random_model(["Mm", "Mf", "Q1", "O1", "P1", "K1", "2N2", "N2", "M2", "S2", "K2"], 3)
TABLE = np.loadtxt(Path(__file__).with_name("fes2004-m2-ellipsoidal-correction.csv"), delimiter=",", skiprows=1)


def column(model, number):
    return model.admittance.matrix[:, model.admittance.lines.index(Doodson.parse(number))]


@pytest.mark.parametrize("method", ["linear", ConvolutionSettings(terms=(0, 0), pivots=["O1", "M2"])])
def test_the_resonance_has_the_sizes_of_desai_and_yuan(method):
    """Paragraph 22: K1 is amplified by 6 %, and psi1 and phi1 are attenuated by 24 and 4 %."""
    model = random_model(["O1", "M2"], 2)
    smooth, resonant = (with_admittance(model, method, free_core_nutation=on) for on in (False, True))
    for number, percent in (("165.555", 6), ("166.554", -24), ("167.555", -4), ("145.555", 0), ("275.555", 0)):
        assert round(100 * (column(resonant, number).sum() / column(smooth, number).sum() - 1)) == percent


def test_the_resonance_is_taken_out_of_a_pivot():
    """An ocean with one admittance, but for the paper's 6 % at K1, has that admittance at J1 again."""
    amplitudes = {name: shipped_catalogue().amplitude(Wave(name, 2).doodson) for name in ("O1", "K1", "J1")}
    heights = np.array([amplitudes["O1"], 1.06 * amplitudes["K1"]])
    for on, expected in ((False, 1.09), (True, 1.0)):
        model = with_admittance(MODEL.select(["O1", "K1"]), "iers2010", free_core_nutation=on)
        assert heights @ column(model, "175.455") / amplitudes["J1"] == pytest.approx(expected, abs=0.006)
        assert column(model, "165.555").tolist() == [0, 1]


def test_a_resonant_convolution_gives_its_matrix():
    times = hours("2010-01-01", 60, 7.3)
    smooth, resonant = (with_admittance(MODEL, "convolution", free_core_nutation=on) for on in (False, True))
    by_weights, by_matrix = (
        Synthesizer(form(resonant)).coefficients(times) - Synthesizer(form(smooth)).coefficients(times)
        for form in (lambda model: model, TideModel.expanded)
    )
    assert relative(by_weights, by_matrix) < 0.03


def test_without_s2_the_lines_beside_it_are_those_of_table_6_7():
    table, linear = with_admittance(MODEL, "iers2010"), with_admittance(MODEL, "linear", s2_pivot=False)
    for number in ("256.554", "263.655", "265.455", "272.556", "274.554", "275.565"):
        assert column(linear, number) == pytest.approx(column(table, number), rel=0.005)
    assert np.count_nonzero(linear.admittance.matrix[MODEL.index("S2")]) == 1
    assert column(with_admittance(MODEL, "linear"), "272.556")[MODEL.index("S2")] > 0.05


def test_the_options_outlive_the_archive_and_a_rebuilt_admittance(cli):
    cli("convert builtin:schwiderski a.nc --to netcdf --admittance linear --fcn --no-s2-pivot")
    cli("combine a.nc -o b.nc --drop Mm")
    cli("convert b.nc c.nc --to netcdf --free-core-nutation")  # It has the resonance, and does not get it again.
    plain = tideformats.combine("builtin:schwiderski", drop="Mm")
    expected = with_admittance(plain, "linear", free_core_nutation=True, s2_pivot=False)
    assert relative(tideformats.read("c.nc").admittance.matrix, expected.admittance.matrix) < 1e-14


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--fcn", "has none"),
        ("--no-s2-pivot", "goes with --admittance linear"),
        ("--no-s2-pivot --admittance convolution --pivots Q1,O1,P1,N2,M2,S2", "has S2 as a pivot"),
    ],
)
def test_an_option_that_cannot_act_is_refused(cli, options, said):
    assert said in cli("convert builtin:schwiderski a.nc --to netcdf", options, status=2).err


def test_biancales_spherical_column_becomes_his_corrected_one(fes_heights):
    """His table ends at degree 5, which takes from degrees 6 and 7, so those come from the published model."""
    published = fes_heights.select(["M2"]).truncated(9)
    places = packed_index(*TABLE[:, :2].astype(int).T)
    spherical, corrected = (TABLE[:, i] * np.exp(1j * np.radians(TABLE[:, i + 1])) for i in (2, 4))
    centimetres = 100 * surface_factors("water-height", degrees_orders(9)[0], published.radius)
    zonal = degrees_orders(9)[1] == 0

    def prograde(model):
        """A exp(i eps), by eq. 6.15 and 6.21."""
        (c_cos, s_cos), (c_sin, s_sin) = model.coefficients[0] * centimetres
        return ((c_sin + s_cos) + 1j * (c_cos - s_sin)) / np.where(zonal, 1, 2)

    heights = prograde(published)
    assert np.abs(heights[places] - corrected).max() < 2e-4
    heights[places] = spherical
    values = np.array([[heights.imag, heights.real * ~zonal], [heights.real, -heights.imag * ~zonal]]) / centimetres
    found = prograde(with_ellipsoidal_correction(TideModel([Wave("M2", 9)], values[None])))[places]
    assert np.abs(spherical - corrected).max() > 0.03
    assert np.abs(found - corrected).max() < 0.009  # His coefficients differ by a little more than the formula.


def test_the_correction_is_that_of_expand():
    pytest.importorskip("ducc0")
    from tideformats.grids.harmonics import analyse, synthesise

    model, latitude = random_model(["M2"], 60), np.arange(-89.5, 90)
    metres = surface_factors("water-height", degrees_orders(60)[0], model.radius)
    grid = synthesise(model.coefficients[0, 0] * metres, latitude, 360, 0.0)[0]
    found = with_ellipsoidal_correction(model).coefficients[0, 0] * metres
    assert relative(found, analyse(grid, latitude, 0.0, 60, "balmino")) < 1e-10


def test_the_correction_is_not_made_twice_in_silence(cli):
    cli("convert builtin:schwiderski once.nc --to netcdf --ellipsoidal-correction")
    assert "count twice" in cli("convert once.nc twice.nc --to netcdf --ellipsoidal-correction", status=2).err
    with pytest.raises(TideError, match="count twice"):
        with_ellipsoidal_correction("once.nc")


def test_fes2004_has_the_correction_already(fes_heights):
    with pytest.warns(TideWarning, match="have the ellipsoidal correction already"):
        with_ellipsoidal_correction(fes_heights.truncated(4))

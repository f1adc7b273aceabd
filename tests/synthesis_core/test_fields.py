"""ICGEM gravity fields, and the conventional low degrees."""

import numpy as np
import pytest
from support import FIXTURES, edited

import tideformats
from synthesis import ConventionalField, Synthesizer

FIELD = FIXTURES / "field.gfc"
FILES = {
    "EGM2008_90.gfc": -0.484165143790815e-03,
    "JGM3.gfc": -0.484169548456e-03,
    "ITSG_no_sigmas.gfc": -4.841696152100e-04,
    "ITSG_sigmas.gfc.gz": -4.841693323129e-04,
    "grgm660prim_header_sample.gfc": -9.0882923650771e-05,
    "eigen-6s-truncated": -4.841653e-04,
    "EIGEN-6S4-v2-truncated": -4.841653e-04,
}


@pytest.mark.parametrize("name", FILES)
def test_every_file_is_read_and_written_back(data, tmp_path, name):
    field = tideformats.read_field(data / "icgem" / name)
    tideformats.write_field(field, tmp_path / "out.gfc")
    again = tideformats.read_field(tmp_path / "out.gfc")
    values = field.at("2005-03-01").coefficients
    assert values[0, 3] == pytest.approx(FILES[name], rel=1e-6 if field.terms else 0, abs=0)
    np.testing.assert_allclose(again.at("2005-03-01").coefficients, values, 1e-15)
    assert (again.gm, again.radius, again.tide_system) == (field.gm, field.radius, field.tide_system)
    np.testing.assert_array_equal(again.sigmas, field.sigmas)


@pytest.mark.parametrize("name", ["eigen-6s-truncated", "EIGEN-6S4-v2-truncated"])
def test_time_variable_fields_agree_with_orekit(data, orekit, name):
    field = tideformats.read_field(data / "icgem" / name)
    reader = orekit.load(orekit.java().forces.gravity.potential.ICGEMFormatReader("", False), data / "icgem" / name)
    provider = reader.getProvider(True, field.max_degree, field.max_degree)
    times = np.array(["1987-05-05T01", "2002-08-15T09", "2004-12-26T13", "2011-03-11", "2019-10-02"], "datetime64[ns]")
    pairs = [(n, m) for n in range(field.max_degree + 1) for m in range(n + 1)]
    raw = [provider.onDate(date) for date in orekit.dates(times, "tt")]
    theirs = [[[getattr(at, get)(n, m) for n, m in pairs] for at in raw] for get in ("getRawCnm", "getRawSnm")]
    np.testing.assert_allclose(Synthesizer(field, min_degree=0).coefficients(times, "tt"), theirs, 0, 1e-17)


def test_a_term_in_time_is_its_closed_form():
    (constant,), (trend,), (wave,) = ([term.coefficients[0, 3]] for term in tideformats.read_field(FIELD).terms)
    years = 3778 / 365.25  # from 2000-01-01 to 2010-05-06
    expected = constant + trend * years + wave * np.cos(2 * np.pi * years / 0.5)
    assert tideformats.read_field(FIELD).at("2010-05-06").coefficients[0, 3] == pytest.approx(
        expected, rel=1e-12, abs=0
    )


def test_unnormalised_coefficients_are_normalised(tmp_path):
    plain = tideformats.read_field(edited(FIELD, tmp_path, "fully_normalized", "unnormalized"))
    ratio = plain.coefficients[0, 5] / tideformats.read_field(FIELD).coefficients[0, 5]
    assert ratio == pytest.approx(np.sqrt(24 / 10))


@pytest.mark.parametrize("epoch", ["1999-12-31", "2020-01-02"])
def test_an_epoch_outside_the_validity_is_an_error(cli, epoch):
    assert "outside the validity of sample" in cli(f"synth --start {epoch} --end {epoch} --field", FIELD, status=2).err


def test_the_tide_system_selects_step_3(cli, tmp_path):
    """The whole field is the same in every system."""
    words = "synth --start 2010-01-01 --end 2010-01-01 --add solid-earth --field"
    expected = cli(words, FIELD).table.C
    for system in ("tide-free", "mean-tide"):
        cli("field", FIELD, f"-o {system}.gfc --to-tide-system {system}")
        np.testing.assert_allclose(cli(words, f"{system}.gfc").table.C, expected, 0, 1e-22)
    unknown = edited(FIELD, tmp_path, "zero_tide", "unknown")
    assert "--tide-system" in cli(words, unknown, status=2).err
    assert cli(words, unknown, "--tide-system zero-tide").table.C.equals(expected)


def test_the_conventional_low_degrees():
    """Table 6.2 ten years on, and eq. 6.5 with the secular pole of 2010."""
    at = Synthesizer(ConventionalField()).stokes("2010-01-01T00:00:00", "tt").isel(time=0)
    zonals = np.array([-0.48416948e-3, 0.9571612e-6, 0.5399659e-6]) + 10 * np.array([11.6, 4.9, 4.7]) * 1e-12
    np.testing.assert_allclose(at["C"][at["m"] == 0], zonals, 0, 1e-18)
    x, y = np.radians(np.array([71.77, 355.1]) / 3.6e6)
    c21 = np.sqrt(3) * x * -0.48416948e-3 - x * 2.4393836e-6 + y * -1.4002737e-6
    s21 = -np.sqrt(3) * y * -0.48416948e-3 - y * 2.4393836e-6 - x * -1.4002737e-6
    assert (at["C"][1].item(), at["S"][1].item()) == pytest.approx((c21, s21), rel=1e-9, abs=0)


def test_the_conventional_degrees_replace_those_of_egm2008(data):
    field = tideformats.read_field(data / "icgem/EGM2008_90.gfc")
    changed, plain = (
        Synthesizer(x).coefficients("2000-01-01T12:00", "tt")[0, 0] for x in (ConventionalField(field), field)
    )
    assert np.flatnonzero(changed != plain).tolist() == [0, 1, 3, 7]
    assert changed[0] == pytest.approx(-0.48416531e-3, abs=4e-11)

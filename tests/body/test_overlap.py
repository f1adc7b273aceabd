"""The warnings of waves counted twice, of mixed frames, and of missing minor lines."""

import warnings

import pytest
from support import random_model

import tideformats
from tideformats import Doodson, TideWarning, combine, with_admittance
from tideformats.admittance.media import is_air_tide
from tideformats.analysis.overlap import Contribution, overlaps
from tideformats.cli.options import Reading

OCEAN = random_model(["O1", "K1", "N2", "M2"], 3)


def said(*models, min_degree=2):
    return " ".join(overlaps([Contribution.of(model, min_degree) for model in models]))


def warned(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TideWarning)
        function(*arguments, **options)
    return [str(warning.message) for warning in caught if warning.category is TideWarning]


def test_distinct_waves_are_summed_in_silence():
    assert warned(combine, OCEAN, add=random_model(["S2"], 3)) == []


def test_a_shared_wave_is_named():
    (message,) = warned(combine, OCEAN, add=random_model(["M2", "S2"], 3))
    assert "both have M2 (255.555), which may be counted twice" in message
    assert "6.3.2" not in message


def test_s1_and_sa_are_found_under_either_number():
    message = said(random_model(["056.555", "164.555"], 2), random_model(["056.554", "164.556"], 2))
    assert "S1 (164.555) as 164.556, Sa (056.555) as 056.554" in message
    assert "section 6.3.2" in message


def test_an_inferred_line_counts_unless_one_matrix_serves_the_sum():
    ocean, extra = with_admittance(OCEAN, "linear"), random_model(["P1"], 3)
    assert any("P1 (163.555) inferred by model" in message for message in warned(combine, ocean, add=extra))
    assert warned(combine, ocean, add=extra, admittance="linear") == []


def test_the_equilibrium_field_of_a_convolution_is_no_wave():
    model = with_admittance("builtin:schwiderski", "convolution")
    assert "055.555" not in said(model, model)


def test_frames_matter_only_with_degree_1():
    without = tideformats.read("builtin:schwiderski").select(["S2"])
    assert said(OCEAN, without) == ""
    assert "model in CE, Schwiderski in CM" in said(OCEAN, without, min_degree=1)
    assert "different frames" in warned(combine, OCEAN, replace=without)[0]
    m2, s2 = [Doodson.parse("255.555")], [Doodson.parse("273.555")]
    assert not list(overlaps([Contribution("a", m2, frame="CM"), Contribution("b", s2)]))
    assert list(overlaps([Contribution("a", m2, frame="CM"), Contribution("b", s2, frame="CF")]))


def test_published_models_are_told_into_air_and_ocean(data, fes_heights):
    for name in ("icgem-matrix/TiME22_ATM", "aod1b/AOD1B_ATM_S1_06.degree4.asc"):
        assert is_air_tide(tideformats.read(data / name))
    assert not is_air_tide(fes_heights)
    assert not is_air_tide(fes_heights.select(["S2"]))


def test_a_lunar_wave_of_the_air_is_known_by_its_label():
    air = tideformats.read("builtin:bode-biancale").provenance
    for origin in (air, tideformats.Provenance("AOD1B_ATM")):
        assert is_air_tide(OCEAN.select(["M2"]).with_provenance(origin))
    assert not is_air_tide(OCEAN.with_provenance(tideformats.Provenance("ocean+atm")))


def test_no_ocean_lines_are_inferred_from_the_air(cli):
    cli("convert builtin:bode-biancale air.dat --to iers-stokes")  # which does not say what it holds
    for method in ("linear", "iers2010", "convolution"):
        assert "is an air tide" in cli("convert air.dat out.nc --to netcdf --force --admittance", method).err
        assert not tideformats.read("out.nc").has_admittance


def test_an_air_tide_that_becomes_part_of_a_pivot_is_reported(cli):
    words = "combine builtin:schwiderski -o out.nc --force --add builtin:bode-biancale:S1,S2 --admittance linear"
    assert "inferred from S2 (273.555), which now holds the air tide" in cli(words).err
    assert "now holds" not in cli(words, "--no-s2-pivot").err


@pytest.mark.parametrize(
    ("conversion", "method", "lines"),
    [
        ("builtin:schwiderski", None, 1),
        ("builtin:schwiderski", "none", 0),
        ("builtin:schwiderski", "linear", 0),
        ("builtin:schwiderski --admittance linear", None, 0),
        ("builtin:schwiderski --admittance linear --expand", None, 0),
        ("builtin:bode-biancale", None, 0),
    ],
)
def test_missing_minor_lines_are_mentioned_once_unless_chosen(cli, conversion, method, lines):
    cli("convert", conversion, "model.nc --to netcdf")
    messages = warned(Reading().for_use, "model.nc", method)
    assert [("without minor lines" in message, "\n" in message) for message in messages] == [(True, False)] * lines

"""combine, diff, spectrum and the plots."""

import numpy as np
import pytest
from support import FIXTURES, hours, random_model, relative

import tideformats
from synthesis import Synthesizer
from tideformats import TideModel, Wave, combine, degree_amplitudes

OCEAN = tideformats.with_admittance(random_model(["056.555", "Ssa", "Mf", "O1", "K1", "164.555", "M2"], 5), "linear")


def test_a_replaced_wave_goes_under_either_number_and_the_admittance_is_rebuilt():
    other = random_model(["056.554", "164.556"], 3, 1).rescaled(3.986004418e14, 6378137.0)
    result = combine(OCEAN, drop=["Mf"], replace=[other])
    assert list(map(str, result.doodsons)) == ["056.554", "057.555", "145.555", "164.556", "165.555", "255.555"]
    assert (
        relative(result.select(["Sa"]).coefficients, random_model(["056.554", "164.556"], 3, 1).coefficients[:1])
        < 1e-14
    )
    assert result.admittance.method == "linear"
    assert result.admittance.matrix[:2, result.admittance.lines.index(tideformats.Doodson.parse("075.555"))].all()


def test_provenance_says_where_each_wave_came_from(cli):
    cli("combine builtin:schwiderski -o out.nc --drop Mm --replace equilibrium:Sa,Ssa --add builtin:bode-biancale:S2")
    facts = cli("info out.nc --json").json
    assert "took 056.554 057.555 from equilibrium (computed)" in facts["edits"]
    assert any(edit.startswith("took 273.555 from") and "bode-biancale" in edit for edit in facts["edits"])
    assert [wave["name"] for wave in facts["waves"]][:3] == ["Sa", "Ssa", "Mf"]


def test_diff_gives_gain_and_lead():
    one = random_model(["M2"], 4)
    turned = 1.1 * np.exp(0.2j) * one.phasors()
    other = TideModel(one.waves, np.stack([turned.real, -turned.imag], axis=1))
    (wave,) = tideformats.compare(one, other).waves
    assert (wave.gain, np.radians(wave.phase), wave.residual) == pytest.approx((1.1, 0.2, 0))
    early = Synthesizer(one).coefficients(
        np.datetime64("2010-01-01", "ns") + np.timedelta64(int(0.2 / 1.405189e-4 * 1e9), "ns")
    )
    assert relative(Synthesizer(other).coefficients("2010-01-01"), 1.1 * early) < 1e-5


def test_diff_fails_on_other_waves_degrees_or_admittance(cli):
    stokes = FIXTURES / "stokes.dat"
    cli("convert", stokes, "same --to csr")
    assert "agree" in cli("diff", stokes, "same").out
    for options, said in (
        ("--max-degree 2", "ends at degree"),
        ("--admittance linear", "admittances differ"),
        ("--drop M2", "only in A"),
    ):
        cli("combine", stokes, "-o other.nc --force", options)
        assert said in cli("diff", stokes, "other.nc", status=1).out


def test_degree_amplitudes_are_the_rms_of_the_geoid():
    stokes = Synthesizer(OCEAN, min_degree=0).stokes(hours("1980-01-01", 40_000, 8.153))
    expected = OCEAN.radius * np.sqrt((stokes["C"] ** 2 + stokes["S"] ** 2).mean("time").groupby("n").sum())
    for by in ("line", "band", "group"):
        assert relative(np.linalg.norm(degree_amplitudes(OCEAN, by), axis=0), expected.to_numpy()) < 0.03
    assert relative(degree_amplitudes(OCEAN, "threshold")[0].to_numpy(), expected.to_numpy()) < 0.03


def test_the_degree_that_a_wave_needs(cli, tmp_path):
    values = np.zeros((1, 2, 2, 21))
    values[0, 0, 0, [3, 6, 10, 15]] = np.array([4, 3, 2, 1]) * np.sqrt(2) * 1e-3 / 6378136.3  # mm of geoid
    tideformats.write(TideModel([Wave("M2", 5)], values), tmp_path / "model.nc")
    for accuracy, degree in ((0.5, 5), (1.5, 4), (2.3, 3)):
        (part,) = cli(f"spectrum model.nc --json --accuracy {accuracy}").json["parts"]
        assert part["needed_degree"] == degree
    assert part["geoid_mm"] == pytest.approx([0, 0, 4, 3, 2, 1])


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    [
        "plot map builtin:schwiderski --wave K1 -o",
        "plot admittance builtin:schwiderski --admittance linear --band semidiurnal -o",
        "plot difference builtin:schwiderski builtin:bode-biancale --wave S2 -o",
        "spectrum builtin:schwiderski --by band --plot",
    ],
)
def test_a_picture_is_drawn(cli, tmp_path, words):
    image = pytest.importorskip("matplotlib.image")
    pytest.importorskip("ducc0")
    cli(words, "out.png")
    assert len(np.unique(image.imread(tmp_path / "out.png").reshape(-1, 4)[::7], axis=0)) > 50

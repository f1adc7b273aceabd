"""Models against tide gauges: real ones, and ones whose errors are known in closed form."""

import dataclasses

import numpy as np
import pytest
from support import FIXTURES, random_model

import tideformats
from tideformats import Doodson, Gauges, TideError, TideModel, TideWarning, Wave, compare_with_gauges
from tideformats.model.grid import Grid

TICON = "tracking/ticon4-island-gauges.csv"
M2 = Doodson.parse("255.555")


def at(*places, wave="M2", amplitude=0.0, phase=0.0):
    lon, lat = np.transpose(places)
    count = len(places)
    return Gauges([f"g{i}" for i in range(count)], lon, lat, [wave] * count, [amplitude] * count, [phase] * count)


def grid(longitude, values, latitude=(-10.0, 10.0), source="grid"):
    """The same in each row; zero is land."""
    values = np.tile(np.array(values, float), (len(latitude), 1))
    return Grid(M2, np.array(latitude), np.array(longitude, float), values, 0 * values, values != 0, source)


def test_fes2004_at_the_islands_as_harmonics_and_as_grids(cli, data):
    models = [str(data / "heights/fes2004-with-S1.dat"), str(data / "grids/fes2004-1deg"), "builtin:schwiderski"]
    outcome = cli("gauges --json", data / TICON, models)
    rows = {(row["model"], row["wave"]): row for row in outcome.json["rows"]}
    assert len(rows) == 9
    for wave, bound, signal in (("255.555", 0.056, 0.228), ("165.555", 0.021, 0.097), ("145.555", 0.012, 0.064)):
        for row in (rows[model, wave] for model in models[:2]):
            assert row["median"] < row["rms"] < bound
            assert (row["gauges"], row["signal"]) == (45, pytest.approx(signal, abs=0.0005))
        assert rows[models[2], wave]["rms"] > 3 * bound
    assert "Tubuai repeats the latitude" in outcome.err
    assert "builtin:schwiderski has no degree 1" in outcome.err


def test_the_gauges_show_a_flipped_sign(data, fes_heights):
    flipped = fes_heights.edited("sign of S", coefficients=fes_heights.coefficients * np.array([[1], [-1]]))
    right, wrong = compare_with_gauges(data / TICON, [fes_heights, flipped], waves="K1").rows
    assert wrong.model != right.model
    assert wrong.rms > 5 * right.rms


def test_a_harmonic_in_closed_form():
    """1 m P21 cos(theta + lon) of K1, whose bias of 90 degrees makes the lag lon + G = 90."""
    values = np.zeros((1, 2, 2, 6))
    values[0, 0, 0, 4], values[0, 1, 1, 4] = 12.174e-9, -12.174e-9
    gauge = at((20, 30), wave="K1", amplitude=np.sqrt(15) * np.sin(np.radians(60)) / 2, phase=70)
    (row,) = compare_with_gauges(gauge, TideModel([Wave("K1", 2)], values)).rows
    assert row.rms < 1e-4
    assert row.worst()[0]["model_phase"] == pytest.approx(70)


def test_rms_median_and_worst():
    gauges = Gauges("abc", [5, 6, 7], [0, 0, 0], ["M2"] * 3, [1.1, 1.0, 1.0], [0, 60, 180])
    (row,) = compare_with_gauges(gauges, grid([0, 10], [1, 1])).rows
    assert row.errors == pytest.approx(np.array([0.1, 1, 2]) / np.sqrt(2))
    assert (row.rms, row.median) == pytest.approx((np.sqrt(5.01 / 6), np.sqrt(0.5)))
    assert [gauge["name"] for gauge in row.worst(2)] == ["c", "b"]


def test_a_global_grid_wraps_and_land_has_no_weight():
    world = grid([45, 135, 225, 315], [1, 2, 0, 3])
    (row,) = compare_with_gauges(at((90, 0), (0, 0), (-22.5, 15), (200, 0), (360, 0)), world).rows
    assert row.modelled == pytest.approx([1.5, 2, 2.5, 2, 2])


def test_a_regional_grid_reaches_half_a_cell_and_says_what_it_misses():
    gauges = at((-15, 0), (336, 0), (4, 0), (6, 0), (170, 0), (-15, 21))
    with pytest.warns(TideWarning, match="no sea at 3 gauges, left out: g3, g4, g5"):
        (row,) = compare_with_gauges(gauges, grid([-20, -10, 0], [1, 2, 3])).rows
    assert row.modelled == pytest.approx([1.5, 1, 3])
    with pytest.raises(TideError, match="no model has a wave"):
        compare_with_gauges(at((100, 0)), grid([-20, -10, 0], [1, 2, 3]))


def test_common_gauges():
    gauges, models = at((2, 0), (18, 0)), {"wide": grid([0, 20], [1, 1]), "narrow": grid([0, 5], [1, 1])}
    assert [row.rows.size for row in compare_with_gauges(gauges, models).rows] == [2, 1]
    assert [row.rows.size for row in compare_with_gauges(gauges, models, common=True).rows] == [1, 1]


def test_an_inferred_line_is_judged_like_a_wave():
    model, gauges = tideformats.with_admittance(random_model(["O1", "K1"], 4), "linear"), at((9, 40), wave="P1")
    inferred, expanded = compare_with_gauges(gauges, [model, model.expanded()]).rows
    assert inferred.modelled == pytest.approx(expanded.modelled)


def test_s1_under_its_other_number():
    """Arguments of 164.556 + 90 and of 164.555 + 180 degrees differ by the solar perigee, 283, less 90."""
    model = random_model(["164.555"], 3)
    one, other = (
        compare_with_gauges(at((9, 40), wave=wave), model).rows[0].worst()[0] for wave in ("164.555", "164.556")
    )
    assert (other["model_phase"] - one["model_phase"]) % 360 == pytest.approx(193, abs=0.3)


@pytest.mark.slow
def test_the_command_prints_a_table_the_worst_gauges_and_a_map(cli, tmp_path):
    image = pytest.importorskip("matplotlib.image")
    (tmp_path / "g.csv").write_text((FIXTURES / "gauges.csv").read_text().replace("Palm Cay", r"$\Palm <b>$"))
    outcome = cli("gauges g.csv builtin:schwiderski builtin:bode-biancale --max-degree 4 --worst 12 --plot map.png")
    assert [line.split()[0] for line in outcome.out.splitlines()[:4]] == ["wave", "M2", "K1", "O1"]
    assert outcome.out.count(r"$\Palm <b>$") == 3
    assert "builtin:bode-biancale is left out" in outcome.err
    assert len(np.unique(image.imread(tmp_path / "map.png").reshape(-1, 4)[::7], axis=0)) > 50
    assert "--force" in cli("gauges g.csv builtin:schwiderski --plot map.png", status=2).err
    assert "has no wave S2" in cli("gauges g.csv builtin:schwiderski --select S2", status=2).err


def test_names_stay_text_in_a_notebook():
    gauges = dataclasses.replace(at((5, 0)), names=["<b>"])
    pages = gauges._repr_html_(), compare_with_gauges(gauges, {"<b>": grid([0, 10], [1, 1])})._repr_html_()
    assert all("&lt;b&gt;" in page and "<b>" not in page for page in pages)

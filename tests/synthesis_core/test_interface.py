"""The calls that a user tries first, and the celestial frame."""

import pickle

import numpy as np
import pytest
from support import FIXTURES, hours, random_model, relative

import synthesis
import tideformats
from synthesis import Synthesizer
from tideformats import TideError, TideWarning

TIMES, PLACE = hours("2010-01-01", 5), np.array([4e6, -3e6, 5e6])
TIDES = Synthesizer("builtin:schwiderski")


def test_a_path_may_stand_for_a_model_or_a_field():
    model, field = FIXTURES / "stokes.dat", FIXTURES / "field.gfc"
    expected = Synthesizer(tideformats.read_field(field), tideformats.read(model)).coefficients(TIMES)
    for tides in (Synthesizer(field, model), Synthesizer(str(field), str(model)), Synthesizer([field, model])):
        assert np.array_equal(tides.coefficients(TIMES), expected)
    low = [Synthesizer(synthesis.ConventionalField(each)) for each in (field, tideformats.read_field(field))]
    assert np.array_equal(low[0].coefficients(TIMES), low[1].coefficients(TIMES))
    with pytest.raises(TideError, match=r"(?s)'solid_earth': no such file.*solid-earth"):
        Synthesizer("solid_earth")
    with pytest.raises(TideError, match="holds no tide model"):
        Synthesizer(FIXTURES / "sites.blq")


def test_coefficients_go_into_the_callers_array():
    expected = TIDES.coefficients(TIMES)
    for out in (np.full_like(expected, np.nan), np.full(expected.shape[::-1], np.nan).T):
        assert TIDES.coefficients(TIMES, out=out) is out
        assert relative(out, expected) < 1e-15
        assert np.shares_memory(TIDES.stokes(TIMES, out=out)["S"].to_numpy(), out)
    for wrong in (expected[:, 1:], expected.astype(np.float32), np.broadcast_to(0.0, expected.shape), []):
        with pytest.raises(TideError, match=r"of shape \(2, 5, 25\)"):
            TIDES.coefficients(TIMES, out=wrong)


def test_a_coefficient_is_selected_by_degree_and_order(tmp_path):
    pytest.importorskip("dask")
    expected = TIDES.coefficients(TIMES)[0, :, 4]
    synthesis.save_series(TIDES, tmp_path / "series.h5", TIMES)
    with synthesis.open_series(tmp_path / "series.h5") as stored:
        for series in (TIDES.stokes(TIMES), synthesis.lazy_series(TIDES, TIMES), stored):
            assert series.C.dims == ("time", "nm")
            assert np.array_equal(series.C.sel(n=3, m=1), expected)


@pytest.mark.parametrize("times", [TIMES, TIMES[0]])
def test_accelerations_are_labelled_on_request(times):
    found = TIDES.acceleration(times, PLACE, "gps", frame="gcrs", labelled=True)
    assert relative(found.sel(axis="y").to_numpy(), TIDES.acceleration(times, PLACE, "gps", frame="gcrs")[:, 1]) < 1e-11
    assert [found.attrs[key] for key in ("units", "scale", "frame")] == ["m s-2", "gps", "gcrs"]


def test_a_series_states_the_scale_that_its_times_carry(tmp_path):
    times = synthesis.read_track(FIXTURES / "track.csv", "tt")[0]
    synthesis.save_series(TIDES, tmp_path / "series.h5", times)
    with synthesis.open_series(tmp_path / "series.h5") as series:
        assert series.attrs["scale"] == TIDES.stokes(times).attrs["scale"] == "tt"
        assert np.array_equal(series.C, TIDES.coefficients(np.array(times.tolist(), "M8[ns]"), "tt")[0])


def test_the_times_of_a_result_keep_their_scale(tmp_path):
    expected = TIDES.acceleration(TIMES, PLACE, "gps")
    synthesis.save_series(TIDES, tmp_path / "series.h5", TIMES, scale="gps")
    with synthesis.open_series(tmp_path / "series.h5") as stored:
        for result in (stored, TIDES.stokes(TIMES, "gps"), TIDES.acceleration(TIMES, PLACE, "gps", labelled=True)):
            assert relative(TIDES.acceleration(result.time, PLACE), expected) < 1e-11
            assert relative(TIDES.acceleration(result.time[1], PLACE), expected[1]) < 1e-11


def test_names_stay_text_in_a_notebook():
    model = random_model(["M2"], 2)
    tides = Synthesizer(model.with_provenance(tideformats.Provenance("<b>" + "long " * 500)))
    assert "<b>" not in tides._repr_html_()
    assert len(repr(tides)) < 220


@pytest.mark.slow
def test_a_used_synthesizer_can_be_pickled():
    tides = Synthesizer("builtin:schwiderski", compiled=True)
    expected = tides.acceleration(TIMES[0], PLACE)
    assert np.array_equal(pickle.loads(pickle.dumps(tides)).acceleration(TIMES[0], PLACE), expected)


def test_what_counts_twice_gets_a_warning():
    with pytest.warns(TideWarning, match="M2.*counted twice"):
        Synthesizer(random_model(["M2", "K1"], 2), random_model(["M2"], 2))
    with pytest.warns(TideWarning, match="solid pole tide is among the sources more than once"):
        Synthesizer("solid-pole", synthesis.SolidPoleTide())


def test_synth_says_when_there_are_no_minor_lines(cli):
    words = "synth builtin:schwiderski --start 2010-01-01 --end 2010-01-01"
    (line,) = cli(words).err.splitlines()
    assert "--admittance" in line
    assert not cli(words, "--admittance none").err


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_celestial_results_are_the_derivatives_in_that_frame(compiled):
    tides, steps = Synthesizer("builtin:schwiderski", compiled=compiled), 50 * np.eye(3)

    def differences(function):
        ahead, behind = ([function(TIMES, PLACE + sign * step, frame="gcrs") for step in steps] for sign in (1, -1))
        return np.moveaxis(np.subtract(ahead, behind) / 100, 0, -1)

    assert relative(tides.acceleration(TIMES, PLACE, frame="gcrs"), differences(tides.potential)) < 1e-7
    assert relative(tides.gradient(TIMES, PLACE, frame="gcrs"), differences(tides.acceleration)) < 1e-7


def test_synth_takes_the_celestial_frame(cli, tmp_path):
    words = "synth builtin:schwiderski --start 2010-01-01 --end 2010-01-01T04:00 --step 1h --frame GCRS"
    assert "Earth-fixed" in cli(words, status=2).err
    cli(words, "--quantity acceleration --position 4e6,-3e6,5e6 -o out.h5")
    with synthesis.open_series(tmp_path / "out.h5") as series:
        assert series.attrs["frame"] == "gcrs"
        assert relative(series["acceleration"].to_numpy(), TIDES.acceleration(TIMES, PLACE, frame="gcrs")) < 1e-11

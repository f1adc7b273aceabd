"""Orbits that Orekit propagated, whose tide and other forces are known."""

from dataclasses import replace

import numpy as np
import pytest
from fit import orekit_orbits

import synthesis
import tideformats
from synthesis.fitting import EXAMPLE_FIELD, EXAMPLE_ORBIT
from tideformats import TideError, TideWarning

AIR, SCHWIDERSKI = "builtin:bode-biancale", "builtin:schwiderski"


def changed(model, wave, gain, lead):
    """The wave as gain times cos(theta + lead), in place of cos(theta)."""
    values, angle = np.array(model.coefficients), np.radians(lead)
    cos, sin = model.coefficients[model.index(wave)]
    values[model.index(wave)] = (
        gain * (cos * np.cos(angle) + sin * np.sin(angle)),
        gain * (sin * np.cos(angle) - cos * np.sin(angle)),
    )
    return replace(model, coefficients=values)


def example(models=SCHWIDERSKI, **options):
    return synthesis.fit(EXAMPLE_ORBIT, models, field=EXAMPLE_FIELD, **options)


def test_the_fit_finds_the_forces_that_orekit_used():
    """It has no planets, and no ocean pole tide."""
    best, none = example(eop="bulletin-b").rows
    values = {parameter.name: parameter.value for parameter in best.parameters}
    assert best.rms < 0.003
    assert none.rms > 10 * best.rms
    assert values["radiation pressure"] == pytest.approx(orekit_orbits.SUNLIGHT, rel=0.03)
    assert values["sub-daily rotation"] == pytest.approx(1, abs=0.03)
    assert abs(values["along-track"]) < 1e-12
    assert np.hypot.reduce([best.radial, best.along_track, best.cross_track]) == pytest.approx(best.rms)


def test_an_error_of_the_field_is_found():
    field = tideformats.read_field(EXAMPLE_FIELD)
    errors = np.zeros_like(field.coefficients)
    errors[:, 3:6] = [[1e-9, 2e-9, 3e-9], [0, 4e-9, 5e-9]]
    fits = [
        synthesis.fit(EXAMPLE_ORBIT, field=replace(field, coefficients=values), conventional_field=False)
        for values in (field.coefficients, field.coefficients - errors)
    ]
    right, wrong = ({parameter.name: parameter.value for parameter in fit["none"].parameters} for fit in fits)
    found = [wrong[name] - right[name] for name in ("C20", "C21", "C22", "S21", "S22")]
    assert found == pytest.approx([1e-9, 2e-9, 3e-9, 4e-9, 5e-9], rel=0.01)


def test_the_estimate_has_the_sense_of_compare():
    truth = tideformats.read(SCHWIDERSKI)
    model = changed(truth, "M2", 0.5, -40)
    (expected,) = (wave for wave in tideformats.compare(model, truth).waves if wave.name == "M2")
    (found,) = example(model, estimate="M2").rows[0].estimates
    assert (expected.gain, expected.phase) == pytest.approx((2, 40))
    assert abs(found.gain - 2) < 3 * found.gain_error < 0.3
    assert abs(found.phase - 40) < 3 * found.phase_error < 9


@pytest.mark.slow
@pytest.mark.parametrize("waves", [["Ssa"], ["K1", "P1"], ["S2", "K2"]], ids=str)
def test_a_week_separates_neither_slow_waves_nor_close_ones(waves):
    assert [estimate.separable for estimate in example(estimate=waves)[SCHWIDERSKI].estimates] == [False] * len(waves)


def test_a_wave_is_estimated_for_the_models_that_have_it():
    models = {"all": SCHWIDERSKI, "one": tideformats.read(SCHWIDERSKI).select(["O1"])}
    with pytest.warns(TideWarning, match="one has no wave M2"):
        result = example(models, estimate=["M2", "255.555"])
    assert [len(result[name].estimates) for name in ("all", "one", "none")] == [1, 0, 0]
    with pytest.raises(TideError, match="has no wave"):
        example(estimate="M4")


@pytest.mark.slow
def test_a_changed_m2_is_recovered_to_a_tenth_of_the_change(orekit, fes):
    model, field = fes.truncated(8), orekit_orbits.made_up_field(8, "2016-03-13")
    tides = [changed(model, "M2", 1.1, 10), tideformats.read(AIR)]
    orbit = orekit_orbits.propagated(synthesis.Orbit(12_163e3, 0.014, 52.6), tides, field, "2016-03-13", 7, 600)
    (found,) = synthesis.fit(orbit, model, field=field, scale="tai", estimate="M2").rows[0].estimates
    assert found.separable
    assert (found.gain, found.phase) == (pytest.approx(1.1, abs=0.01), pytest.approx(10, abs=1))


@pytest.mark.slow
def test_a_low_orbit_is_cut_at_its_manoeuvre(orekit, fes):
    model, field = fes.truncated(8), orekit_orbits.made_up_field(8, "2020-03-01")
    tides, stella = [model, tideformats.read(AIR)], synthesis.Orbit(7_178e3, 0.001, 98.7)
    orbit = orekit_orbits.propagated(stella, tides, field, "2020-03-01", 1, 60, burn=0.005)
    result = synthesis.fit(orbit, model, field=field, scale="tai")
    assert "near 2020-03-01T08:00:00 TAI" in result.notes[0]
    assert result["FES2004"].rms < 0.002 < result["none"].rms / 4

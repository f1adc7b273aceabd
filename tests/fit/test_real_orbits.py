"""Real orbits and laser ranges tell a right model from a misread one."""

import importlib
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT

import synthesis
import tideformats

LAGEOS = "orbits/ilrsa.orb.lageos2.160319.v35.sp3"


@pytest.fixture(scope="module")
def field(data):
    return tideformats.read_field(data / "icgem/GGM05S.gfc")


@pytest.fixture(scope="module")
def repaired(data):
    return tideformats.read(data / "stokes/fes2004_Cnm-Snm.dat", repair=True).truncated(50)


def misread(model):
    without_bias = model.phasors()
    for wave, bias in {"Om1": 180, "Q1": -90, "O1": -90, "P1": -90, "K1": 90}.items():  # IERS Table 6.6
        without_bias[model.index(wave)] *= np.exp(-1j * np.radians(bias))
    values = {
        "sign of S": model.coefficients * np.array([[1], [-1]]),
        "unit": model.coefficients / 10,
        "no bias": np.stack([without_bias.real, -without_bias.imag], axis=1),
    }
    return {name: replace(model, coefficients=each) for name, each in values.items()}


def test_a_lageos_week_shows_each_mistake(data, field, repaired):
    right = tideformats.with_admittance(repaired, "linear")
    models = {"right": right, "Schwiderski": "builtin:schwiderski", **misread(right)}
    result = synthesis.fit(data / LAGEOS, models, field=field, estimate="M2")
    assert (result.parameter_count, result.notes, result.rows[0].model) == (19, (), "right")
    best = result["right"]
    assert best.rms <= 0.013
    assert min(result[name].rms for name in ("none", "Schwiderski", "sign of S", "unit")) >= 3.5 * best.rms
    assert result["no bias"].rms >= 2 * best.rms
    # LAGEOS-2 has 0.2827 m^2 and 405.4 kg, and a reflection coefficient of about 1.12.
    assert best.parameters[0].value == pytest.approx(4.56e-6 * 1.12 * 0.2827 / 405.4, rel=0.1)
    assert best.estimates[0].gain == pytest.approx(1, abs=0.05)


@pytest.mark.slow
def test_jason_needs_daily_terms(data, field, repaired):
    path = data / "orbits/grgja203.b08243.e08247.D_S.sp3"
    result = synthesis.fit(path, repaired, field=field, admittance="linear", daily=True)
    best, none = result.rows
    assert (result.parameter_count, result.notes, none.model) == (34, (), "none")
    assert best.rms <= 0.018
    assert best.scatter["cross-track cos"] < none.scatter["cross-track cos"] / 2  # as Kehm et al. find for Jason-3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["asi.orb.etalon2.171209.v70.sp3", "nsgf.orb.ajisai.211220.v00.sp3"])
def test_sound_orbits_have_no_manoeuvre(data, field, repaired, name):
    result = synthesis.fit(data / "orbits" / name, repaired, field=field)
    assert not any("manoeuvre" in note for note in result.notes)
    assert result.verdict == "FES2004 fits best."


@pytest.mark.slow
def test_orekits_batch_fit_leaves_the_same(data, field, repaired):
    """Orekit 13.1's non-linear fit of nine parameters, to a position every ten minutes."""
    theirs = {"none": 181.1, "main": 55.8, "minor": 46.8, "Schwiderski": 77.7}
    theirs |= {"sign of S": 221.4, "unit": 167.0, "no bias": 84.0}
    minor = tideformats.with_admittance(repaired, "iers2010")
    models = {"main": repaired, "minor": minor, "Schwiderski": "builtin:schwiderski", **misread(minor)}
    times, positions = synthesis.read_track(data / LAGEOS)
    settings = {"conventional_field": False, "mean_pole": "2010", "air_tide": None, "max_degree": 12}
    result = synthesis.fit((times[::5], positions[::5]), models, field=field, parameters="constant", **settings)
    assert {row.model: 1e3 * row.rms for row in result.rows} == pytest.approx(theirs, abs=2.5)


@pytest.fixture
def laser_ranges(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("laser_ranges")


def test_the_delay_in_the_air_is_that_of_the_iers_test_cases(laser_ranges):
    """Of the routines FCUL_ZD_HPA and FCUL_A."""
    latitude = np.radians(30.67166667)
    assert laser_ranges.zenith_delay(latitude, 2010.344, 798.4188, 14.322) == pytest.approx(1.9352259, abs=1e-5)
    assert laser_ranges.mapping(latitude, 2075, 27, np.sin(np.radians(15))) == pytest.approx(3.800243667312344)


@pytest.mark.slow
def test_laser_ranges_need_the_tide_in_the_orbit_and_at_the_stations(data, repaired, laser_ranges):
    fit, right = laser_ranges.Fit(), tideformats.with_admittance(repaired.truncated(15), "linear")
    assert len(fit.ranges.flight) == 95
    assert fit.rms(right, bias=True)[0] <= 10 < fit.rms(right, bias=True, without=["ocean loading"])[0]
    assert min(fit.rms(None, bias=bias)[0] for bias in (False, True)) >= 20

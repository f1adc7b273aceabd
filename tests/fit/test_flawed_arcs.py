"""Gaps, manoeuvres, short arcs and other inputs that a fit must speak of."""

import numpy as np
import pytest

import synthesis
from synthesis.fitting import EXAMPLE_FIELD, EXAMPLE_ORBIT
from synthesis.time.scales import from_tai, to_tai
from tideformats import TideError, TideWarning
from tideformats.model.reference import GM

MODEL = "builtin:schwiderski"
ROWS = np.arange(673)


@pytest.fixture(scope="module")
def orbit():
    times, positions = synthesis.read_track(EXAMPLE_ORBIT)
    return np.array(times, "datetime64[ns]"), positions


def fitted(times, positions, rows=slice(None), **options):
    return synthesis.fit((times[rows], positions[rows]), MODEL, field=EXAMPLE_FIELD, **{"scale": "tai"} | options)


@pytest.fixture(scope="module")
def sound(orbit):
    return fitted(*orbit)


def pushed(times, positions, row, speed):
    """With a push across the track at that row. By Hill's equations, the satellite then swings about its plane."""
    rotation = synthesis.gcrs_rotation(times, "tai")
    celestial = np.einsum("tij,tj->ti", rotation, positions)
    normal = np.cross(celestial, np.gradient(celestial, axis=0))
    normal = np.einsum("tji,tj->ti", rotation, normal / np.linalg.norm(normal, axis=1, keepdims=True))
    rate, seconds = np.sqrt(GM / 12_163e3**3), np.maximum(ROWS - row, 0) * 900.0
    return positions + normal * (speed / rate * np.sin(rate * seconds))[:, None]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("missing", "words"),
    [
        (slice(200, 201), "a gap of 30 minutes after 2020-03-03T01:45:00 TAI"),
        (slice(200, 295), "a gap of 24 hours"),
        (slice(3, 30), "a gap of 7 hours"),
        (slice(640, 671), "a gap of 8 hours"),
        (slice(5, None, 10), "67 gaps, the longest of 30 minutes"),
    ],
    ids=str,
)
def test_a_gap_is_named_and_bridged(orbit, sound, missing, words):
    rows = np.delete(ROWS, missing)
    with pytest.warns(TideWarning, match=words):
        result = fitted(*orbit, rows)
    assert len(result.times) == len(rows)
    assert np.abs(result[MODEL].residuals - sound[MODEL].residuals[rows]).max() < 0.005


def test_sparse_positions_give_the_same_fit(orbit, sound):
    result = fitted(*orbit, slice(None, None, 2))
    assert (result.notes, result[MODEL].rms) == ((), pytest.approx(sound[MODEL].rms, rel=0.05))


def test_the_time_scale_makes_no_difference(orbit, sound):
    times, positions = orbit
    result = fitted(from_tai(to_tai(times, "tai"), "gps"), positions, scale="gps")
    assert result[MODEL].residuals == pytest.approx(sound[MODEL].residuals)


@pytest.mark.slow
@pytest.mark.parametrize("speed", [5e-4, 0.01, 1.0])
def test_a_manoeuvre_is_named_and_cut_off(orbit, speed):
    times, positions = orbit
    with pytest.warns(TideWarning, match="near 2020-03-06T05:00:00 TAI the velocity changes .* a manoeuvre"):
        result = fitted(times, pushed(times, positions, 500, speed))
    assert "only the longest stretch" in result.notes[1]
    assert 495 < len(result.times) <= 501
    assert result[MODEL].rms < 0.007


@pytest.mark.slow
def test_a_manoeuvre_in_a_gap_is_found(orbit):
    times, positions = orbit
    with pytest.warns(TideWarning, match="manoeuvre in the gap"):
        result = fitted(times, pushed(times, positions, 510, 0.01), np.delete(ROWS, slice(500, 520)))
    assert len(result.times) == 500


@pytest.mark.slow
def test_a_wild_position_is_found(orbit):
    times, positions = orbit
    with pytest.warns(TideWarning, match="near 2020-03-02T01:00:00 TAI .* a wrong position"):
        assert fitted(times, positions + 20.0 * (ROWS == 100)[:, None])[MODEL].rms < 0.007


def test_a_short_arc_is_warned_of(orbit):
    with pytest.warns(TideWarning, match="too short to judge a model well: in 9.75 hours, or 2.6 revolutions"):
        assert "too short" in fitted(*orbit, slice(40)).verdict


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (slice(0), {}, "too short: it has 0 positions"),
        (slice(10), {}, "too short: it has 10 positions"),
        (slice(None, None, 4), {}, "too sparse"),
        (slice(None, None, -1), {}, "the epochs do not rise"),
        (slice(None), {"start": "2021-01-01"}, "no position lies in that time"),
        (slice(None), {"parameters": "many"}, "unknown parameters"),
        (slice(None), {"parameters": "state", "daily": True}, "cannot be estimated daily"),
        (slice(None), {"max_degree": 1}, "begin at degree 2"),
        (slice(None), {"satellite": "L99"}, "only from an orbit file"),
    ],
    ids=str,
)
def test_what_cannot_be_fitted_is_refused(orbit, rows, options, words):
    with pytest.raises(TideError, match=words):
        fitted(*orbit, rows, **options)


@pytest.mark.slow
def test_positions_that_are_no_orbit_are_refused(orbit):
    times, positions = orbit
    with pytest.raises(TideError, match="given in metres"):
        fitted(times, positions / 1000)
    with pytest.raises(TideError, match="finite positions"):
        fitted(times, np.where(ROWS[:, None] == 5, np.nan, positions))
    with pytest.raises(TideError, match="must be Earth-fixed"):
        fitted(times, np.einsum("tij,tj->ti", synthesis.gcrs_rotation(times, "tai"), positions))
    with pytest.raises(TideError, match="orientation is known only from"):
        fitted(times + np.timedelta64(30_000, "D"), positions)

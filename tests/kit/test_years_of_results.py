"""conform check on a result that spans years, as those of real programs do. The mistakes are made with ERFA."""

import erfa
import numpy as np
import pytest
from plain.astronomy import doodson_arguments, tai_minus_utc
from plain.forms import days, gmst, sidereal, sidereal_of_the_day_before_in_march
from plain.program import Program, write
from support import YEARS

import conformance

AHEAD_OF_TAI = {"TT": 32.184, "TAI": 0.0, "GPS time": -19.0}


@pytest.fixture
def check(data, tmp_path):
    def checked(name="programs/probe.dat", **changes):
        model = data / name
        write(tmp_path / "result.csv", YEARS, *Program("iers-stokes", **changes)(model, YEARS))
        return conformance.check(model, tmp_path / "result.csv")

    return checked


def in_scale(utc, scale):
    return 2_451_545.0, days(utc) + (tai_minus_utc(utc) + AHEAD_OF_TAI[scale]) / 86_400


def messages(report):
    return " ".join(finding.message for finding in report.findings if finding.severity == "error")


@pytest.mark.parametrize("scale", AHEAD_OF_TAI)
def test_an_atomic_scale_for_ut1_is_not_taken_for_a_drifting_angle(check, scale):
    report = check(**sidereal(lambda angles, utc: erfa.gmst82(*in_scale(utc, scale)) - gmst(angles)))
    assert report.ids() == {"time-scale"}
    assert f"{scale} taken for UT1" in messages(report)


@pytest.mark.slow
@pytest.mark.parametrize("scale", AHEAD_OF_TAI)
def test_the_rotation_angle_of_an_atomic_scale_is_two_mistakes(check, scale):
    report = check(**sidereal(lambda angles, utc: erfa.era00(*in_scale(utc, scale)) - gmst(angles)))
    assert report.ids() == {"time-scale", "sidereal-angle"}
    assert f"{scale} taken for UT1" in messages(report)
    assert "Earth rotation angle" in messages(report)


@pytest.mark.slow
@pytest.mark.parametrize("scale", ["TAI", "GPS time"])
def test_one_scale_for_every_argument(check, scale):
    def arguments(angles, utc):
        date = in_scale(utc, scale)
        series = erfa.fal03, erfa.falp03, erfa.faf03, erfa.fad03, erfa.faom03
        anomaly, solar_anomaly, latitude, elongation, node = (angle(date[1] / 36_525) for angle in series)
        s, h = latitude + node, latitude + node - elongation
        return np.array([erfa.gmst82(*date) + np.pi - s, s, h, s - anomaly, -node, h - solar_anomaly])

    report = check(arguments=arguments)
    assert report.ids() == {"time-scale"}
    assert f"{scale} taken for UT1" in messages(report)
    assert f"{scale} taken for TT" in messages(report)


@pytest.mark.slow
def test_misread_multipliers_beside_the_equilibrium_tides_of_a_real_model(check):
    report = check("stokes/fes2004_Cnm-Snm-8x8.dat", multipliers=lambda k, text: (k[0], k[1], k[2] + 1, *k[3:]))
    assert report.ids() == {"multipliers"}
    assert "M2 (255.555) has (2, 0, 1, 0, 0, 0)" in messages(report)
    assert "The terms of Om1 (055.565), Om2 (055.575) are too few" in messages(report)


@pytest.mark.slow
@pytest.mark.parametrize("shift", [365, -36_525])
def test_a_wrong_origin_of_the_days_is_a_clock_error(check, shift):
    def arguments(angles, utc):
        return doodson_arguments(utc, offset=86_400.0 * shift)

    report = check(arguments=arguments)
    assert report.ids() == {"time-scale"}
    assert f"{shift:+.1f}" in messages(report)
    assert [stage.name for stage in report.stages if stage.state == "wrong"] == ["time", "arguments"]


def test_the_series_shows_a_day_in_sidereal_time_where_the_mistake_puts_it(check):
    series = check(**sidereal(sidereal_of_the_day_before_in_march)).findings[0].series
    in_march = YEARS.astype("M8[M]").astype(int) % 12 == 2
    np.testing.assert_allclose(series.measured, -86_400 * in_march, atol=0.1)


def test_a_sum_that_keeps_only_the_last_wave(check):
    report = check(lines=lambda lines: [line for line in lines if line.split()[0] == lines[-1].split()[0]])
    assert report.ids() == {"wave-missing"}
    assert len(report.findings[0].waves) == 17


@pytest.mark.slow
def test_c_and_s_exchanged_get_no_scale_factor_and_no_idle_alternatives(data, tmp_path):
    model = data / "programs/probe.dat"
    write(tmp_path / "result.csv", YEARS, *Program("iers-stokes")(model, YEARS)[::-1])
    report = conformance.check(model, tmp_path / "result.csv")
    assert report.ids() == {"truncation", "unexplained"}  # C(n,0) now holds the zeros of S(n,0).
    assert report.ids("note") == {"zonal-sine"}

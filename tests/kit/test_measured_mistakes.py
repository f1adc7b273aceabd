"""The mistakes that are named from a measurement, each in several forms, and the table of stages."""

import os

import erfa
import numpy as np
import pytest
from plain import sky
from plain.forms import FORMS, cases, plus
from plain.program import Program

import conformance
import tideformats
from synthesis import Epochs, Synthesizer


def states(report, state):
    return {stage.name for stage in report.stages if stage.state == state}


@pytest.mark.slow
@pytest.mark.parametrize(("id", "name"), cases(None if os.environ.get("TIDEFORMATS_PROFILE") == "long" else 3))
def test_each_form_gets_its_name_and_no_other(id, name):
    format, changes, words = FORMS[id][name]
    report = conformance.run(Program(format, **changes), format, max_degree=6)
    assert report.ids() == {id}, str(report)
    finding = report.findings[0]
    assert words in finding.message
    assert finding.reproducer["expected.csv"] != finding.reproducer["with-this-mistake.csv"]
    assert states(report, "wrong") == set(finding.stages)
    assert report.launches <= 20


def solid_tide(bodies, rotation):
    def program(model, times, positions=None):
        sun, moon = (erfa.rxp(rotation(times), body) for body in bodies(times))
        tides, epochs = Synthesizer("solid-earth"), Epochs(times, sun=sun, moon=moon)
        if positions is not None:
            return tides.acceleration(epochs, positions)
        result = np.zeros((2, len(times), 5, 5))
        result[:, :, *tides.indices] = tides.coefficients(epochs)
        return result

    return program


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rotation", "quantity", "words"),
    [
        (sky.by_sidereal_time, "acceleration", "no precession"),
        (lambda times: np.eye(3), "stokes", "celestial frame"),
        (lambda times: sky.to_earth(times).swapaxes(1, 2), "stokes", "transposed"),
    ],
)
@pytest.mark.parametrize("bodies", [sky.accurate, sky.series])
def test_the_sun_and_moon_in_another_frame(bodies, rotation, quantity, words):
    report = conformance.run(solid_tide(bodies, rotation), add="solid-earth", quantity=quantity)
    assert report.ids() == {"frame"}, str(report)
    assert words in report.findings[0].message


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bodies", "quantity"),
    [
        (sky.series, "stokes"),
        (sky.series, "acceleration"),
        (lambda times: (sky.accurate(times)[0], sky.series(times)[1]), "stokes"),
        (lambda times: (sky.series(times)[0], sky.accurate(times)[1]), "acceleration"),
    ],
)
def test_an_analytic_sun_or_moon_is_a_note(bodies, quantity):
    report = conformance.run(solid_tide(bodies, sky.to_earth), add="solid-earth", quantity=quantity)
    assert report.passed, str(report)
    assert "other-ephemeris" in report.ids("note")


def accelerations(model, times, positions):
    return Synthesizer(tideformats.read(model)).acceleration(times, positions)


def in_the_sky(times, vectors):
    return erfa.trxp(sky.to_earth(times), vectors)


@pytest.mark.slow
@pytest.mark.parametrize(
    "program",
    [
        lambda model, times, positions: in_the_sky(times, accelerations(model, times, positions)),
        lambda model, times, positions: accelerations(model, times, in_the_sky(times, positions)),
    ],
)
def test_the_track_in_another_frame(program):
    report = conformance.run(program, "iers-stokes", quantity="acceleration", max_degree=4)
    assert (report.ids(), states(report, "wrong")) == ({"frame"}, {"acceleration"})


@pytest.mark.slow
def test_accelerations_that_no_field_gives_are_located():
    def program(model, times, positions):
        return accelerations(model, times, positions) * (positions[:, :1] / 7e6) ** 2

    report = conformance.run(program, "iers-stokes", quantity="acceleration", max_degree=4)
    assert (report.ids(), states(report, "wrong")) == ({"unexplained"}, {"acceleration"})


@pytest.mark.slow
def test_a_wrong_time_is_located_through_accelerations():
    def program(model, times, positions):
        minutes = (times - times.astype("M8[h]")).astype("m8[m]")
        return accelerations(model, times + 3 * minutes, positions)

    report = conformance.run(program, "iers-stokes", quantity="acceleration", max_degree=4)
    assert (report.ids(), states(report, "wrong")) == ({"unexplained"}, {"time"})
    assert "acceleration" in states(report, "right")


@pytest.mark.parametrize(
    ("changes", "stage"),
    [
        (plus(lambda a, utc: [0.3 * np.sin(a[1]), 0, 0.2 * np.cos(a[3]), 0, 0, 0]), "arguments"),
        ({"result": lambda values: np.cumsum(values, axis=0)}, "sum"),
    ],
)
def test_a_mistake_without_a_name_is_located_and_has_a_reproducer(changes, stage):
    report = conformance.run(Program("iers-stokes", **changes), "iers-stokes", max_degree=6)
    assert report.ids() == {"unexplained"}
    assert stage in states(report, "wrong")
    assert "reading" in states(report, "right")
    assert {"model.dat", "epochs.csv", "expected.csv", "with-this-mistake.csv"} == set(report.findings[0].reproducer)


@pytest.mark.slow
def test_a_program_that_takes_the_highest_order_for_the_highest_degree_fails():
    def to_the_highest_order(lines):
        rows = [line.split() for line in lines]
        highest = {row[0]: max(int(other[3]) for other in rows if other[0] == row[0]) for row in rows}
        return [line for line, row in zip(lines, rows, strict=True) if int(row[2]) <= highest[row[0]]]

    report = conformance.run(Program("iers-stokes", lines=to_the_highest_order), "iers-stokes", max_degree=6)
    assert not report.passed
    assert "reading" in states(report, "wrong")


def test_a_right_program_has_every_stage_right_that_coefficients_show():
    report = conformance.run(Program("icgem-matrix"), "icgem-matrix", max_degree=4)
    assert [stage.state for stage in report.stages] == ["right"] * 7 + ["not observable"]

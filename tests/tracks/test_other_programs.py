"""Tracks in the layouts of other programs, each holding the two rows of cases/tracks/clean.csv."""

import warnings

import numpy as np
import pytest

import synthesis
from tideformats import InputError

KILOMETRES = ("6878.1363    0.0    0.0", "5419.402125    -163.19725    4232.3185")
GREGORIAN = ("23 Jul 2008 00:00:00.000", "23 Jul 2008 00:10:00.000")
STK = """                                16 Feb 2012 12:53:33
Satellite-One:  {} Position & Velocity


       Time ({})             x (km)         y (km)          z (km)
------------------------    -----------    ------------    -----------"""
GMAT = "Sat.{0}    Sat.{1}.X    Sat.{1}.Y    Sat.{1}.Z"


@pytest.fixture
def read(tmp_path):
    """Any warning fails the test."""

    def read(header, epochs=GREGORIAN, copies=1):
        rows = "".join(f"{epoch}    {position}\n" for epoch, position in zip(epochs, KILOMETRES, strict=True))
        (tmp_path / "track.txt").write_text(f"{header}\n{rows * copies}")
        return synthesis.read_track(tmp_path / "track.txt")

    with warnings.catch_warnings(action="error"):
        yield read


@pytest.mark.parametrize("copies", [1, 60])
@pytest.mark.parametrize(
    ("header", "epochs", "scale"),
    [
        (STK.format("Fixed", "UTCG"), GREGORIAN, "utc"),
        (STK.format("ECF", "GPSG"), GREGORIAN, "gps"),
        (STK.format("Fixed", "JDate"), (2454670.5, 2454670.5 + 1 / 144), "utc"),
        (GMAT.format("TAIGregorian", "EarthFixed"), GREGORIAN, "tai"),
        # GMAT counts from the Julian Date 2430000.0.
        (GMAT.format("UTCModJulian", "EarthFixed"), (24670.5, 24670.5 + 1 / 144), "utc"),
        ("date time x y z [km]", ("7/23/2008 12:00:00 AM", "7/23/2008 12:10:00 AM"), "utc"),
        ("mjd time x y z [km]", ("54670 12:00:00 AM", "54670 12:10:00 AM"), "utc"),
        ("date time x y z [km]", tuple(f"{epoch} TT" for epoch in GREGORIAN), "tt"),
    ],
)
def test_a_report(read, header, epochs, scale, copies):
    times, positions = read(header, epochs, copies)
    assert (np.asarray(times)[-1], getattr(times, "scale", "utc")) == (np.datetime64("2008-07-23T00:10"), scale)
    np.testing.assert_allclose(positions[-1], [5419402.125, -163197.25, 4232318.5], rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("header", "said"),
    [
        (STK.format("J2000", "UTCG"), "txt:2: the positions are in an inertial frame"),
        (STK.format("TEMEOfDate", "UTCG"), "TEME, which is not read"),
        (GMAT.format("UTCGregorian", "EarthMJ2000Eq"), "inertial frame"),
        (GMAT.format("A1Gregorian", "EarthFixed"), "says a1"),
        ("CCSDS_OEM_VERS = 2.0\nMETA_START\nTIME_SYSTEM = UTC\nMETA_STOP", "this is a CCSDS orbit message"),
        ("stk.v.11.0\nBEGIN Ephemeris\nEphemerisTimePos", "this is an ephemeris file of STK"),
    ],
)
def test_a_refusal_says_what_the_file_is(read, header, said):
    with pytest.raises(InputError, match=said):
        read(header)

"""An epoch means the same instant whichever way it reaches a function, or there is an error."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import FIXTURES

import synthesis
import tideformats
from synthesis.time.scales import from_tai
from tideformats import TideError, TideWarning
from tideformats.text.dates import iso

LABELS = np.datetime64("2008-07-23", "ns") + np.arange(0, 3600, 900).astype("timedelta64[s]")
TAI = (LABELS + np.timedelta64(19, "s")).view(np.int64)
POINT = [7e6, 1e6, -2e6]


@pytest.fixture(scope="module")
def tides():
    return synthesis.Synthesizer(tideformats.read("builtin:schwiderski"))


@pytest.fixture
def track():
    return synthesis.read_track(FIXTURES / "orbit.sp3", satellite="G05")


def test_the_scale_of_a_file_reaches_the_result(tides, track):
    times, positions = track
    expected = tides.acceleration(LABELS, positions, scale="gps")
    assert np.abs(tides.acceleration(LABELS, positions) / expected - 1).max() > 1e-3
    for found in (
        tides.acceleration(times, positions),
        tides.acceleration(times, positions, scale="GPS"),
        np.concatenate([tides.acceleration(time, position) for time, position in zip(times, positions, strict=True)]),
    ):
        np.testing.assert_allclose(found, expected, rtol=1e-7)
    np.testing.assert_array_equal(tides.stokes(times[1:]).C, tides.stokes(LABELS[1:], "gps").C)


WAYS = {
    "slice": lambda times: times[:],
    "mask": lambda times: times[times >= times[0]],
    "index": lambda times: times[np.arange(4)],
    "asarray": np.asarray,
    "array": np.array,
    "list": list,
    "array of a list": lambda times: np.array(list(times)),
    "concatenate": lambda times: np.concatenate([times[:2], times[2:]]),
    "sort": np.sort,
    "unique": lambda times: np.unique(times, return_index=True)[0],
    "sum": lambda times: times.min() + (times - times[0]),
    "seconds": lambda times: times.astype("datetime64[s]"),
    "text": lambda times: times.astype(str),
    "pickle": lambda times: pickle.loads(pickle.dumps(times)),
    "copy": copy.deepcopy,
    "pandas": lambda times: pd.Series(times),
    "epochs": synthesis.Epochs,
}


@pytest.mark.parametrize("way", WAYS)
def test_the_scale_survives(track, way):
    np.testing.assert_array_equal(synthesis.Epochs(WAYS[way](track[0])).tai, TAI)


def test_another_scale_is_an_error(tides, track):
    times, positions = track
    for given in (times, times[0], np.asarray(times), "2008-07-23T00:00 GPS"):
        with pytest.raises(TideError, match="GPS, but the scale is"):
            tides.acceleration(given, positions[0], scale="utc")


def test_epochs_keep_their_scale_beside_another(tides):
    with pytest.warns(TideWarning, match="these Epochs are in GPS"):
        found = tides.acceleration(synthesis.Epochs(LABELS, "gps"), POINT, scale="utc")
    np.testing.assert_array_equal(found, tides.acceleration(LABELS, POINT, scale="gps"))


def test_the_attributes_of_xarray_times():
    labelled = xr.DataArray(LABELS, attrs={"time_scale": "gps"})
    np.testing.assert_array_equal(synthesis.Epochs(labelled).tai, TAI)
    with pytest.raises(TideError, match="no Modified Julian Dates"):
        synthesis.Epochs(xr.DataArray([54000.0], attrs={"units": "seconds since 2008-07-23"}))


@pytest.mark.parametrize("times", [np.ma.array(LABELS, mask=[0, 1, 0, 0]), [pd.Timestamp("2008-07-23"), pd.NaT]])
def test_a_missing_time_is_an_error(times):
    with pytest.raises(TideError, match="Leave those epochs out"):
        synthesis.Epochs(times)


def test_the_columns_of_a_data_frame_count_by_their_names(tides):
    frame = pd.DataFrame([POINT[::-1]] * 4, columns=["Z", "Y", "X"])
    np.testing.assert_array_equal(tides.acceleration(LABELS, frame), tides.acceleration(LABELS, [POINT] * 4))


def test_two_scales_do_not_mix(track):
    utc, _ = synthesis.read_track(FIXTURES / "orbit.cpf")
    with pytest.raises(TideError, match="in GPS and in UTC cannot be mixed"):
        np.concatenate([track[0], utc])
    with pytest.raises(TideError, match="cannot be mixed"):
        track[0] - utc
    with pytest.raises(TideError, match="state no time scale"):
        np.append(track[0], LABELS)


def test_a_table_that_states_no_scale_gives_bare_epochs():
    assert type(synthesis.read_track(FIXTURES / "track.csv")[0]) is np.ndarray
    assert synthesis.read_track(FIXTURES / "track.csv", "TT")[0].scale == "tt"


def test_a_command_takes_the_scale_of_its_track(cli, tides, track):
    command = "synth builtin:schwiderski --quantity acceleration --satellite G05 --track", FIXTURES / "orbit.sp3"
    found = cli(*command).table
    assert found["epoch"].tolist() == iso(LABELS)
    np.testing.assert_allclose(found[["ax", "ay", "az"]], tides.acceleration(LABELS, track[1], "gps"), rtol=1e-9)
    assert "Leave out --scale" in cli(*command, "--scale utc", status=2).err


def test_a_leap_second_is_the_instant_that_tai_names(cli, tides):
    path = Path(__file__).parent / "cases/tracks/leap.csv"
    found = cli("synth builtin:schwiderski --quantity acceleration --track", path).table
    assert found["epoch"].tolist() == ["2016-12-31T23:59:59", "2016-12-31T23:59:60", "2017-01-01T00:00:00"]
    expected = tides.acceleration([f"2017-01-01T00:00:{second}" for second in (35, 36, 37)], [6878136.3, 0, 0], "tai")
    np.testing.assert_allclose(found[["ax", "ay", "az"]], expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("utc", "tai"),
    [
        ("2016-12-31T23:59:59.999999", "2017-01-01T00:00:35.999999"),
        ("2016-12-31T23:59:59.999999999", "2017-01-01T00:00:35.999999999"),
        ("2016-12-31T23:59:59.999998001", "2017-01-01T00:00:35.999998"),
        ("2016-12-31T23:59:60", "2017-01-01T00:00:36"),
        ("2016-12-31T23:59:60.999", "2017-01-01T00:00:36.999"),
        ("2017-01-01T00:59:60.25+01:00", "2017-01-01T00:00:36.25"),
        ("1972-06-30T23:59:60", "1972-07-01T00:00:10"),
    ],
)
def test_the_labels_around_a_leap_second(utc, tai):
    epochs = synthesis.Epochs(utc)
    assert epochs.tai.view("datetime64[ns]")[0] == np.datetime64(tai)
    assert from_tai(epochs.tai, "utc") == epochs.times


@pytest.mark.parametrize(
    ("text", "scale"), [("2015-12-31T23:59:60", "utc"), ("2016-12-31T23:59:60", "gps"), ("2016-12-31T12:00:60", "utc")]
)
def test_a_leap_second_that_never_was(text, scale):
    with pytest.raises(TideError, match="no leap second"):
        synthesis.Epochs(text, scale)


def test_astropy_times():
    time = pytest.importorskip("astropy.time")
    tai = time.Time(TAI.view("datetime64[ns]"), scale="tai")
    for given in (tai, tai.tt, tai.tcg, list(tai), time.Time(iso(LABELS - np.timedelta64(14, "s")), scale="utc")):
        np.testing.assert_allclose(synthesis.Epochs(given).tai - TAI, 0, atol=2)
    assert synthesis.Epochs(time.Time(0, format="gps"), "gps").times == np.datetime64("1980-01-06")
    assert iso(synthesis.Epochs(time.Time("2016-12-31T23:59:60.5")).times) == ["2016-12-31T23:59:60.5"]
    with pytest.raises(TideError, match="in TT, but the scale is given as utc"):
        synthesis.Epochs(tai.tt, "utc")
    with pytest.raises(TideError, match="is no epoch"):
        synthesis.Epochs(tai - tai[0])


def test_astropy_lengths(tides):
    units, coordinates = pytest.importorskip("astropy.units"), pytest.importorskip("astropy.coordinates")
    centimetres = np.array(POINT) * 100 * units.cm
    vector = coordinates.CartesianRepresentation(centimetres)
    for times in (LABELS, LABELS[0]):
        expected = tides.acceleration(times, POINT)
        for given in (
            centimetres,
            list(centimetres),
            pytest.importorskip("astropy.table").Column(centimetres.value, unit="cm"),
            vector,
            coordinates.ITRS(vector),
            coordinates.EarthLocation(*centimetres),
        ):
            np.testing.assert_allclose(tides.acceleration(times, given), expected, rtol=1e-12)
    with pytest.raises(TideError, match="in the frame gcrs"):
        tides.acceleration(LABELS, coordinates.GCRS(vector))
    with pytest.raises(TideError, match="cannot be converted to m"):
        tides.acceleration(LABELS, POINT * units.s)


def test_skyfield(tides):
    api = pytest.importorskip("skyfield.api")
    times = api.load.timescale().tai(2008, 7, 23, 0, 15 * np.arange(4), 19)
    for given, scale in ((times, None), (times, "tt"), (list(times), None)):
        np.testing.assert_allclose(synthesis.Epochs(given, scale).tai - TAI, 0, atol=2)
    distance = api.Distance(km=np.transpose([POINT] * 4) / 1000)
    np.testing.assert_allclose(tides.acceleration(times, distance), tides.acceleration(LABELS, POINT, "gps"), rtol=1e-9)


def test_xarray_lengths(tides):
    kilometres = xr.DataArray(np.array(POINT) / 1000, attrs={"units": "km"})
    np.testing.assert_allclose(tides.acceleration(LABELS, kilometres), tides.acceleration(LABELS, POINT), rtol=1e-12)

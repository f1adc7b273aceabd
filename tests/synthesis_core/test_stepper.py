"""Single epochs: from Python, from numba and from C."""

import ctypes
import gc
import pickle
import shutil
import subprocess
import weakref
from datetime import datetime

import numpy as np
import pytest
from support import FIXTURES, ROOT, hours, random_model, relative

import synthesis
import tideformats
from synthesis import Epochs, Synthesizer
from synthesis.sources.base import Source, unit_field
from synthesis.time.scales import from_tai
from tideformats import TideError

MODEL = random_model(["Mf", "Q1", "O1", "P1", "K1", "N2", "M2", "S2", "K2", "M8"], 9)
PLACE = np.array([4e6, -3e6, 5e6])
START = "2016-12-31T20:00:00"  # four hours before a leap second
SECONDS = np.concatenate([np.arange(-3000, 110_000, 997.3), 14_400 + np.arange(-1.5, 2, 0.25)])


def exactly(sources, seconds, ut1="iers", frame="itrs"):
    tai = Epochs(START).tai + np.round(np.asarray(seconds) * 1e9).astype(np.int64)
    return Synthesizer(*sources, compiled=False).acceleration(from_tai(tai, "tai"), PLACE, "tai", ut1=ut1, frame=frame)


@pytest.mark.parametrize(("ut1", "frame"), [("iers", "itrs"), ("utc", "itrs"), ("iers", "gcrs")])
@pytest.mark.parametrize(
    "sources",
    [
        (MODEL,),
        ("solid-earth",),
        ("solid-pole", "ocean-pole"),
        (tideformats.with_admittance(MODEL, "convolution"), FIXTURES / "field.gfc"),
    ],
    ids=["waves", "solid", "pole", "convolution and field"],
)
def test_steppers_equal_the_direct_sum_across_a_leap_second(sources, ut1, frame):
    tides, expected = Synthesizer(*sources, compiled=True), exactly(sources, SECONDS, ut1, frame)
    step = tides.stepper(START, ut1=ut1, frame=frame)
    assert relative([step(seconds, PLACE) for seconds in SECONDS], expected) < 2e-11
    from synthesis.kernels.single import accelerate

    compiled, found = tides.compiled_stepper(START, (-3000, 110_000), ut1=ut1, frame=frame), np.empty_like(expected)
    for seconds, out in zip(SECONDS, found, strict=True):
        assert accelerate(compiled._plan.address, compiled._start, seconds, PLACE, out) == 0
    assert relative(found, expected) < 2e-11


class Jump(Source):
    """C20 doubles at an odd instant, and ends a little later."""

    name, fields = "jump", (1e-9 * unit_field(2, 0, 0),)

    def factors(self, epochs):
        seconds = (epochs.tai - Epochs(START).tai) / 1e9
        if (seconds > 20_000).any():
            raise TideError("beyond its end")
        return np.where(seconds < 1234.567, 1.0, 2.0)[None]


@pytest.mark.slow
def test_a_jump_and_an_end_are_kept_to_the_nanosecond():
    tides, seconds = Synthesizer(Jump(), compiled=True), [1000, 1234.566999999, 1234.567, 1300, 19_000, 19_999, 20_000]
    step, compiled = tides.stepper(START), tides.compiled_stepper(START, 20_000).function
    for function in (step, compiled):
        assert relative([function(float(each), PLACE) for each in seconds], exactly([Jump()], seconds)) < 1e-13
    for call in (lambda: step(20_001, PLACE), lambda: tides.compiled_stepper(START, 20_001)):
        with pytest.raises(TideError, match="beyond its end"):
            call()


@pytest.fixture
def warm():
    """With the day's plan in place, so that a call takes the quickest way."""
    tides = Synthesizer(MODEL, compiled=True)
    for time in hours("2008-07-23", 3, 0.1):
        tides.acceleration(time, PLACE)
    return tides


def test_every_kind_of_single_epoch_and_position_means_the_same(warm):
    time = np.datetime64("2008-07-23T06:00:00")
    expected = Synthesizer(MODEL, compiled=False).acceleration([time, time], PLACE, "gps")[:1]
    times = [time, [time], np.array([time]), *(time.astype(f"M8[{unit}]") for unit in ("ns", "us", "h", "10s"))]
    times += [datetime(2008, 7, 23, 6), "2008-07-23T06:00", 54670.25, np.array([time], ">M8[ns]")]
    places = [PLACE, PLACE[None], PLACE.tolist(), tuple(PLACE), [PLACE], PLACE.astype(int), PLACE.astype(np.float32)]
    places += [PLACE.repeat(2)[::2], np.broadcast_to(PLACE, (1, 3)), PLACE.astype(">f8")]
    for each in times:
        assert max(relative(warm.acceleration(each, place, "gps"), expected) for place in places) < 1e-11


def test_an_epoch_of_a_track_keeps_its_scale(warm):
    time = synthesis.read_track(FIXTURES / "track.csv", "tt")[0][1]
    expected = warm.acceleration(Epochs(time), PLACE)
    for each in (time, time[None], np.asarray(time[None]), [time]):
        assert relative(warm.acceleration(each, PLACE), expected) < 1e-11
        with pytest.raises(TideError, match="TT"):
            warm.acceleration(each, PLACE, "gps")


def test_the_label_of_a_leap_second_is_decoded():
    tides, label = Synthesizer(MODEL, compiled=True), Epochs("2016-12-31T23:59:60.5").times[0]
    assert relative(tides.acceleration(label, PLACE), exactly([MODEL], [14_400.5])) < 1e-11


def test_the_times_and_units_of_astropy_pass_through(warm):
    units, time = pytest.importorskip("astropy.units"), pytest.importorskip("astropy.time")
    expected, place = warm.acceleration("2008-07-23T06:00", PLACE, "tt"), PLACE * 100 * units.cm
    start = time.Time("2008-07-23T05:00", scale="tt")
    for each in (place, [place], list(place), place[None]):
        assert relative(warm.acceleration(start + 1 * units.h, each), expected) < 1e-10
        assert relative(warm.stepper(start)(3600.0, each), expected) < 1e-10
    assert relative(warm.stepper(start)(60 * units.min, PLACE), expected) < 1e-10


def test_faults_are_errors_on_the_quick_way_too(warm):
    step = warm.stepper("2008-07-23")
    for place in (PLACE / 1000, PLACE * np.nan, PLACE * np.inf, PLACE[:2], np.tile(PLACE, 2), [PLACE, PLACE], "a", 7e6):
        with pytest.raises(TideError, match="position"):
            step(1.0, place)
    with pytest.raises(TideError, match="masked"):
        step(1.0, np.ma.array(PLACE, mask=[0, 0, 1]))
    for seconds in (np.nan, np.inf, 1e19, "1", np.timedelta64(1, "ms"), np.ones(2), 1j):
        with pytest.raises(TideError, match="seconds"):
            step(seconds, PLACE)
    time = np.datetime64("2008-07-23", "ns")
    for wrong in ({"scale": "tdb"}, {"ut1": "tai"}, {"frame": "teme"}):
        with pytest.raises(TideError, match="unknown"):
            warm.acceleration(time, PLACE, **wrong)
    for wrong in (np.datetime64("NaT", "ns"), np.datetime64("2593-02-10T12:00:00")):  # which wraps round to that day
        with pytest.raises(TideError, match="1700 to 2250"):
            warm.acceleration(wrong, PLACE)


@pytest.mark.slow
def test_numba_calls_the_stepper_from_several_threads_and_keeps_it_alive():
    import numba

    stepper = Synthesizer(MODEL).compiled_stepper(START, (-3000, 110_000))
    names = {"step": stepper.function, "np": np, "prange": numba.prange, "SECONDS": SECONDS.repeat(20)}
    source = """def along(place):
        found = np.empty((SECONDS.size, 3))
        for row in prange(SECONDS.size):
            found[row] = step(SECONDS[row], place)
        return found"""
    exec(source, names)
    along, plan = numba.njit(parallel=True)(names["along"]), weakref.ref(stepper._plan)
    along(PLACE)
    with pytest.raises(TideError, match="outside the span"):
        stepper.function(110_001.0, PLACE)
    with pytest.raises(TideError, match="kilometres"):
        stepper.function(0.0, PLACE / 1000)
    del stepper, names["step"]  # as when a notebook's cell is run again
    gc.collect()
    assert plan() is not None
    assert relative(along(PLACE)[19::20], exactly([MODEL], SECONDS)) < 2e-11


@pytest.mark.slow
def test_a_stepper_can_be_sent_to_another_process(warm):
    step, stepper = warm.stepper(START, frame="gcrs"), warm.compiled_stepper(START, 100, frame="gcrs")
    expected = stepper.function(50.0, PLACE)
    step, twin = pickle.loads(pickle.dumps((step, stepper)))
    assert twin._plan.address != stepper._plan.address
    assert relative([step(50.0, PLACE), twin.function(50.0, PLACE)], expected) < 1e-11


def test_c_gets_a_status_and_no_plausible_number_for_a_fault():
    call, vector = Synthesizer(MODEL).compiled_stepper(START, 100).ctypes, ctypes.c_double * 3
    out = vector()
    assert call(100.0, vector(*PLACE), out) == 0
    assert relative(list(out), exactly([MODEL], [100])) < 1e-11
    for seconds, place, status in ((100.001, PLACE, 1), (-0.001, PLACE, 1), (np.nan, PLACE, 1), (5, PLACE / 1000, 2)):
        assert call(seconds, vector(*place), out) == status
        assert np.isnan(list(out)).all()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_c_example_agrees_with_scipy(tmp_path):
    from scipy.integrate import solve_ivp

    subprocess.run(
        ["cc", "-shared", "-fPIC", "-o", tmp_path / "rk4.so", ROOT / "examples/stepper.c", "-lm"], check=True
    )
    tides, start = Synthesizer(MODEL, compiled=True), np.array([7178e3, 0, 0, 0, -1100, 7366])
    step, stepper = tides.stepper(START, frame="gcrs"), tides.compiled_stepper(START, 3000, frame="gcrs")

    def rates(seconds, state, share):
        central = -3.986004415e14 * state[:3] / np.linalg.norm(state[:3]) ** 3
        return np.concatenate([state[3:], central + share * step(seconds, state[:3])])

    without, expected = (solve_ivp(rates, (0, 3000), start, "DOP853", args=(on,), rtol=3e-14).y[:, -1] for on in (0, 1))
    state, library = (ctypes.c_double * 6)(*start), ctypes.CDLL(tmp_path / "rk4.so")
    assert library.integrate(ctypes.c_void_p(stepper.address), state, ctypes.c_double(1.0), 3000) == 0
    assert relative((state - without)[:3], (expected - without)[:3]) < 1e-3

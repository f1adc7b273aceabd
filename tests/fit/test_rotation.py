"""The rotation to the GCRS against GROOPS's (the COST-G benchmark), Orekit's and the example of SOFA."""

import numpy as np
import pytest
from support import hours

from synthesis import Epochs
from synthesis.time.rotation import gcrs_rotation
from tideformats import TideWarning

RADIUS = 6.378e6


def on_the_ground(a, b):
    """The angle between two rotations, as metres at the Earth's surface."""
    return RADIUS * np.linalg.norm(a - b, axis=(-2, -1)) / np.sqrt(2)


def test_the_cost_g_matrices_agree_only_with_the_sub_daily_terms(data):
    rows = np.loadtxt(data / "cost-g/01earthRotation_rotaryMatrix.txt")
    times = np.datetime64("2008-07-03") + np.rint((rows[:, 0] - 54650) * 86_400).astype("m8[s]")
    theirs = rows[:, 1:].reshape(-1, 3, 3).swapaxes(1, 2)
    assert on_the_ground(gcrs_rotation(times, "gps"), theirs).max() < 0.008
    assert on_the_ground(gcrs_rotation(times, "gps", sub_daily=False), theirs).max() > 0.02


def test_the_worked_example_of_sofa():
    """'SOFA Tools for Earth Attitude', IAU 2006/2000A, CIO based. It took an older series of the pole and UT1."""
    to_earth = [
        [+0.973104317697535, +0.230363826239128, -0.000703163482198],
        [-0.230363800456037, +0.973104570632801, +0.000118545366625],
        [+0.000711560162668, +0.000046626403995, +0.999999745754024],
    ]
    assert on_the_ground(gcrs_rotation("2007-04-05T12:00", sub_daily=False)[0].T, to_earth) < 0.03


@pytest.mark.slow
def test_orekit_agrees_across_a_leap_second(orekit):
    java, times = orekit.java(), hours("2016-12-29", 100, 1.37)
    matrices = {}
    for sub_daily in (True, False):
        earth = java.frames.FramesFactory.getITRF(java.utils.IERSConventions.IERS_2010, not sub_daily)
        turns = (earth.getStaticTransformTo(java.frames.FramesFactory.getGCRF(), d) for d in orekit.dates(times))
        matrices[sub_daily] = np.array([[list(row) for row in turn.getRotation().getMatrix()] for turn in turns])
    ours, plain = gcrs_rotation(times), gcrs_rotation(times, sub_daily=False)
    assert on_the_ground(gcrs_rotation(times, eop="bulletin-b"), matrices[True]).max() < 0.002
    assert on_the_ground(ours, matrices[True]).max() < 0.015
    # Orekit takes the sidereal time of these terms from TT, 69 s ahead of UT1, which is worth 0.25 mm.
    ahead = gcrs_rotation(Epochs(times, arguments=Epochs(times).arguments + 69 * 7.292e-5 * np.eye(6)[0]))
    assert on_the_ground(ahead - plain, matrices[True] - matrices[False]).max() < 0.00005
    assert on_the_ground(ours, plain).max() > 0.02


def test_an_epoch_among_many_turns_as_it_does_alone():
    times = hours("2016-03-13", 500, 0.1)
    alone = [gcrs_rotation(time)[0] for time in times[::37]]
    assert on_the_ground(gcrs_rotation(times)[::37], alone).max() < 1e-6


def test_a_given_pole_is_used():
    """Eq. 5.3: the axis of rotation lies at x = xp, y = -yp in the Earth-fixed frame."""
    upright, tilted = (gcrs_rotation(Epochs("2020-01-01", pole=pole))[0] for pole in ([0, 0], [1e-6, 2e-6]))
    assert tilted.T @ upright[:, 2] == pytest.approx([1e-6, -2e-6, 1], abs=1e-11)


def test_beyond_the_table_there_is_a_warning():
    with pytest.warns(TideWarning, match="outside the Earth orientation table"):
        matrix = gcrs_rotation("2090-01-01")[0]
    assert matrix @ matrix.T == pytest.approx(np.eye(3))

"""Synthesis against GROOPS, Tudat, Orekit and the COST-G benchmark."""

import numpy as np
import pandas as pd
import pytest
from support import FIXTURES, hours, relative

import tideformats
from synthesis import Epochs, Synthesizer

STOKES, AS_GROOPS = "stokes/fes2004_Cnm-Snm.dat", "--scale gps --ut1 utc"


@pytest.mark.parametrize(
    ("model", "options", "expected"),
    [
        (STOKES, "", "acceleration-main-waves"),
        (STOKES, "--admittance linear", "acceleration-linear"),
        ("icgem-matrix/FES2004_degree20", "", "degree20-acceleration-linear"),
    ],
)
def test_accelerations_of_groops(data, cli, model, options, expected):
    track = data / "expected/track-gps.csv"
    ours = cli("synth", data / model, options, AS_GROOPS, "--quantity acceleration --track", track).table
    theirs = pd.read_csv(data / f"expected/groops-fes2004-{expected}.csv", index_col="epoch")
    assert np.abs(ours.set_index("epoch").loc[theirs.index] - theirs).max().max() < 1e-12


def test_coefficients_of_groops(data, cli):
    theirs = pd.read_csv(data / "expected/groops-fes2004-stokes-linear.csv")
    span = f"--start {theirs.epoch.iloc[0]} --end {theirs.epoch.iloc[-1]} --step 1h"
    ours = cli("synth", data / STOKES, AS_GROOPS, span, "--admittance linear --max-degree 4").table
    assert ours[["epoch", "n", "m"]].equals(theirs[["epoch", "n", "m"]])
    assert np.abs(ours[["C", "S"]] - theirs[["C", "S"]]).max().max() < 1e-15


def test_time22_as_tudat_evaluates_it(data):
    rows = np.loadtxt(data / "cost-g/90doodsonArguments.txt")
    tides = Synthesizer(tideformats.read(data / "icgem-matrix/TiME22_ATM"))
    ours = tides.stokes(Epochs(rows[:, 0], "gps", arguments=rows[:, 1:7]))
    expected = np.loadtxt(data / "expected/time22-atm-degree2.txt", usecols=(2, 4, 5, 6))
    assert len(expected) >= 12
    for sample, m, c, s in expected:
        found = ours.isel(time=int(sample), nm=int(m))
        assert (found["C"].item(), found["S"].item()) == pytest.approx((c, s), abs=1e-20, rel=0)


def test_arguments_of_cost_g(data):
    rows = np.loadtxt(data / "cost-g/90doodsonArguments.txt")
    difference = np.abs(np.angle(np.exp(1j * (Epochs(rows[:, 0], "gps", "utc").arguments - rows[:, 1:7]))))
    assert difference[:, 0].max() < 1e-7
    assert difference[:, 1:].max() < 1e-11


@pytest.mark.parametrize(("name", "share"), [("stokes", 1e-6), ("heights", 6e-3)])
def test_orekit_as_frozen(name, share):
    """Its reader of heights has constants of its own."""
    theirs = pd.read_csv(FIXTURES / f"orekit-{name}.csv")
    ours = Synthesizer(tideformats.read(FIXTURES / f"{name}.dat")).coefficients(theirs.epoch.unique())
    assert relative(ours.reshape(2, -1), np.array([theirs.C, theirs.S * (theirs.m > 0)])) < share


@pytest.mark.parametrize("method", ["iers2010", "linear"])
def test_orekit_reads_an_expanded_file(data, orekit, cli, tmp_path, method):
    cli("convert", data / STOKES, "out.dat --to iers-stokes --max-degree 8 --expand --admittance", method)
    times = hours("2008-07-03", 12, 1001.0)
    tides = Synthesizer(tideformats.read(tmp_path / "out.dat"), min_degree=0)
    theirs = orekit.evaluate(tmp_path / "out.dat", times).swapaxes(0, 1)
    theirs[1][:, tides.indices[1] == 0] = 0
    assert relative(tides.coefficients(times)[..., 3:], theirs[..., 3:]) < 1e-6

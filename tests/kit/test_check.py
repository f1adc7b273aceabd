"""conform check: diagnosis from a result file alone."""

import numpy as np
import pandas as pd
import pytest
from plain.mistakes import MISTAKES
from plain.potential import potential_and_acceleration
from plain.program import Program, write
from support import FIXTURES, hours

import conformance
import tideformats
from conformance.cases import write_result
from synthesis import Epochs, SolidEarthTide, Synthesizer
from synthesis.time.orientation import mean_pole

DAY = hours("2008-07-03", 49, 0.5)
COMMON = ["bias-omitted", "unit-10", "schmidt", "condon-shortley", "retrograde-dropped", "retrograde-swapped"]
COMMON += ["backwards", "zonal-doubled", "load-omitted", "clock-tt", "clock-gps", "without-k2", "degree-4", "order-3"]


@pytest.fixture
def heights(data):
    return data / "heights/fes2004-7x7.dat"


@pytest.mark.parametrize("mistake", ["", "other-love", *COMMON])
def test_coefficients_of_one_day(cli, tmp_path, heights, mistake):
    write(tmp_path / "result.csv", DAY, *Program("fes-heights", mistake, "six-digits")(heights, DAY))
    outcome = cli("conform check", heights, "result.csv --json", status=int(mistake in MISTAKES))
    assert outcome.ids() == ({MISTAKES[mistake][0]} if mistake in MISTAKES else set())


@pytest.mark.parametrize("mistake", ["", "other-love", *COMMON])
@pytest.mark.slow
def test_accelerations_along_a_track(data, cli, tmp_path, heights, mistake):
    track = pd.read_csv(data / "expected/track-gps.csv")[::20]
    fields = np.array(Program("fes-heights", mistake)(heights, track.epoch.to_numpy("datetime64[ns]")))
    fields[:, :, :2] = 0
    rows = zip(*fields, track[["x", "y", "z"]].to_numpy(), strict=True)
    track[["ax", "ay", "az"]] = [potential_and_acceleration(*row)[1] for row in rows]
    track.to_csv(tmp_path / "result.csv", index=False)
    outcome = cli("conform check", heights, "result.csv --json", status=int(mistake in MISTAKES))
    assert outcome.ids() == ({MISTAKES[mistake][0]} if mistake in MISTAKES else set())


def test_groops_passes_with_its_note(data, cli):
    model, result = data / "stokes/fes2004_Cnm-Snm.dat", data / "expected/groops-fes2004-stokes-linear.csv"
    outcome = cli("conform check", model, result, "--scale gps --admittance linear --json")
    assert outcome.ids("note") == {"sidereal-from-utc"}
    assert any("rows end at degree 4" in limit for limit in outcome.json["limits"])
    wrong = cli("conform check", model, result, "--admittance linear --json", status=1)
    assert "GPS time" in wrong.json["findings"][0]["message"]


@pytest.mark.slow
def test_groops_without_admittance_is_found_out(data, cli):
    model, result = data / "stokes/fes2004_Cnm-Snm.dat", data / "expected/groops-fes2004-acceleration-main-waves.csv"
    words = "--scale gps --admittance linear --json --orbit stella --track", data / "expected/track-gps.csv"
    outcome = cli("conform check", model, result, *words, status=1)
    assert outcome.ids() == {"admittance-missing"}
    assert outcome.json["findings"][0]["orbit_mm"] > 10


def test_it_says_what_the_data_cannot_separate(cli, tmp_path):
    write(tmp_path / "result.csv", DAY, *Program("fes-heights", "no-pi")(FIXTURES / "heights.dat", DAY))
    limits = cli("conform check", FIXTURES / "heights.dat", "result.csv --json", status=1).json["limits"]
    assert any("bias-reversed from sidereal-pi" in limit for limit in limits)

    tideformats.write(tideformats.read(FIXTURES / "heights.dat").select(["M2"]), tmp_path / "m2.dat", "fes-heights")
    write(tmp_path / "m2.csv", DAY, *Program("fes-heights", "bias-omitted")(tmp_path / "m2.dat", DAY))
    assert "bias-omitted" in " ".join(cli("conform check m2.dat m2.csv --json").json["limits"])


def test_nodal_factors_on_top_of_a_matrix(cli, tmp_path):
    write(tmp_path / "result.csv", DAY, *Program("icgem-matrix", "nodal")(FIXTURES / "icgem-matrix", DAY))
    assert cli("conform check", FIXTURES / "icgem-matrix", "result.csv --json", status=1).ids() == {"nodal-twice"}


@pytest.mark.parametrize("model", ["", "builtin:schwiderski"])
@pytest.mark.parametrize("id", ["", "permanent-tide-twice", "step-2-missing", "wobble-sign"])
@pytest.mark.slow
def test_solid_and_pole_tides(cli, tmp_path, model, id):
    epochs = Epochs(DAY)
    pole = epochs.pole.copy()
    if id == "wobble-sign":
        pole[:, 1] = 2 * mean_pole(epochs.tai)[:, 1] - pole[:, 1]
    solid = SolidEarthTide("tide_free" if id == "permanent-tide-twice" else "zero_tide", step_2=id != "step-2-missing")
    tides = Synthesizer(*[tideformats.read(model)] if model else [], solid, "solid-pole")
    write_result(
        tmp_path / "result.csv", DAY, *tides.indices, tides.coefficients(Epochs(DAY, pole=pole)).swapaxes(0, 1)
    )
    words = "result.csv --json --add solid-earth --add solid-pole --tide-system zero-tide"
    assert cli("conform check", model, words, status=int(bool(id))).ids() == ({id} if id else set())


def test_the_cost_g_accelerations_pass(data, cli, tmp_path):
    rows = np.loadtxt(data / "cost-g/samples.txt")
    place, solid, pole = (
        np.einsum("tij,tj->ti", rows[:, 4:13].reshape(-1, 3, 3), rows[:, c : c + 3]) for c in (13, 30, 33)
    )
    np.savetxt(
        tmp_path / "result.csv",
        np.hstack([rows[:, 1:2], place, solid + pole]),
        delimiter=",",
        header="epoch,x,y,z,ax,ay,az",
    )
    assert not cli("conform check result.csv --add solid-earth --add solid-pole --scale gps --json").ids()


def test_noise_gets_no_name_however_large_it_is(tmp_path):
    tides = Synthesizer(tideformats.read("builtin:schwiderski"))
    right = tides.coefficients(DAY).swapaxes(0, 1)
    noise = np.random.default_rng(0).normal(size=right.shape)
    write_result(tmp_path / "result.csv", DAY, *tides.indices, 1e50 * right * noise)
    assert conformance.check("builtin:schwiderski", tmp_path / "result.csv").ids() == {"unexplained"}


def test_one_wrong_epoch_in_a_long_result_is_found(tmp_path):
    tides, times = Synthesizer(tideformats.read("builtin:schwiderski")), hours("2010-01-01", 1000, 0.01)
    values = tides.coefficients(times).swapaxes(0, 1)
    values[777] *= 1.05
    write_result(tmp_path / "result.csv", times, *tides.indices, values)
    (finding,) = conformance.check("builtin:schwiderski", tmp_path / "result.csv").findings
    assert finding.id == "unexplained"
    assert "2010-01-01T07:46:12" in finding.reproducer["epochs.csv"]

"""Series in files, as lazy arrays, and on a cluster of two worker processes on loopback."""

import os
import signal

import h5py
import numpy as np
import pytest
import xarray as xr
from plain.program import Program
from support import FIXTURES, hours, random_model, relative, square

import synthesis
import tideformats
from synthesis import Synthesizer
from synthesis.series import streaming
from synthesis.series.inputs import Track

TRACK = FIXTURES / "track.csv"


@pytest.mark.parametrize("quantity", ["stokes", "potential", "acceleration", "gradient", "water-height"])
@pytest.mark.parametrize("suffix", ["h5", "nc"])
def test_binary_files_hold_what_the_csv_does(cli, tmp_path, quantity, suffix):
    words = "synth builtin:schwiderski --scale gps --quantity", quantity, "--track", TRACK
    table = cli(*words).table
    cli(*words, f"-o out.{suffix}")
    with synthesis.open_series(tmp_path / f"out.{suffix}") as series:
        values = np.stack([variable.to_numpy() for variable in series.data_vars.values()], axis=-1)
        assert np.array_equal(
            values.ravel(), table.drop(columns=["epoch", "n", "m"], errors="ignore").to_numpy().ravel()
        )
        assert np.array_equal(series["time"], np.array(list(table.epoch.unique()), "datetime64[ns]"))
        assert series.attrs["scale"] == "gps"
    assert xr.load_dataset(tmp_path / f"out.{suffix}")["time"][0] == np.datetime64("2008-07-23")
    with h5py.File(tmp_path / f"out.{suffix}") as file:
        assert file.attrs["format_version"] == 1


def test_a_version_1_series_opens_whole():
    with synthesis.open_series(FIXTURES / "series-v1.h5") as series:
        expected = Program("iers-stokes")(FIXTURES / "stokes.dat", series["time"].to_numpy())
        assert series.sizes == {"time": 6, "nm": 7}
        assert relative(square(np.pad([series["C"], series["S"]], ((0, 0), (0, 0), (3, 0))), 3), expected) < 1e-10


def test_lazy_arrays_equal_eager_ones():
    pytest.importorskip("dask")
    tides, times = Synthesizer(random_model(["M2", "O1"], 8), "solid-pole"), hours("2010-01-01", 100)
    lazy = synthesis.lazy_series(tides, times, chunk=32)
    assert lazy["C"].chunks[0] == (32, 32, 32, 4)
    xr.testing.assert_allclose(lazy.compute(), tides.stokes(times), rtol=0, atol=1e-24)
    pushed = synthesis.lazy_series(tides, times, [7e6, 1e6, 0], "acceleration", chunk=32)["acceleration"]
    assert relative(pushed.to_numpy(), tides.acceleration(times, [7e6, 1e6, 0])) < 1e-12


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_class=distributed.Nanny,
        silence_logs=50,
    ) as local:
        yield local


@pytest.mark.slow
def test_a_cluster_gives_the_single_result_when_a_worker_is_killed(cluster, cli, tmp_path, monkeypatch):
    tideformats.write(model := random_model(["M2", "K1", "Mf"], 20), tmp_path / "model.nc")
    words = "synth model.nc --add solid-earth --start 2010-01-01 --end 2010-01-03 --step 1min"
    words += " --quantity acceleration --position 7e6,1e6,2e6"
    assert cli(words, "--scheduler", cluster.scheduler_address).out == cli(words).out

    monkeypatch.setattr(streaming, "_MOST_EPOCHS", 256)
    job, track = streaming.Job(Synthesizer(model), "stokes", "utc", "iers"), Track(hours("2010-01-01", 256 * 24, 0.1))
    done, victim = [], cluster.workers[0]

    def advance(count):
        done.append(count)
        if len(done) == 12:
            os.kill(victim.pid, signal.SIGKILL)
            cluster.sync(victim.close)

    streaming.stream(job, track, tideformats.Destination(tmp_path / "cluster.h5"), cluster.scheduler_address, advance)
    streaming.stream(job, track, tideformats.Destination(tmp_path / "single.h5"))
    assert len(cluster.scheduler.workers) == 1
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "cluster.h5"), xr.load_dataset(tmp_path / "single.h5"))

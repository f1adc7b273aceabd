"""Reading and writing from several threads. Each case has its own process, since the fault is a crash."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import h5py
import netCDF4
import pytest
import xarray as xr
from support import FIXTURES

import tideformats
from tideformats.formats import netcdf_files

AT_ONCE = """
import sys, warnings
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import synthesis, tideformats

warnings.simplefilter("ignore")
sys.setswitchinterval(1e-5)
fixtures = sys.argv[1]

def archive(number):
    return tideformats.read(fixtures + "/archive-v1.nc").coefficients

def written(number):
    tideformats.write(fixtures + "/archive-v1.nc", f"{number}.nc")
    return tideformats.read(f"{number}.nc").coefficients

def grids(number):
    return np.array([grid.in_phase for grid in tideformats.read_grids("grids.nc")])

def abandoned(number):
    return next(tideformats.read_grids("grids.nc")).in_phase

def series(number):
    with synthesis.open_series(fixtures + "/series-v1.h5") as dataset:
        return dataset.to_dataarray().to_numpy()

def saved(number):
    times = np.datetime64("2008-07-03", "ns") + np.arange(5) * np.timedelta64(1, "h")
    synthesis.save_series(synthesis.Synthesizer(tideformats.read("builtin:schwiderski")), f"{number}.h5", times)
    with synthesis.open_series(f"{number}.h5") as dataset:
        return dataset["C"].to_numpy()

jobs = [archive, written, grids, abandoned, series, saved]
with ThreadPoolExecutor(4) as pool:
    results = list(pool.map(lambda number: jobs[number % 6](number), range(40)))
assert all(np.array_equal(result, results[number % 6]) for number, result in enumerate(results))
print(len(results))
"""


@pytest.fixture
def grids(tmp_path):
    dimensions = ("wave", "lat", "lon")
    dataset = xr.Dataset(
        {
            "amplitude": (dimensions, [[[1.0, 2.0], [3.0, 4.0]]] * 2, {"units": "cm"}),
            "phase": (dimensions, [[[10.0, 200.0], [30.0, 40.0]]] * 2, {"units": "degrees"}),
        },
        {"wave": ["M2", "K1"], "lat": [0.0, 1.0], "lon": [0.0, 1.0]},
    )
    netcdf_files.save(dataset, tideformats.Destination(tmp_path / "grids.nc"))
    return tmp_path / "grids.nc"


@pytest.mark.slow
def test_threads_read_and_write_at_once(grids):
    command = [sys.executable, "-c", AT_ONCE, FIXTURES]
    outcome = subprocess.run(command, cwd=grids.parent, capture_output=True, text=True, timeout=300)
    assert (outcome.returncode, outcome.stdout) == (0, "40\n"), outcome.stderr


def test_a_waiting_generator_does_not_hold_the_lock(grids):

    waiting = tideformats.read_grids(grids)
    next(waiting)
    with ThreadPoolExecutor(1) as pool:
        assert str(pool.submit(next, waiting).result(timeout=60).wave) == "165.555"
        assert pool.submit(list, waiting).result(timeout=60) == []


def test_a_closed_dataset_never_gives_the_numbers_of_another_file(grids):
    with netcdf_files.opened(tideformats.Source.of(grids)) as closed:
        pass
    with (
        netcdf_files.opened(tideformats.Source.of(FIXTURES / "archive-v1.nc")),
        pytest.raises(tideformats.TideError, match="is closed"),
    ):
        closed["amplitude"].to_numpy()


def test_a_callers_own_error_is_not_blamed_on_the_file(grids):
    with pytest.raises(FileNotFoundError), netcdf_files.opened(tideformats.Source.of(grids)):
        (grids.parent / "absent").read_text()


def test_a_file_that_is_being_written(tmp_path):
    pytest.importorskip("fcntl", reason="needs the file locks of Unix")
    with h5py.File(tmp_path / "busy.nc", "w", locking=True) as busy:
        busy.flush()
        with pytest.raises(tideformats.InputError, match="locked: a program has it open for writing"):
            tideformats.read(tmp_path / "busy.nc")


def test_a_file_that_its_writer_never_closed(tmp_path):
    with h5py.File(tmp_path / "busy.nc", "w", libver="latest") as busy:
        busy.flush()
        (tmp_path / "left.nc").write_bytes((tmp_path / "busy.nc").read_bytes())
    with pytest.raises(tideformats.InputError, match="unfinished"):
        tideformats.read(tmp_path / "left.nc")


def test_a_netcdf_file_of_something_else(tmp_path):
    xr.Dataset({"sst": (("y", "x"), [[1.0, 2.0]])}).to_netcdf(tmp_path / "sst.nc")
    with pytest.raises(tideformats.InputError, match="of no known kind: it holds sst"):
        tideformats.read(tmp_path / "sst.nc")


def test_coordinates_have_no_fill_value(grids):
    with netCDF4.Dataset(grids) as file:
        assert file["lat"].ncattrs() == file["lon"].ncattrs() == []

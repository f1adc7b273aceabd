"""Memory caps, full disks and interrupts, on real processes."""

import gzip
import signal
import subprocess
import sys
import time

import pytest
from support import FIXTURES, edited, random_model

import tideformats

resource = pytest.importorskip("resource", reason="needs the limits of a Unix process")
pytestmark = pytest.mark.slow
COMMAND = [sys.executable, "-m", "tideformats"]


def limited(folder, limit, size, *words):
    def cap():
        resource.setrlimit(limit, (size, size))

    return subprocess.run([*COMMAND, *words], cwd=folder, capture_output=True, text=True, preexec_fn=cap, timeout=120)


def test_a_gzip_file_of_50_gb_is_refused_under_2_gb(tmp_path):
    rows = b"255.555 M2    2   2   1.00000   1.00000     1.00000   1.00000\n" * 1_620_000
    member = gzip.compress(rows)
    with (tmp_path / "bomb.gz").open("wb") as bomb:
        bomb.writelines([gzip.compress((FIXTURES / "stokes.dat").read_bytes()), *[member] * 500])
    assert 500 * len(rows) > 50e9
    outcome = limited(tmp_path, resource.RLIMIT_AS, 2 << 30, "info", "bomb.gz")
    assert (outcome.returncode, "exceeds the limit of 1 GiB unpacked" in outcome.stderr) == (2, True)


def test_a_header_of_degree_one_million_is_refused_under_2_gb(tmp_path):
    path = edited(FIXTURES / "field.gfc", tmp_path, "max_degree             3", "max_degree 1000000")
    outcome = limited(tmp_path, resource.RLIMIT_AS, 2 << 30, "field", path)
    assert (outcome.returncode, "1,000,000 exceeds the limit" in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    "words",
    [
        *(f"convert model.nc out --to {format}" for format in ("icgem-matrix", "iers-stokes", "netcdf")),
        *(f"synth model.nc --start 2008-01-01 --end 2008-01-02 --step 1h -o out.{suffix}" for suffix in ("h5", "csv")),
    ],
)
def test_a_full_disk_leaves_nothing(tmp_path, words):
    """A limit on the size of files fails a write just as a full disk does."""
    tideformats.write(random_model(["M2", "K1"], 40), tmp_path / "model.nc")
    outcome = limited(tmp_path, resource.RLIMIT_FSIZE, 30_000, *words.split())
    assert (outcome.returncode, "cannot be written: File too large" in outcome.stderr) == (2, True), outcome.stderr
    assert "Traceback" not in outcome.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["model.nc"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupt_keeps_the_old_file(tmp_path, stop):
    (tmp_path / "out.h5").write_text("old")
    words = "synth builtin:schwiderski --start 1990-01-01 --end 2020-01-01 --step 10s --quantity potential"
    with subprocess.Popen(
        [*COMMAND, *words.split(), "--position", "7e6,0,0", "-o", "out.h5", "--force"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        deadline = time.monotonic() + 200
        while not any(f.stat().st_size > 1e6 for f in tmp_path.glob(".*/draft")) and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(stop)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode != 0
    assert (tmp_path / "out.h5").read_text() == "old"
    left = [path.name for path in tmp_path.iterdir() if path.name != "out.h5"]
    assert all(name.endswith(".partial") for name in left) if stop == signal.SIGKILL else not left

"""A track that is read in pieces gives what it would give whole, its errors included."""

import gzip
import tracemalloc

import numpy as np
import pytest

import synthesis
from synthesis.series.inputs import Track
from tideformats import InputError, Source, TideWarning
from tideformats.formats.orbits.request import Request
from tideformats.text import pieces

COUNT = 3000
TIMES = np.datetime64("2008-07-01", "ns") + (600 * np.arange(COUNT)).astype("timedelta64[s]")
POSITIONS = np.round(np.random.default_rng(0).uniform(5e6, 7e6, (COUNT, 3)), 3)


def rows(pattern="%Y-%m-%dT%H:%M:%S"):
    epochs = [time.strftime(pattern) for time in TIMES.astype("datetime64[s]").tolist()]
    return [f"{epoch},{x:.3f},{y:.3f},{z:.3f}\n" for epoch, (x, y, z) in zip(epochs, POSITIONS, strict=True)]


TEXT = "epoch,x,y,z\n" + "".join(rows())


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE", 20_000)
    return tmp_path / "track.csv"


WAYS = {
    "plain": TEXT.encode(),
    "gzip": gzip.compress(TEXT.encode()),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "utf-16": TEXT.encode("utf-16"),
    "semicolons": TEXT.replace(",", ";").replace(".", ",").encode(),
    "blanks": TEXT.replace(",", "  ").replace("T", " ").encode(),
    "comments": TEXT.replace("2008-07-10T00:00", "# a new arc\n\n2008-07-10T00:00").encode(),
    "joined files": TEXT.replace("2008-07-10T00:00", "epoch,x,y,z\n2008-07-10T00:00").encode(),
    "day first, which shows late": ("date,time,x,y,z\n" + "".join(rows("%d/%m/%Y,%H:%M"))).encode(),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_row_arrives(path, way):
    path.write_bytes(WAYS[way])
    track = Track.read(Source.of(path), Request())
    assert len(track) == COUNT
    for times, positions in (synthesis.read_track(path), map(np.concatenate, zip(*track.chunks(700), strict=True))):
        np.testing.assert_array_equal(times, TIMES)
        np.testing.assert_array_equal(positions, POSITIONS)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2008-07-18T00:00:00,7e6,nan,0", "y is 'nan', not a finite number"),
        ("2008-07-18T00:00:00,7e6,1e999,0", "a number is NaN, infinite"),
        ("2008-07-18T00:00:00,7e6,0", "3 fields, where the header has 4"),
        ("2008-07-18T00:00:00,7e6,0,0,0", "5 fields, where the header has 4"),
        ("2008-02-30T00:00:00,7e6,0,0", "epoch '2008-02-30T00:00:00'"),
        ("2009-12-31T23:59:60,7e6,0,0", "no leap second"),
        ("03/07/2008 00:00,7e6,0,0", "whether the day or the month comes first"),
        ("2008-07-18 00:00:00 GPS,7e6,0,0", "see --scale"),
        ("2008-07-18T00:00:00,6878.1,0,0", "the position 6878.1, 0.0, 0.0 lies deep"),
        ("2008-07-18T00:00:00,7e6,\0,0", "binary data"),
    ],
)
def test_a_late_fault_has_its_line_and_leaves_no_output(cli, path, row, said):
    lines = TEXT.splitlines()
    path.write_text("\n".join([*lines[:2499], row, *lines[2499:], ""]))
    outcome = cli("synth builtin:schwiderski --quantity acceleration --track", path, status=2)
    assert "track.csv:2500: " in outcome.err
    assert said in outcome.err
    assert not outcome.out


def test_a_cut_within_the_last_number(path):
    path.write_text(TEXT[:-3])
    with pytest.raises(InputError, match="csv:3001: the file is cut short"):
        synthesis.read_track(path)


def test_totals_below_a_long_table(path):
    path.write_text(TEXT + "Total,1e10,1e10,1e10\n")
    with pytest.warns(TideWarning, match="csv:3002: this row is taken for totals"):
        assert len(synthesis.read_track(path)[0]) == COUNT


def test_epochs_alone_do_not_give_an_acceleration(cli, path):
    path.write_text("epoch\n2008-07-03\n")
    assert "needs positions" in cli("synth builtin:schwiderski --quantity acceleration --track", path, status=2).err


def test_memory_does_not_grow_with_the_track(path):
    peaks = []
    for copies in (1, 2, 12):
        path.write_text("epoch,x,y,z\n" + "".join(rows()) * copies)
        tracemalloc.start()
        assert len(Track.read(Source.of(path), Request())) == copies * COUNT
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]

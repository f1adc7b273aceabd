"""The starters read a set however it was saved, and refuse a damaged one with its file and line."""

import gzip
import re

import numpy as np
import pytest
from support import relative

HEAD = "earth_gravity_constant 4e14\nradius 6.4e6\nmax_degree {}\nnorm fully_normalized\nend_of_head ====\n"
ROWS = "gfc 2 0 1e-10 0\ngfc 2 1 2e-10 3e-10\ngfc 2 2 4e-10 5e-11\n"
FILES = {
    "X_001fileList.txt": "a_cos.gfc a_sin.gfc\nb_cos.gfc b_sin.gfc\n",
    "X_002doodson.txt": "0 0 0 0 0 0\n2 0 0 0 0 0\n1 -1 0 0 0 0\n",
    "X_003admittance.txt": "1 0 0\n0.5 0 0\n",
    "a_cos.gfc": HEAD.format(2) + ROWS,
    "a_sin.gfc": HEAD.format(2) + ROWS,
    "b_cos.gfc": HEAD.format(3) + ROWS + "gfc 3 0 8e-10 0\ngfc 3 1 0 0\ngfc 3 2 0 0\ngfc 3 3 2e-10 -6e-10\n",
    "b_sin.gfc": HEAD.format(2) + ROWS,
    "epochs.csv": "epoch,x,y,z\n2016-12-31T23:59:60,7e6,0,0\n2017-01-01T00:00:00,0,7e6,0\n",
}
#: Only the line of argument zero has weight, so this is a_cos + b_cos / 2.
EXPECTED = np.array([[1.5, 0], [3, 4.5], [6, 0.75], [4, 0], [0, 0], [0, 0], [1, -3]]) * 1e-10


def saved(folder, files):
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def test_a_set_as_other_people_save_it(starter, tmp_path):
    files = {re.sub("X_00.", "", name): text for name, text in FILES.items() if name != "epochs.csv"}
    files["fileList.txt"] = "\ufeff# cos, sin\n" + files["fileList.txt"].replace(" ", " \t") + "\n"
    files["admittance.txt"] = "1.0D+00 0 0\n.5d0 -0. +0"
    files["a_cos.gfc"] = (
        "radius of the Earth: see below\nnorm of the residuals 3\nmax_degree 9\nbegin_of_head ===\n"
        "gravity_constant 0.4D+15\nRadius: 6400000\nmax_degree 2\ntide_system zero tide\nend_of_head===\n"
        "gfc 0 0 1 0\ngfc 1 0 1e-9 0\ngfc 2 0 .1D-09 7e-10 1e-13 1e-13\ngfc 1 1 1e-9 1e-9\n\n"
        "gfc\t2\t1\t2d-10\t3E-10\n  gfc 2 2 4e-10 5e-11"
    )
    # By order, and with twice the GM and half the radius: a term of degree n is written 2^(n-1) times as large.
    files["b_cos.gfc"] = (
        HEAD.format(3).replace("4e14", "8e14").replace("6.4e6", "3.2e6")
        + "gfc 2 0 2e-10 0\ngfc 3 0 32e-10 0\ngfc 2 1 4e-10 6e-10\ngfc 3 1 0 0\n"
        + "gfc 2 2 8e-10 1e-10\ngfc 3 2 0 0\ngfc 3 3 8e-10 -24e-10\n"
    )
    files = {name: text.replace("\n", "\r\n").encode() for name, text in files.items()}
    files["a_sin.gfc"] = "Universität Graz\n".encode("latin-1") + files["a_sin.gfc"]
    files["._fileList.txt"] = b"\0 what macOS leaves in an archive"
    folder = saved(tmp_path / "Gezeiten für 'alle' $(x) [1]", files)
    saved(folder / "older", {"fileList.txt": ""})
    rows = ['\ufeffmjd_utc,"epoch" ,note\r', "5.4e4, 2008-07-03 01:02:03.5Z,\r"]
    for path in (folder, folder / "fileList.txt"):
        found = starter.table(path, tmp_path, rows)
        assert found[:, :2].tolist() == [[n, m] for n in (2, 3) for m in range(n + 1)]
        assert relative(found[:, 2:], EXPECTED) < 1e-15


def test_positions_are_found_by_name(starter, tmp_path):
    folder = saved(tmp_path / "set", FILES)
    plain = starter.table(folder, tmp_path, ["epoch,x,y,z", "2020-01-01T00:00:00,5e6,4e6,-3e6"])
    mixed = starter.table(
        folder, tmp_path, ["z,xp,epoch,yp,y,x", "-3000000,0.1,2020-01-01T00:00:00,0.2,4000000,5.0e+06"]
    )
    assert plain.shape == (1, 3)
    assert (plain == mixed).all()


DAMAGE = [
    ("a_cos.gfc", "gfc 2 1", "gfc 2 3", "a_cos.gfc:7: the order"),
    ("a_cos.gfc", "gfc 2 1", "gfc 3 1", "a_cos.gfc:7: the degree"),
    ("a_cos.gfc", "gfc 2 1", "gfc 1.5 1", "a_cos.gfc:7: the degree"),
    ("a_cos.gfc", "gfc 2 1", "gfc 2 0", "a_cos.gfc:7: .*twice"),
    ("a_cos.gfc", "gfc 2 1", "gfct 2 1", "a_cos.gfc:7: a row"),
    ("a_cos.gfc", "2e-10", "NaN", "a_cos.gfc:7: a number"),
    ("a_cos.gfc", "2e-10", "2,5e-10", "a_cos.gfc:7: a number"),
    ("a_cos.gfc", "2e-10", "2e999", "a_cos.gfc:7: a number"),
    ("a_cos.gfc", "2e-10 3e-10", "2.0-3.0 1e-13", "a_cos.gfc:7: a number"),
    ("a_cos.gfc", " 3e-10", "", "a_cos.gfc:7: a (number|row)"),
    ("a_cos.gfc", "5e-11\n", "5e-1", "a_cos.gfc:8: the file is cut short"),
    ("a_cos.gfc", ROWS, "", "a_cos.gfc:5: there are no rows"),
    ("a_cos.gfc", "fully_normalized", "unnormalized", "a_cos.gfc:5: .*norm"),
    ("a_cos.gfc", "radius", "size", "a_cos.gfc:5: the header needs"),
    ("a_cos.gfc", "max_degree 2", "max_degree 99999", "a_cos.gfc:5: the header needs"),
    ("a_cos.gfc", "end_of_head", "", "a_cos.gfc:8: end_of_head"),
    ("X_001fileList.txt", "b_cos.gfc b_sin", "b_sin.gfc b_cos", "fileList.txt:2: the name of a cos"),
    ("X_001fileList.txt", "b_sin", "c_sin", "c_sin.gfc"),
    ("X_002doodson.txt", "2 0 0 0 0 0", "2 0 0 0 0", "doodson.txt:2: "),
    ("X_002doodson.txt", "2 0 0 0 0 0", "2 0 0 0 0 0 0", "doodson.txt:2: .*six"),
    ("X_003admittance.txt", "0.5 0 0", "0.5 0", "admittance.txt:2: "),
    ("X_003admittance.txt", "0.5 0 0", "0.5 0 0 0", "admittance.txt:2: a column"),
    ("X_003admittance.txt", "0.5 0 0\n", "", "admittance.txt.*each of the 2 waves"),
    ("X_003admittance.txt", "0.5 0 0\n", "0.5 0 0\n0 0 1\n", "admittance.txt.*each of the 2 waves"),
    ("epochs.csv", "epoch,", "time,", "epochs.csv:1: the header"),
    ("epochs.csv", ",z", ",h", "epochs.csv:1: the header"),
    ("epochs.csv", "2016-12-31", "2015-12-31", "epochs.csv:2: there is no such time"),
    ("epochs.csv", "2017-01-01", "2017-02-29", "epochs.csv:3: there is no such date"),
    ("epochs.csv", "2017-01-01", "1971-12-31", "epochs.csv:3: the year"),
    ("epochs.csv", "00:00:00", "00:00:00+02:00", "epochs.csv:3: an epoch like"),
    ("epochs.csv", "0,7e6,0\n", "0,7e6\n", "epochs.csv:3: 4 columns"),
    ("epochs.csv", "0,7e6,0\n", "0,7e6,\n", "epochs.csv:3: a number"),
    ("epochs.csv", "0,7e6,0\n", "0,7000,0\n", "epochs.csv:3: .*metres"),
]


def refusal(starter, folder):
    outcome = starter.start(folder, folder / "epochs.csv", folder / "output.csv")
    assert outcome.returncode == 2
    assert not (folder / "output.csv").exists()
    return outcome.stderr


@pytest.mark.parametrize(("name", "old", "new", "message"), DAMAGE, ids=[f"{i}" for i in range(len(DAMAGE))])
def test_damage_is_refused(starter, tmp_path, name, old, new, message):
    assert old in FILES[name]
    assert re.search(message, refusal(starter, saved(tmp_path, {**FILES, name: FILES[name].replace(old, new, 1)})))


def test_a_compressed_file_is_refused(starter, tmp_path):
    assert "unpack" in refusal(starter, saved(tmp_path, {**FILES, "b_sin.gfc": gzip.compress(b"gfc")}))


def test_two_sets_in_one_folder_are_refused(starter, tmp_path):
    assert "not 2" in refusal(starter, saved(tmp_path, {**FILES, "Y_001fileList.txt": ""}))

"""A file as people really save it gives the same result as the clean one."""

import gzip
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import FIXTURES, random_model

import synthesis
import tideformats
from tideformats.text.dates import parse_dates


def _semicolons(text):
    """As a spreadsheet in much of Europe saves it: the rows of numbers with semicolons and decimal commas."""
    is_csv = text.startswith(("epoch,", "name,"))

    def saved(line):
        if not is_csv and (
            sum(bool(re.search(r"\.\d", word)) for word in line.split()) < 2 or re.search(r"\$\$|\.gfc", line)
        ):
            return line
        return re.sub(r"\.(?=\d)", ",", re.sub(r"[ ,]+", ";", line.strip()))

    return "\n".join(map(saved, text.split("\n")))


WAYS = {
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: ("# Mod\xe8le de mar\xe9e\n" + text).encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: re.sub(" +", "\t", text),
    "no final newline": lambda text: text.rstrip("\n"),
    "blank lines": lambda text: text.replace("\n", "\n\n"),
    "trailing blanks": lambda text: text.replace("\n", "  \n"),
    "comment": lambda text: "# saved on Monday\n" + text,
    "title": lambda text: "Tides for the second campaign\n" + text,
    "upper case": str.upper,
    "lower case": str.lower,
    "d exponents": lambda text: re.sub(r"(?<=\d)[eE](?=[-+]\d)", "D", text),
    "unicode minus": lambda text: re.sub(r"(?<=[ ,])-(?=[\d.])", "\u2212", text),
    "doodson comma": lambda text: re.sub(r"(?m)^( *\d?\d\d)\.(\d{3})\b", r"\1,\2", text),
    "semicolons": _semicolons,
    "gzip": lambda text: gzip.compress(text.encode()),
}


def _model(path):
    model = tideformats.read(path)
    return model.doodsons, model.coefficients, model.gm, model.radius, model.admittance.matrix


def _loading(path):
    tides = synthesis.read_loading(path)
    return tides.coefficients, [site[1:] for site in tides.sites]


READERS = {
    **dict.fromkeys(
        ["stokes.dat", "heights.dat", "schwiderski.txt", "csr.tid", "aod1b.asc", "groops.txt", "groops.xml"], _model
    ),
    "track.csv": synthesis.read_track,
    "sites.csv": lambda path: [site[1:] for site in synthesis.read_sites(path)],
    "sites.blq": _loading,
    "sites.hps": _loading,
    "field.gfc": lambda path: [tideformats.read_field(path).at("2010-05-06").coefficients],
    "catalogue.txt": lambda path: list(tideformats.read_catalogue(path).amplitudes.values()),
}


def _save(path, text, way):
    saved = WAYS[way](text)
    path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())


def _assert_same(found, expected):
    for one, other in zip(found, expected, strict=True):
        np.testing.assert_array_equal(one, other)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", READERS)
def test_a_file(tmp_path, name, way):
    _save(tmp_path / name, (FIXTURES / name).read_text(), way)
    _assert_same(READERS[name](tmp_path / name), READERS[name](FIXTURES / name))


@pytest.mark.parametrize("way", WAYS)
def test_every_file_of_a_set(tmp_path, way):
    folder = shutil.copytree(FIXTURES / "icgem-matrix", tmp_path / "set")
    for file in folder.iterdir():
        _save(file, file.read_text(), way)
    _assert_same(_model(folder), _model(FIXTURES / "icgem-matrix"))


@pytest.mark.parametrize("way", WAYS)
def test_a_table_long_enough_for_the_fast_parsers(tmp_path, way):
    tideformats.write(random_model(["M2", "Mf"], 20), tmp_path / "clean", "iers-stokes", digits=5)
    _save(tmp_path / "saved", (tmp_path / "clean").read_text(), way)
    _assert_same(_model(tmp_path / "saved"), _model(tmp_path / "clean"))


@pytest.mark.parametrize(
    "text",
    [
        "2008-07-23T18:00:00",
        "2008-07-23 18:00",
        "2008-07-23T18:00:00.000Z",
        "2008-07-23T20:00:00+02:00",
        "2008/07/23 18:00:00 UTC",
        "23.07.2008 18:00:00",
        "23/07/2008 18:00",
        "7/23/2008 6:00 PM",
        "23 Jul 2008 18:00",
        "July 23, 2008 18:00",
        "23-JUL-2008 18:00:00",
        "20080723T180000",
        "2008-205T18:00:00",
        "54670.75",
        "MJD 54670,75",
    ],
)
def test_the_usual_spellings_of_a_date(text):
    assert parse_dates([text])[0] == np.datetime64("2008-07-23T18:00")


def test_a_spreadsheets_day_number_is_not_silently_an_mjd(cli, tmp_path):
    for heading, warned in (("epoch", True), ("MJD", False)):
        (tmp_path / "track.csv").write_text(f"{heading},x,y,z\n39652,7e6,0,0\n")
        outcome = cli("synth builtin:schwiderski --track track.csv --quantity potential")
        assert ("track.csv:2: epoch 39652 is taken as an MJD, in 1967" in outcome.err) == warned


def test_a_name_that_the_terminal_lacks_is_escaped(tmp_path):
    (tmp_path / "sites.csv").write_text("name,lon,lat\nMets\u00e4hovi,24.4,60.2\n", "utf-8")
    words = ["loading", "builtin:schwiderski", "--sites", "sites.csv", "--start", "54650", "--end", "54650"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-m", "tideformats", *words], cwd=tmp_path, env=environment, capture_output=True, check=True
    )
    assert rb"Mets\xe4hovi" in done.stdout

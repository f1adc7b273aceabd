"""One registry knows every kind of file, so that each command can say what it was given."""

import pytest
from support import FIXTURES

FILES = sorted(path for path in FIXTURES.rglob("*") if path.name != "README.md")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_info_describes_every_fixture(cli, path):
    facts = cli("info --json", path).json
    assert set(facts) - {"kind", "format", "what", "use"}
    assert facts["kind"] in cli("info", path).out


@pytest.mark.parametrize(
    ("name", "kind", "label", "value"),
    [
        ("stokes.dat", "tide model", "format", "iers-stokes"),
        ("field.gfc", "gravity field", "max_degree", 3),
        ("sites.blq", "station tides", "format", "blq"),
        ("sites.hps", "station tides", "format", "harpos"),
        ("sites.csv", "sites", "sites", 4),
        ("track.csv", "orbit", "epochs", 6),
        ("catalogue-hw.dat", "catalogue", "degree 2", "7 lines"),
        ("series-v1.h5", "series", "format_version", 1),
        ("orekit-stokes.csv", "series", "rows", 42),
        ("icgem-matrix/sample_002doodson.txt", "part of a tide model", "rows", 23),
    ],
)
def test_info_names_the_kind_and_the_content(cli, name, kind, label, value):
    facts = cli("info --json", FIXTURES / name).json
    assert (facts["kind"], facts[label]) == (kind, value)


@pytest.mark.parametrize(
    ("command", "name", "what", "use"),
    [
        ("validate", "sites.blq", "a BLQ file", "tideformats loading"),
        ("synth --start 54650 --end 54650", "field.gfc", "a single ICGEM file", "--field"),
        ("synth builtin:schwiderski --track", "sites.csv", "a table of sites", "--sites"),
        ("loading builtin:schwiderski -o x.blq --sites", "track.csv", "a table of epochs", "--track"),
        ("field", "stokes.dat", "a tide model", "as MODEL"),
        ("catalogue", "sites.hps", "a HARPOS file", "tideformats loading"),
        ("expand -o x.nc --max-degree 2", "archive-v1.nc", "a tide model", "as MODEL"),
        ("convert --to netcdf", "series-v1.h5", "a series", "open_series"),
        ("validate builtin:schwiderski --love-numbers", "catalogue-hw.dat", "a catalogue", "--catalogue"),
        ("synth builtin:schwiderski --start 54650 --end 54650 --admittance", "sites.blq", "a BLQ file", "loading"),
    ],
)
def test_a_file_of_another_kind_is_named(cli, command, name, what, use):
    message = cli(command, FIXTURES / name, ["x.nc"] * command.startswith("convert"), status=2).err
    assert f"this is {what}" in message
    assert use in message

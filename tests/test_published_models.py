"""`models` and `fetch`, against a server on this machine. No test asks a real address."""

import functools
import http.server
import io
import shlex
import socket
import tarfile
import threading
import zipfile

import pytest
from support import FIXTURES, relative

import tideformats
from tideformats.published.listing import published, published_models

SCHWIDERSKI = tideformats.read("builtin:schwiderski")


@pytest.fixture
def server(tmp_path, monkeypatch):
    """The folder that is served, with the options that point `fetch` at it."""
    (folder := tmp_path / "served").mkdir()
    asked = []

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=folder)) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,)).start()
        yield folder, f"--cache cache --mirror http://127.0.0.1:{httpd.server_port}", asked
        httpd.shutdown()


def as_set(folder, name):
    named = SCHWIDERSKI.with_provenance(tideformats.Provenance(name))
    tideformats.write(tideformats.with_admittance(named, "linear"), folder, "icgem-matrix", force=True)


def test_every_model_has_its_credit_and_a_command(cli):
    models = cli("models --json").json["models"]
    for wanted in ("FES2004", "FES2014b", "FES2022", "EOT11a", "EOT20", "GOT", "TPXO", "TiME22", "AOD1B"):
        assert any(model["name"].startswith(wanted) for model in models)
    assert all(all(model.values()) and model["convert"].startswith("tideformats ") for model in models)
    assert "CC BY 4.0" in cli("models eot20").out
    assert "FES2014b, FES2022" in cli("models fes", status=2).err


def test_the_real_fes2004_arrives_once_and_converts_as_advised(cli, server, data):
    folder, options, asked = server
    (folder / "fes2004_Cnm-Snm.dat").symlink_to(data / "stokes/fes2004_Cnm-Snm.dat")
    first = cli("fetch FES2004", options)
    assert "checksum" not in first.err
    assert cli("fetch fes2004", options).out == first.out
    assert len(asked) == 1
    cli(shlex.split(first.err.partition("To convert it: tideformats ")[2]))
    assert cli("info fes2004.nc --json").json["lines"] == 351


def test_another_edition_is_noticed(cli, server, data):
    folder, options, _ = server
    (folder / "fes2004_Cnm-Snm.dat").symlink_to(data / "stokes/fes2004_Cnm-Snm.first-edition.dat")
    assert "checksum is not the one that we know" in cli("fetch FES2004", options).err


def test_a_set_is_fetched_by_its_file_list(cli, server):
    folder, options, _ = server
    as_set(folder, "FES2014b_OCN")
    fetched = tideformats.read(cli("fetch FES2014b", options).out.strip())
    assert relative(fetched.coefficients, SCHWIDERSKI.coefficients) < 1e-12


def test_a_file_list_names_nothing_outside_its_folder(cli, server):
    folder, options, asked = server
    as_set(folder, "FES2014b_OCN")
    (folder / "FES2014b_OCN_001fileList.txt").write_text("../a_cos.gfc ../a_sin.gfc\n")
    assert "no list of plain file names" in cli("fetch FES2014b", options, status=2).err
    assert len(asked) == 3


def test_one_part_of_an_archive_is_unpacked(cli, server, tmp_path):
    folder, options, _ = server
    as_set(tmp_path / "OCN", "TiME22_OCN")
    with tarfile.open(folder / published("TiME22").download.files[0], "w:gz") as archive:
        archive.add(tmp_path / "OCN", "../TiME22/OCN")
        archive.add(FIXTURES / "README.md", "TiME22/README.md")
    path = cli("fetch TiME22", options).out.strip()
    assert path == str(tmp_path / "cache/TiME22")
    assert len(tideformats.read(path).admittance.lines) == 350
    assert "holds no file like" in cli("fetch TiME22-ATM", options, status=2).err


def test_grids_come_out_of_a_zip_in_a_zip(cli, server, data, tmp_path):
    folder, options, _ = server
    with zipfile.ZipFile(inner := io.BytesIO(), "w") as archive:
        for wave in ("M2", "K1", "MF"):
            archive.write(data / f"grids/fes2004-1deg/{wave}_tide.nc", f"ocean_tides/{wave}_ocean_eot20.nc")
    with zipfile.ZipFile(folder / "85762.zip", "w") as archive:
        archive.writestr("ocean_tides.zip", inner.getvalue())
        archive.writestr("load_tides.zip", b"not wanted")
    cli("fetch EOT20", options)
    assert sorted(file.name[:2] for file in (tmp_path / "cache/EOT20").iterdir()) == ["K1", "M2", "MF"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<!doctype html><html>Please log in</html>", "an HTML page"),
        ((FIXTURES / "sites.blq").read_bytes(), "a BLQ file"),
        ((FIXTURES / "stokes.dat").read_bytes()[:-30], "cut short"),
    ],
)
def test_what_is_not_the_model_is_refused(cli, server, tmp_path, content, cause):
    folder, options, _ = server
    (folder / "fes2004_Cnm-Snm.dat").write_bytes(content)
    assert cause in cli("fetch FES2004", options, status=2).err
    assert not (tmp_path / "cache/FES2004").exists()


def test_another_model_under_the_name_is_refused(cli, server):
    folder, options, _ = server
    tideformats.write(SCHWIDERSKI, folder / "fes2004_Cnm-Snm.dat", "iers-stokes")
    assert "it lacks M4" in cli("fetch FES2004", options, status=2).err


def test_offline_it_says_what_to_put_where_and_then_takes_it(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as ours:  # Bound but not listening, so that it refuses.
        ours.bind(("127.0.0.1", 0))
        words = f"fetch FES2014b --cache cache --mirror http://127.0.0.1:{ours.getsockname()[1]}"
        message = cli(words, status=2).err
        assert "no connection" in message
        assert published("FES2014b").download.address in message
        assert f"into {tmp_path / 'cache/downloads/FES2014b'}" in message
        as_set(tmp_path / "cache/downloads/FES2014b", "FES2014b_OCN")
        assert cli(words).out.strip() == str(tmp_path / "cache/FES2014b")
        cli(words, "--force", status=2)
    assert tideformats.read(tmp_path / "cache/downloads/FES2014b").max_degree == 6


def test_a_folder_of_the_users_is_never_replaced(cli, server, tmp_path):
    folder, options, _ = server
    as_set(folder, "FES2014b_OCN")
    (tmp_path / "cache/FES2014b").mkdir(parents=True)
    (tmp_path / "cache/FES2014b/notes.txt").write_text("mine")
    assert "exists already" in cli("fetch FES2014b", options, status=2).err
    assert "holds other files" in cli("fetch FES2014b --force", options, status=2).err


@pytest.mark.parametrize("model", [model for model in published_models() if not model.download], ids=lambda m: m.name)
def test_a_model_without_an_address_says_where_to_go(cli, model):
    assert model.page in cli("fetch", model.name, "--cache cache", status=2).err

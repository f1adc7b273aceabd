"""What convert writes, says and leaves behind."""

import gzip
import subprocess
import sys
from dataclasses import replace
from importlib.metadata import EntryPoint

import numpy as np
import pytest
import xarray as xr
from support import FIXTURES, FORMATS, edited, random_model

import tideformats
from tideformats import Doodson, TideError, TideModel, compare
from tideformats.formats import registry

STOKES, HEIGHTS, SET = FIXTURES / "stokes.dat", FIXTURES / "heights.dat", FIXTURES / "icgem-matrix"


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        (STOKES, "--to schwiderski", "retrograde terms are lost ("),
        (SET, "--to iers-stokes", "admittance matrix is lost, with its 21 minor lines ("),
        (HEIGHTS, "--to iers-stokes --digits 2", "digits are lost: rounding changes"),
        (STOKES, "--to netcdf --max-degree 2", "degrees 3 to 3 are lost ("),
        (STOKES, "--to iers-stokes --admittance linear --expand", "Orekit and Ginan refuse their letters"),
    ],
)
def test_a_loss_is_said(cli, source, options, said):
    assert said in cli("convert", source, "out", options).err


def test_the_size_of_a_loss_is_right(tmp_path):
    """A standing wave is half prograde and half retrograde, so its power halves."""
    values = np.zeros((1, 2, 2, 6))
    values[0, 0, 0, 5] = 1e-9
    (loss,) = tideformats.write(TideModel([tideformats.Wave("M2", 2)], values), tmp_path / "out", "schwiderski")
    assert f"70.7 % of the model, {6378136.3e-6 / 2:.3g} mm" in loss


def test_stokes_files_suit_orekit_ginan_and_groops(cli, tmp_path):
    cli("convert", STOKES, "out.dat --to iers-stokes --admittance linear --expand")
    text = (tmp_path / "out.dat").read_text()
    rows = [line.split() for line in text.splitlines()[4:]]
    assert "unit = 10^-11" in text
    assert text.splitlines()[3].startswith("Doodson")
    assert text.endswith("\n")
    assert all(row[0].replace(".", "").isdigit() and len(row[1]) <= 3 for row in rows)
    assert len({row[0] for row in rows}) == len({row[1].lower() for row in rows}) > 300


def test_nothing_is_overwritten_without_force(cli, tmp_path):
    (tmp_path / "out").write_text("mine")
    assert "--force" in cli("convert", STOKES, "out --to netcdf", status=2).err
    assert (tmp_path / "out").read_text() == "mine"
    cli("convert", STOKES, "out --to netcdf --force")
    assert len(tideformats.read(tmp_path / "out").waves) == 6


def test_force_replaces_a_set_but_no_other_files(cli, tmp_path):
    cli("convert", STOKES, "set --to icgem-matrix")
    cli("convert", SET, "set --to icgem-matrix --force")
    assert len(list((tmp_path / "set").glob("*.gfc"))) == 4
    (tmp_path / "set/thesis.tex").write_text("mine")
    assert "thesis.tex" in cli("convert", SET, "set --to icgem-matrix --force", status=2).err
    assert (tmp_path / "set/thesis.tex").exists()


@pytest.mark.parametrize("format", ["iers-stokes", "netcdf"])
def test_gzip_is_transparent(tmp_path, format):
    tideformats.write(tideformats.read(STOKES), tmp_path / "out.gz", format)
    assert gzip.decompress((tmp_path / "out.gz").read_bytes())
    assert compare(tideformats.read(STOKES), tideformats.read(tmp_path / "out.gz")).within(0)


@pytest.mark.parametrize("format", FORMATS)
def test_a_name_cannot_break_a_file(tmp_path, format):
    name = "../x\nend_of_head unit = 10^-3 in mm --> <a> ;"
    model = tideformats.read("builtin:schwiderski").edited(name)
    waves = [replace(wave, name=name) for wave in model.waves]
    model = replace(model, waves=waves, provenance=replace(model.provenance, name=name))
    tideformats.write(model, tmp_path / "out", format)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert compare(model, tideformats.read(tmp_path / "out")).within(1e-7)


def test_a_version_1_archive_opens_whole():
    archive, source = tideformats.read(FIXTURES / "archive-v1.nc"), tideformats.read(SET)
    assert archive.waves == source.waves
    assert np.array_equal(archive.coefficients, source.coefficients)
    assert compare(archive, source).within(0)
    assert archive.provenance.edits == source.provenance.edits


def test_a_newer_archive_is_refused(cli, tmp_path):
    xr.load_dataset(FIXTURES / "archive-v1.nc").assign_attrs(format_version=99).to_netcdf(tmp_path / "new.nc")
    assert "format version 99" in cli("info new.nc", status=2).err


def test_the_dataset_has_labels():
    model = tideformats.read(STOKES)
    dataset = model.to_dataset()
    c_plus, _, c_minus, _ = map(float, STOKES.read_text().split("255.555 M2    2   2")[1].split()[:4])
    value = dataset["C"].sel(wave="255.555", phase="cos").where((dataset.n == 2) & (dataset.m == 2), drop=True)
    assert value.item() == pytest.approx((c_plus + c_minus) * 1e-11)
    assert TideModel.from_dataset(dataset).provenance == model.provenance


def test_a_model_is_frozen_and_validated():
    model = random_model(["M2"], 2)
    with pytest.raises(ValueError, match="read-only"):
        model.coefficients[0] = 0
    with pytest.raises(TideError, match=r"S\(n,0\) must be zero"):
        replace(model, coefficients=np.ones((1, 2, 2, 6)))
    with pytest.raises(TideError, match="stands twice"):
        random_model(["M2", "255.555"], 2)


def test_a_bias_of_ones_own_turns_the_wave(cli):
    cli("convert", HEIGHTS, "turned.nc --to netcdf --bias K1=120")
    waves = {wave["name"]: wave for wave in cli("diff --json", HEIGHTS, "turned.nc", status=1).json["waves"]}
    assert (waves["K1"]["gain"], waves["K1"]["phase"], waves["M2"]["phase"]) == pytest.approx((1, 30, 0))


@pytest.mark.parametrize("name", ["Load_Love2_CE.dat", "loadLoveNumbers_Gegout97.txt", "love_numbers"])
def test_love_numbers_are_read_in_any_column_order(data, name):
    assert tideformats.love_numbers(data / "love" / name).k[2:4] == pytest.approx([-0.305, -0.196], abs=0.003)


def test_love_numbers_of_ones_own_are_used(tmp_path):
    (tmp_path / "k.txt").write_text("0\n0\n-0.3\n-0.195\n")
    ratio = tideformats.read(HEIGHTS, love_numbers=tmp_path / "k.txt").coefficients[0, 0, 0, 3:]
    assert ratio / tideformats.read(HEIGHTS).coefficients[0, 0, 0, 3:] == pytest.approx([0.7 / 0.6925] * 3 + [1] * 4)


def test_letters_have_two_spellings(tmp_path):
    path = tmp_path / "letters.dat"
    path.write_text(STOKES.read_text().replace("265.455 L2", "1X3.555 abc"))
    with pytest.warns(tideformats.TideWarning, match="--letters xet"):
        assert tideformats.read(path).doodsons[-1] == Doodson(1, -8, -2, 0, 0, 0)
    assert tideformats.read(path, letters="xet").doodsons[-1] == Doodson(1, 5, -2, 0, 0, 0)


def test_a_stated_unit_wins_over_the_header(tmp_path):
    path = edited(STOKES, tmp_path, "10^-11", "10^-12")
    assert compare(tideformats.read(STOKES), tideformats.read(path)).waves[0].gain == pytest.approx(0.1)
    assert compare(tideformats.read(STOKES), tideformats.read(path, unit=1e-11)).within(0)


def test_a_format_is_added_by_entry_point(monkeypatch):
    point = EntryPoint("mine", "tideformats.formats.tide_models.iers_stokes", "tideformats.formats")
    monkeypatch.setattr(registry, "_added", lambda: {"mine": point})
    assert tideformats.read(STOKES, "mine").provenance.format == "mine"


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["--help"], "numpy"),
        (["convert", "builtin:schwiderski", "x", "--to", "netcdf", "--admittance", "convolution"], "numba"),
    ],
)
def test_imports_are_lazy(tmp_path, words, unwanted):
    code = f"import sys, tideformats.cli as c; sys.exit(c.run({words}) or {unwanted!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True).returncode == 0

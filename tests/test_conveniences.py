"""The obvious call works, and the released layouts stay."""

import pickle
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import tideformats
from tideformats.arrays import packed_index

MODEL = tideformats.read("builtin:schwiderski")


def test_one_wave_may_stand_for_a_list():
    for wave in ("M2", "255.555", tideformats.Doodson.parse("255.555")):
        assert MODEL.select(wave).waves == MODEL.select([wave]).waves


def test_selection_by_degree_order_and_name():
    dataset, m2 = MODEL.to_dataset(), MODEL.coefficients[MODEL.index("M2")]
    np.testing.assert_array_equal(dataset.S.sel(wave="M2", n=4, m=2), m2[:, 1, packed_index(4, 2)])
    np.testing.assert_array_equal((2 * dataset.C).sel(wave="m2", n=3), 2 * m2[:, 0, 6:10])
    assert dataset.sel(n=slice(2, 3), m=[0, 1]).n.values.tolist() == [2, 2, 3, 3]
    assert dataset.sel({"wave": ["K1", "255.555"]}).name.values.tolist() == ["K1", "M2"]
    for labels in ({"n": 2, "m": 3}, {"wave": "M4"}, {"wave": "Z9"}):
        with pytest.raises(KeyError):
            dataset.sel(labels)


def test_a_selectable_dataset_is_an_ordinary_one_in_all_else(tmp_path):
    dataset = MODEL.to_dataset()[["C", "S"]]
    dataset.to_netcdf(tmp_path / "plain.nc")
    assert dataset.identical(xr.load_dataset(tmp_path / "plain.nc"))
    assert {"n", "m"} <= set(dataset.to_dataframe().columns)
    assert dataset.set_index(nm=["n", "m"]).sel(n=2).sizes["m"] == 3
    assert pickle.loads(pickle.dumps(dataset)).C.sel(wave="M2", n=2, m=2).shape == (2,)


def test_a_notebook_shows_a_name_as_text():
    model = replace(MODEL, provenance=tideformats.Provenance("<script>"))
    assert "&lt;script&gt;" in model._repr_html_()
    assert len(tideformats.with_admittance(model, "linear").expanded()._repr_html_()) < 3000


def test_convert_says_what_it_wrote(cli):
    outcome = cli("convert builtin:schwiderski s.nc --to netcdf --admittance linear")
    assert outcome[1:] == ("", "wrote s.nc as netcdf: Schwiderski, 11 waves with 350 lines to degree 6\n")
    assert "11 waves to degree 6, less the losses above" in cli("convert s.nc s.dat --to iers-stokes").err


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_bash_completes_commands_flags_and_values(cli, tmp_path):
    (tmp_path / "script").write_text(cli("completion bash").out)

    def offered(line):
        words = line.split(" ")
        listed = " ".join(f'"{word}"' for word in words)
        script = (
            f'. ./script; COMP_WORDS=({listed}); COMP_CWORD={len(words) - 1}; _tideformats; echo "${{COMPREPLY[@]}}"'
        )
        return subprocess.run(["bash", "-c", script], capture_output=True, text=True, check=True).stdout.split()

    assert offered("tideformats conv") == ["convert"]
    assert offered("tideformats conform ch") == ["check"]
    assert offered("tideformats conform run --comm") == ["--command"]
    assert offered("tideformats convert a b --to ic") == ["icgem-matrix"]
    assert offered("tideformats fetch FES200") == ["FES2004"]
    assert offered("tideformats convert --zonal h") == ["halved"]
    assert offered("tideformats convert ") == []
    assert "-l to -r -a '" in cli("completion fish").out

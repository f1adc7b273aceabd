"""Real files, against one another and against what other programs made of them."""

import shutil

import numpy as np
import pytest
from support import FIXTURES

import tideformats
from tideformats import Doodson, InputError, TideWarning, compare
from tideformats.arrays import sum_by_degree
from tideformats.tables import DATA as TABLES


def rows_of(path):
    rows = (line.split() for line in path.read_text().splitlines())
    return {(r[0].zfill(7), int(r[2]), int(r[3])): list(map(float, r[4:])) for r in rows if r and r[0][0].isdigit()}


@pytest.mark.parametrize(
    ("name", "format", "waves", "degree"),
    [
        ("stokes/eot11a-degree3.potential", "iers-stokes", 14, 3),
        ("stokes/fes2004_Cnm-Snm-8x8.dat", "iers-stokes", 18, 8),
        ("stokes/fes2004_Cnm-Snm.first-edition.dat", "iers-stokes", 18, 100),
        ("stokes/fes2014b-degree3.potential", "iers-stokes", 36, 3),
        ("heights/fes2004-7x7.dat", "fes-heights", 18, 7),
        ("heights/fes2004-with-S1.dat", "fes-heights", 19, 100),
        ("../tables/schwiderski-table-8.2.txt", "schwiderski", 11, 6),
        ("../tables/fes2004-leading-terms.dat", "fes-heights", 18, 4),
        ("../tables/bode-biancale-2003-atmosphere.dat", "fes-heights", 4, 8),
        ("icgem-matrix/TiME22_ATM", "icgem-matrix", 16, 2),
        ("csr/OT_CSRC.TID", "csr", 117, 20),
        ("aod1b", "aod1b", 1, 4),
        ("groops/fes2004_degree4.xml", "groops", 18, 4),
    ],
)
def test_every_file_is_recognised_and_read(data, cli, name, format, waves, degree):
    facts = cli("info --json", data / name).json
    assert (facts["format"], len(facts["waves"]), facts["max_degree"]) == (format, waves, degree)


def test_fes2004_comes_back_number_for_number(data, cli, tmp_path):
    original = data / "stokes/fes2004_Cnm-Snm.dat"
    cli("convert", original, "set --to icgem-matrix")
    cli("convert set model.nc --to netcdf")
    assert "lost" not in cli("convert model.nc back.dat --to iers-stokes").err
    assert len(rows_of(original)) == 59_462
    assert rows_of(tmp_path / "back.dat") == rows_of(original)


def test_heights_convert_to_the_published_stokes_file(data, fes_heights):
    stokes = tideformats.read(data / "stokes/fes2004_Cnm-Snm.dat", repair=True)
    heights = fes_heights.select(stokes.doodsons)
    difference, size = (
        sum_by_degree(np.sum(v**2, axis=(0, 1, 2)))
        for v in (heights.coefficients - stokes.coefficients, stokes.coefficients)
    )
    shares = np.sqrt(difference[2:] / size[2:])
    assert shares[:5].max() < 1e-4
    assert shares.max() < 3e-3


def test_the_schwiderski_table_is_written_back(cli, tmp_path):
    cli("convert builtin:schwiderski set --to icgem-matrix")
    cli("convert set back.txt --to schwiderski")
    printed, written = rows_of(TABLES / "schwiderski-table-8.2.txt"), rows_of(tmp_path / "back.txt")
    assert list(written) == list(printed)
    assert len(written) == 55
    for key, (amplitude, phase, *terms) in printed.items():
        assert written[key][2:] == terms
        assert written[key][0] == pytest.approx(amplitude, abs=1.01e-4)
        assert abs(written[key][1] - phase) < np.degrees(1e-4 / amplitude) + 1e-3


def test_the_s2_atmosphere_is_haurwitz_and_cowleys():
    ocean, both = (tideformats.read("builtin:schwiderski", s2_atmosphere=flag) for flag in (False, True))
    (c_cos, _), (c_sin, _) = (both.coefficients - ocean.coefficients)[both.index("S2"), :, :, 5] / 12.174e-11
    assert np.hypot(c_cos, c_sin) == pytest.approx(0.551, abs=0.02)
    assert np.degrees(np.arctan2(c_cos, c_sin)) == pytest.approx(159, abs=2)


def test_linear_admittance_is_that_of_groops(data, fes):
    ours = tideformats.with_admittance(fes, "linear").admittance
    for name in ("icgem-matrix/FES2004_degree20", "groops"):
        theirs = tideformats.read(data / name).admittance
        assert ours.matrix.shape == (18, 351)
        assert ours.lines == theirs.lines
        assert (np.abs(ours.matrix - theirs.matrix) < 1e-6 * np.abs(theirs.matrix).max(axis=0)).all()


def test_linear_admittance_infers_the_lines_of_time22(data):
    from support import random_model

    folder = data / "icgem-matrix/TiME22_OCN-incomplete"
    waves = [line.split("_")[2] for line in next(folder.glob("*fileList.txt")).read_text().splitlines()]
    lines = tideformats.with_admittance(random_model(waves, 2), "linear").admittance.lines
    assert set(lines) == set(map(Doodson.of, np.loadtxt(next(folder.glob("*doodson.txt")))))


def test_table_6_7_as_text_is_the_shipped_one(data, fes):
    shipped, given = (
        tideformats.with_admittance(fes, m).admittance for m in ("iers2010", data / "potential/iers-table-6.7.txt")
    )
    assert len(shipped.lines) == 18 + 63
    assert np.array_equal(shipped.matrix, given.matrix)


def test_csr_agrees_with_the_schwiderski_table(data):
    with pytest.warns(TideWarning, match="39 alternative rows after the 767"):
        csr = tideformats.read(data / "csr/OT_CSRC.TID")
    table = tideformats.read("builtin:schwiderski")
    assert "767 rows" in csr.provenance.conventions[0]
    for wave, m in (("M2", 2), ("O1", 1), ("Mf", 0)):
        ours, printed = (np.dot(x.phasors()[x.index(wave), :, 3 + m], [1, -1j]) for x in (csr, table))
        assert abs(ours / printed - 1) < 0.003


@pytest.mark.parametrize(("name", "degrees"), [("aod1b", 5), ("../tables/bode-biancale-2003-atmosphere.dat", 5)])
def test_s1_agrees_in_phase_with_time22(data, name, degrees):
    from tideformats.analysis.compare import paired_phasors

    time22 = tideformats.read(data / "icgem-matrix/TiME22_ATM").select(["S1"])
    _, theirs, ours = paired_phasors(time22, tideformats.read(data / name))[Doodson.parse("164.556")]
    assert abs(np.angle(np.dot(ours[:, 2], [1, -1j]) / np.dot(theirs[:, 2], [1, -1j]), deg=True)) < degrees


@pytest.mark.parametrize("name", ["fes2004_degree4.xml", "fes2004_degree4.txt"])
def test_groops_files_equal_the_stokes_file(data, fes, name):
    model = tideformats.read(data / "groops" / name)
    assert model.doodsons == fes.doodsons
    np.testing.assert_allclose(model.coefficients, fes.truncated(4).coefficients, 0, 1e-24)


def test_a_set_without_its_files_is_refused(data):
    with pytest.raises(InputError, match=r"fileList.txt:2: TiME22_OCN_056.554_sa_cos.gfc is missing"):
        tideformats.read(data / "icgem-matrix/TiME22_OCN-incomplete")


@pytest.mark.parametrize("kind", ["zip", "gztar", "tar"])
def test_a_set_is_read_from_an_archive(tmp_path, kind):
    archive = shutil.make_archive(tmp_path / "set", kind, FIXTURES, "icgem-matrix")
    assert compare(tideformats.read(archive), tideformats.read(FIXTURES / "icgem-matrix")).within(0)


def test_an_older_set_with_bare_names_is_read(tmp_path):
    folder = FIXTURES / "icgem-matrix"
    for file in folder.glob("*.gfc"):
        shutil.copy(file, tmp_path / "_".join(file.name.split("_")[2:]))
    (tmp_path / "fileList.txt").write_text("o1_cos.gfc o1_sin.gfc\nk1_cos.gfc k1_sin.gfc\n")
    for kind in ("doodson", "admittance"):
        shutil.copy(next(folder.glob(f"*{kind}.txt")), tmp_path / f"{kind}.txt")
    assert compare(tideformats.read(tmp_path), tideformats.read(folder)).within(0)

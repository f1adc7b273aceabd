"""One test for each way of damaging a file: status 2, with the place and the cause, and no output."""

import gzip
import io
import shutil
import tarfile
import zipfile

import pytest
from support import FIXTURES, edited, random_model

import tideformats
from tideformats import InputError, TideWarning

STOKES = FIXTURES / "stokes.dat"
MODELS = ["stokes.dat", "heights.dat", "schwiderski.txt", "csr.tid", "aod1b.asc", "groops.txt", "groops.xml"]
MODELS += ["groops.dat"]


@pytest.fixture
def refused(cli, tmp_path):
    def convert(path):
        before = set(tmp_path.iterdir())
        message = cli("convert", path, "out --to icgem-matrix", status=2).err
        assert set(tmp_path.iterdir()) == before
        return message

    return convert


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("stokes.dat", "Om1   2   1", "Om1   2   7", "stokes.dat:7: order 7 exceeds degree 2"),
        ("stokes.dat", "Om1   2   0 ", "Om1   2   x ", "stokes.dat:5: m is 'x', not a number"),
        ("stokes.dat", "Om1   2   0 ", "Om1   2 ", "stokes.dat:5: 7 fields, where 8 are expected"),
        ("stokes.dat", "Om1   2   1", "Om1   2   0", "stokes.dat:7: this row duplicates line 5 with conflicting"),
        ("stokes.dat", " 55.565 Om1   3   0", " 55.5?5 Om1   3   0", "stokes.dat:6: unknown wave"),
        ("stokes.dat", " 0.00000 ", " NaN ", "stokes.dat:5: DelC- is 'NaN', not a finite number"),
        ("stokes.dat", " 0.00000 ", " -inf ", "not a finite number"),
        ("stokes.dat", " 0.00000 ", " 1e999 ", "stokes.dat:5: a number is NaN, infinite"),
        ("stokes.dat", "(unit = 10^-11)", "", "states no unit"),
        ("stokes.dat", "DelS+       DelC-", "DelC-       DelS+", "stokes.dat:4: the columns are not"),
        ("stokes.dat", "(3,3)", "(1000000,1000000)", "exceeds the limit"),
        ("stokes.dat", "Om1   2   1", "Om1 1000000 1", "stokes.dat:7: degree 1000000 is outside the limits"),
        ("heights.dat", " in cm", "", "--unit cm"),
        ("heights.dat", " 55.565 Om1   2   0", "299.999 Xx    2   0", "heights.dat:4: unknown wave 299.999"),
        ("aod1b.asc", ": K1", ": Q9", "aod1b.asc:11: unknown wave 'Q9'"),
        ("aod1b.asc", ":   3", ": 1000000", "aod1b.asc:18: degree 1,000,000 exceeds the limit"),
        ("groops.txt", "( 4 x 4 )", "( 1000001 x 1000001 )", "groops.txt:5: the dimension 1,000,001 exceeds"),
        ("groops.xml", ">4</dim", ">1000001</dim", "exceeds the limit"),
        ("groops.xml", "<groops ", '<!DOCTYPE g [<!ENTITY a "aaaa">]>\n<groops ', "entities, which are not expanded"),
    ],
)
def test_a_damaged_file(refused, tmp_path, name, old, new, said):
    assert said in refused(edited(FIXTURES / name, tmp_path, old, new))


@pytest.mark.parametrize("damage", [" 1.2.3", "   nan", "  1-23", "      "])
def test_damage_in_a_long_aligned_table(refused, tmp_path, damage):
    tideformats.write(random_model(["M2"], 30), path := tmp_path / "long.dat", "iers-stokes", digits=5)
    lines = path.read_text().splitlines(keepends=True)
    lines[299] = lines[299][:19] + damage.rjust(10) + lines[299][29:]
    path.write_text("".join(lines))
    assert "long.dat:300: " in refused(path)


@pytest.mark.parametrize(
    ("pattern", "change", "said"),
    [
        ("*k1_sin.gfc", None, "fileList.txt:2: sample_165.555_k1_sin.gfc is missing"),
        ("*admittance.txt", None, "admittance.txt is missing"),
        ("*admittance.txt", lambda t: t.split("\n")[0] + "\n", "wrong shape: 1 rows, not 2"),
        ("*doodson.txt", lambda t: t.split("\n", 1)[1], "admittance.txt:1: the matrix has the wrong shape: 23 columns"),
        ("*fileList.txt", lambda t: t.replace("sample_145", "../sample_145"), "points outside"),
        ("*fileList.txt", lambda t: " ".join(t.split()[1::-1]), "the cos file must come first"),
        ("*o1_cos.gfc", lambda t: t.replace("max_degree             3", "max_degree 1000000"), "exceeds the limit"),
        ("*o1_cos.gfc", lambda t: t.replace("6.3781363000e+06", "6378.1363"), "not in metres"),
        ("*o1_cos.gfc", lambda t: t[:-9], "cut short"),
    ],
)
def test_a_damaged_set(refused, tmp_path, pattern, change, said):
    folder = shutil.copytree(FIXTURES / "icgem-matrix", tmp_path / "set")
    file = next(folder.glob(pattern))
    file.write_text(change(file.read_text())) if change else file.unlink()
    assert said in refused(folder)


def test_a_link_cannot_leave_a_set(refused, tmp_path):
    folder = shutil.copytree(FIXTURES / "icgem-matrix", tmp_path / "set")
    file = next(folder.glob("*.gfc"))
    file.symlink_to(file.rename(tmp_path / "outside.gfc"))
    assert "points outside its folder" in refused(folder)


def test_an_archive_cannot_leave_its_folder(refused, tmp_path):
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr("../fileList.txt", "a_cos.gfc a_sin.gfc")
    assert "points outside the archive" in refused(tmp_path / "set.zip")
    with tarfile.open(tmp_path / "set.tar", "w") as archive:
        link = tarfile.TarInfo("fileList.txt")
        link.type, link.linkname = tarfile.SYMTYPE, "../elsewhere.txt"
        archive.addfile(link, io.BytesIO())
    assert "is a link" in refused(tmp_path / "set.tar")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "empty"),
        (b"<!DOCTYPE html><html><title>404</title>", "HTML page"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS pointer"),
        (gzip.compress(STOKES.read_bytes(), mtime=0)[:-40], "cut short"),
        ((FIXTURES / "archive-v1.nc").read_bytes()[:9000], "cut short"),
        (STOKES.read_bytes() + b"7" * 2_000_000, "exceeds the limit of 1,000,000 characters"),
    ],
    ids=["empty", "html", "lfs", "gzip", "netcdf", "long line"],
)
def test_what_a_failed_download_leaves(refused, tmp_path, content, said):
    (tmp_path / "model").write_bytes(content)
    assert said in refused(tmp_path / "model")


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("lost", [5, 14, 30])
def test_a_file_cut_short(tmp_path, name, lost):
    (tmp_path / name).write_bytes((FIXTURES / name).read_bytes()[:-lost])
    with pytest.raises(InputError, match="cut short"):
        tideformats.read(tmp_path / name)


def test_a_file_cut_between_rows_warns(tmp_path):
    (tmp_path / "cut.dat").write_text("".join(STOKES.read_text().splitlines(keepends=True)[:-2]))
    with pytest.warns(TideWarning, match="2 rows of 265.455 are missing"):
        tideformats.read(tmp_path / "cut.dat")


def test_an_identical_duplicate_warns_and_counts_once(tmp_path):
    text = STOKES.read_text()
    (tmp_path / "twice.dat").write_text(text + text.splitlines(keepends=True)[5])
    with pytest.warns(TideWarning, match="identical duplicate of line 6"):
        assert tideformats.compare(tideformats.read(tmp_path / "twice.dat"), tideformats.read(STOKES)).within(0)


def test_an_archive_member_without_a_name():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("nameless", "")
    with pytest.raises(InputError, match="a member has no name"):
        assert tideformats.Source.of_bytes(packed.getvalue().replace(b"nameless", b"\0ameless"), "set.zip").members


def test_a_null_byte_in_a_table(tmp_path):
    (tmp_path / "model.dat").write_bytes(STOKES.read_bytes().replace(b"\n", b"\n\0", 1))
    with pytest.raises(InputError, match=r"model\.dat:2: the file holds binary data"):
        tideformats.read(tmp_path / "model.dat")


def test_a_file_of_an_end_mark_alone(cli, tmp_path):
    (tmp_path / "sites.csv").write_bytes(b"\x1a")
    assert "sites.csv: the file is empty" in cli("loading builtin:schwiderski --sites sites.csv -o x.blq", status=2).err


def test_a_null_byte_in_a_blq_file(cli, tmp_path):
    (tmp_path / "sites.blq").write_bytes(b"\0" + (FIXTURES / "sites.blq").read_bytes())
    assert "sites.blq:1: the file holds binary" in cli("loading sites.blq --start 54650 --end 54650", status=2).err

"""GROOPS's text, XML and binary files, against those that GROOPS wrote."""

import gzip
import shutil
import struct

import numpy as np
import pytest
from support import FIXTURES, random_model

import tideformats
from tideformats import InputError

BINARY = (FIXTURES / "groops.dat").read_bytes()


@pytest.mark.parametrize("name", ["fes2004_degree4.dat", "fes2004_degree4.dat.gz"])
def test_binary_equals_text(data, name):
    binary, text = (tideformats.read(data / path) for path in (f"groops-binary/{name}", "groops/fes2004_degree4.txt"))
    assert (binary.waves, binary.gm, binary.radius) == (text.waves, text.gm, text.radius)
    np.testing.assert_array_equal(binary.coefficients, text.coefficients)


@pytest.mark.parametrize("name", ["ours.dat", "ours.DAT", "ours.dat.gz"])
def test_we_write_the_bytes_of_groops(data, tmp_path, name):
    tideformats.write(data / "groops/fes2004_degree4.txt", tmp_path / name, "groops")
    ours = (gzip.decompress if name.endswith(".gz") else bytes)((tmp_path / name).read_bytes())
    theirs = np.frombuffer((data / "groops-binary/fes2004_degree4.dat").read_bytes(), "<u8")
    assert ours == np.where(theirs == 1 << 63, 0, theirs).tobytes()  # GROOPS has some zeros as -0.0


def test_the_three_forms_of_an_admittance_are_one(data):
    model, stem = data / "groops/fes2004_degree4.txt", data / "groops-binary/fes2004_small_admittance"
    text, *others = (tideformats.with_admittance(model, f"{stem}.{s}").admittance for s in ("txt", "xml", "dat"))
    assert text.matrix[3, 4] == 3.421873273494377421e-02
    for other in [*others, tideformats.read(data / "groops-binary").admittance]:
        assert other.lines == text.lines
        np.testing.assert_array_equal(other.matrix, text.matrix)


@pytest.mark.parametrize("name", ["m.dat", "m.xml", "m.txt", "m.xml.gz"])
def test_every_bit_comes_back(tmp_path, name):
    model = random_model(["M2", "6BZ.555"], 5)
    values = model.coefficients.copy()
    values[0, 0, 0, 3:6] = -1e-120, -3e-300, 0
    model = tideformats.TideModel(model.waves, values)
    tideformats.write(model, tmp_path / name, "groops")
    np.testing.assert_array_equal(tideformats.read(tmp_path / name).coefficients, values)


def test_the_binary_fixture_equals_the_text_one():
    assert tideformats.compare(FIXTURES / "groops.dat", FIXTURES / "groops.txt", min_degree=0).within(0)


def patched(at, form, value):
    return BINARY[:at] + struct.pack(form, value) + BINARY[at + 8 :]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (BINARY[:-5], "cut short: it ends within snmSin of 265.455"),
        (BINARY[:30], "cut short"),
        (BINARY + b"more", "4 bytes follow"),
        (patched(56, "<q", 10**12), "byte 56: the count of waves is 1,000,000,000,000"),
        (patched(64, "<q", -1), "byte 64: multipliers"),
        (patched(120, "<q", 0), "no lower triangular matrix"),
        (patched(128, "<q", 10**9), "degree 999,999,999, which exceeds"),
        (patched(144, "<d", float("nan")), "cnmCos of 055.565 is NaN"),
        (b"B" + struct.pack("<q", 10) + b"instrument" + BINARY[24:], "a GROOPS file of the type instrument"),
        (bytes(range(256)) * 20, "a binary file of no known format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_binary_file(tmp_path, content, said):
    (tmp_path / "model.dat").write_bytes(content)
    with pytest.raises(InputError, match=said):
        tideformats.read(tmp_path / "model.dat")


def test_a_folder_with_a_failed_download(tmp_path):
    shutil.copy(FIXTURES / "groops.dat", tmp_path)
    (tmp_path / "model_admittance.dat").write_bytes(b"")
    with pytest.raises(InputError, match="empty"):
        tideformats.read(tmp_path)

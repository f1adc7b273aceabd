"""Every parser that we wrote, by family, with a sound file for each. Both fuzzers use this."""

import importlib.util
import io
import struct
import tarfile
import tempfile
import zipfile
from pathlib import Path

from support import FIXTURES

import synthesis
import tideformats
from tideformats.formats.catalogues.ocean_pole import read_ocean_pole
from tideformats.formats.catalogues.pivot_table import PivotTable
from tideformats.formats.series import results
from tideformats.tables import DATA

_SET = {file.name: file.read_bytes() for file in sorted((FIXTURES / "icgem-matrix").iterdir())}


def _text(path):
    return tideformats.Source.of(path).text()


def _member(suffix):
    name = next(name for name in _SET if name.endswith(suffix))

    def read(path):
        for other, content in _SET.items():
            (path.parent / other).write_bytes(path.read_bytes() if other == name else content)
        return tideformats.read(path.parent, "icgem-matrix")

    return _SET[name], read


def _archives():
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as one, tarfile.open(fileobj=tarred, mode="w") as other:
        for name, content in _SET.items():
            one.writestr(zipfile.ZipInfo(name), content)
            info = tarfile.TarInfo(name)
            info.size = len(content)
            other.addfile(info, io.BytesIO(content))
    return [(packed.getvalue(), tideformats.read) for packed in (zipped, tarred)]


def _fixtures(reader, *names):
    return [((FIXTURES / name).read_bytes(), reader) for name in names]


_LONG = (FIXTURES / "stokes.dat").read_bytes()
_LONG += b"".join(
    _LONG.split(b"\n", 4)[4].replace(b"5 ", b"%d " % digit).replace(b"%d  " % digit, b"5  ") for digit in (6, 7)
)
_LONG_TRACK = b"epoch,x,y,z\n" + b"".join(b"2008-07-03T00:%02d:%02d,7e6,1.5,-2.5\n" % divmod(i, 60) for i in range(110))
_GROOPS_MATRIX = b"groops admittance version=20200123\n1\n255.555\n2\n255.555\n255.545\nMatrix( 1 x 2 )\n1.0 -0.037\n"
_GROOPS_XML_MATRIX = b"""<groops type="admittance" version="20200123">
<major><count>1</count><cell>255.555</cell></major>
<minor><count>2</count><cell>255.555</cell><cell>255.545</cell></minor>
<admittance><type>0</type><rows>1</rows><columns>2</columns>
<cell row="0" col="0">1.0</cell><cell row="0" col="1">-0.037</cell></admittance>
</groops>
"""
_M2, _SATELLITE = (2, 0, 0, 0, 0, 0), (2, 0, 0, 0, -1, 0)
_GROOPS_BINARY_MATRIX = struct.pack("<cq10sq11s", b"B", 10, b"admittance", 8, b"20200123   ")
_GROOPS_BINARY_MATRIX += struct.pack("<23q2d", 1, *_M2, 2, *_M2, *_SATELLITE, 0, 1, 2, 1.0, -0.037)
_MODEL = tideformats.read(FIXTURES / "csr.tid")


def _admitted(path):
    return tideformats.with_admittance(_MODEL, path)


def _grids(path):
    return list(tideformats.read_grids(path))


FAMILIES = {
    "wave-tables": [
        *_fixtures(tideformats.read, "stokes.dat", "heights.dat", "schwiderski.txt"),
        (_LONG, tideformats.read),
    ],
    "icgem": [
        *map(_member, ("fileList.txt", "doodson.txt", "admittance.txt", "cos.gfc")),
        *_fixtures(tideformats.read_field, "field.gfc"),
        *_archives(),
    ],
    "aod1b-csr-groops": [
        *_fixtures(tideformats.read, "aod1b.asc", "csr.tid", "groops.txt", "groops.xml"),
        (_GROOPS_MATRIX, _admitted),
        (_GROOPS_XML_MATRIX, _admitted),
    ],
    "binary": [
        *_fixtures(tideformats.read, "groops.dat"),
        (_GROOPS_BINARY_MATRIX, _admitted),
        *_fixtures(_grids, "grid-otis.bin"),
    ],
    "got": _fixtures(_grids, "grid-got.d"),
    "csv": [
        *_fixtures(synthesis.read_track, "track.csv"),
        *_fixtures(synthesis.read_sites, "sites.csv"),
        *_fixtures(lambda path: results.read_coefficients(_text(path), "utc", 6), "orekit-stokes.csv"),
        (_LONG_TRACK, synthesis.read_track),
        (b"epoch\n23 Jul 2008 6:00 PM\n2008-205T18:00:00+02:00\n54670.75\n23/07/2008\n", synthesis.read_track),
    ],
    "loading-and-tables": [
        *_fixtures(synthesis.read_loading, "sites.blq", "sites.hps"),
        *_fixtures(tideformats.read_catalogue, "catalogue.txt", "catalogue-hw.dat"),
        ((DATA / "iers-table-6.7-as-printed.csv").read_bytes(), lambda path: PivotTable.parse(_text(path))),
        ((DATA / "love-wang.txt").read_bytes()[:400].rpartition(b"\n")[0] + b"\n", tideformats.love_numbers),
        (b"n m A B A B\n1 0 0.1 0.0 0.2 0.0\n2 0 0.1 0.0 0.2 0.0\n2 1 0.1 0.3 0.2 0.4\n", read_ocean_pole),
    ],
}

# A subject's test folder adds its own in a file named *families.py.
for _file in sorted(Path(__file__).parent.glob("*/*families.py")):
    _specification = importlib.util.spec_from_file_location(f"{_file.parent.name}_families", _file)
    _module = importlib.util.module_from_spec(_specification)
    _specification.loader.exec_module(_module)
    for _name, _parsers in _module.FAMILIES.items():
        FAMILIES.setdefault(_name, []).extend(_parsers)


def survives(reader, content):
    """True for a result and False for our own error. Anything else is raised."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "input").write_bytes(content)
        try:
            reader(path)
        except tideformats.TideError as error:
            str(error).encode()
            return False
    return True

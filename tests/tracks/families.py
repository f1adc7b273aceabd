"""The parsers of orbits, tracks and sites, each with a sound file, for tests/parser_families.py."""

from pathlib import Path

from support import FIXTURES

import synthesis
from tideformats.formats.sites.files import read_stations

_CASES = Path(__file__).parent / "cases"
_LONG = b"date time x y z\n" + b"".join(b"2008-07-03 00:%02d:%02d 7e6 1.5 -2.5\n" % divmod(i, 60) for i in range(110))

FAMILIES = {
    "orbits": [
        ((FIXTURES / "orbit.sp3").read_bytes(), lambda path: synthesis.read_track(path, satellite="G05")),
        *(
            ((FIXTURES / name).read_bytes(), synthesis.read_track)
            for name in ("orbit.cpf", "orbit-georb.orb", "track-spreadsheet.csv")
        ),
        *(
            ((_CASES / "tracks" / name).read_bytes(), synthesis.read_track)
            for name in ("date_hour.csv", "jd.csv", "leap.csv", "mjd_sec.txt")
        ),
        (b"# frame: ITRF\nweek,sow,lon,lat,h [km],sat\n1489,600.5,10,20,500,G01\n", synthesis.read_track),
        (b"year,doy,hour,minute,second\n2008,205,0,10,0.5\n2008,206,0,10,0.5\n", synthesis.read_track),
        (b"time [s since 2000-01-01T12:00:00 TT]\n1000\n2000\n", synthesis.read_track),
        (_LONG, synthesis.read_track),
    ],
    "sites": [
        ((FIXTURES / "sites-sinex.snx").read_bytes(), lambda path: synthesis.read_sites(path, "2015-01-01")),
        ((FIXTURES / "sites-sinex.snx").read_bytes(), read_stations),
        ((FIXTURES / "sites-onsala.txt").read_bytes(), synthesis.read_sites),
        *(
            ((_CASES / "sites" / name).read_bytes(), synthesis.read_sites)
            for name in ("hemisphere.csv", "hashname.csv", "igs.csv", "xyz.csv")
        ),
        (b"name;lon;lat\nA;12:52:44.04E;49 08 39.12 N\nTotal;1;2\n", synthesis.read_sites),
    ],
}

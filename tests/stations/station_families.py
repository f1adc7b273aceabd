"""The parsers of station tides, each with a sound file, for the fuzzers."""

from support import FIXTURES

import synthesis

_NARROW = b"""$$ COLUMN ORDER: M2 K1' K1'
$$   Sa
$$ ROW ORDER:
$$ PHASES (deg)
$$   RADIAL
$$   TANGENTL NS
$$   TANGENTL EW
$$ AMPLITUDES (mm)
$$   RADIAL
$$   TANGENTL NS
$$   TANGENTL EW
$$ N.B.: Tangential displacements towards west / south
  7090
$$ 7090 lon/lat 115.3 -29.0 241.0
 10.0 20.0 30.0 40.0
 11.0 21.0 31.0 41.0
 12.0 22.0 32.0 42.0
 1.5 0.2 0.3 0.4
 0.5 0.1 0.1 0.2
 0.6 0.1 0.1 0.2
"""
_ROWS = (FIXTURES / "geocentre.cmc").read_bytes().partition(b"\n")[2]
_TWO_MODELS = b"* Two models\nMODEL A\n" + _ROWS + b"MODEL B\n" + _ROWS


def _evaluated(path):
    return synthesis.read_loading(path).displacement("2009-06-25")


_TABLES = [(FIXTURES / name).read_bytes() for name in ("loading-air.blq", "geocentre.cmc")]
FAMILIES = {"station-tides": [(content, _evaluated) for content in (*_TABLES, _NARROW, _TWO_MODELS)]}

"""The parsers of tide gauges, with a sound file for each, for the fuzzers."""

from support import FIXTURES

from tideformats import read_gauges

_NAMES = ("gauges.csv", "gauges-ticon3.txt", "gauges-ticon4.csv")
FAMILIES = {"gauges": [((FIXTURES / name).read_bytes(), read_gauges) for name in _NAMES]}

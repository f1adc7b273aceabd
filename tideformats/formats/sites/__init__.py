"""Lists of places on the ground."""

from tideformats.formats.registry import Format

_USAGE = "Give it to --sites of the command loading."

FORMATS = (
    Format("sinex", "sites", f"{__name__}.sinex", "a SINEX file of stations", _USAGE),
    Format("sites-csv", "sites", f"{__name__}.table", "a table of sites", _USAGE),
    Format("onsala", "sites", f"{__name__}.onsala", "a station list for the Onsala loading service", _USAGE, bare=True),
)

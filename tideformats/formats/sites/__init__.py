"""Lists of places on the ground."""

from tideformats.formats.registry import Format

FORMATS = (
    Format("sites-csv", "sites", f"{__name__}.table", "a table of sites", "Give it to --sites of the command loading."),
)

"""Epochs with positions: orbits and tracks."""

from tideformats.formats.registry import Format

FORMATS = (
    Format(
        "track-csv", "orbit", f"{__name__}.track", "a table of epochs or positions", "Give it to --track.", bare=True
    ),
)

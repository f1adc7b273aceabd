"""Static and time-variable gravity fields."""

from tideformats.formats.registry import Format

_USE = "Give it to --field, or run: tideformats field FILE. For a tide model, name the folder of the whole set."

FORMATS = (Format("icgem", "gravity field", f"{__name__}.icgem", "a single ICGEM file, such as a gravity field", _USE),)

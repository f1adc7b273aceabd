"""Harmonic constants of tide gauges."""

from tideformats.formats.registry import Format

_USAGE = "Judge models by them with: tideformats gauges GAUGES MODEL."

FORMATS = (
    Format("gauges-csv", "tide gauges", f"{__name__}.table", "a table of tide gauges' constants", _USAGE),
    Format("ticon", "tide gauges", f"{__name__}.ticon", "TICON's constants of tide gauges", _USAGE),
)

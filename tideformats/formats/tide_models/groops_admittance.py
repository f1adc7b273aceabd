"""An admittance file of GROOPS on its own. ``groops.read_admittance`` reads it for a model."""

from __future__ import annotations

from tideformats.formats.tide_models import groops
from tideformats.text.display import Facts
from tideformats.text.source import Source


def sniff(source: Source) -> bool:
    return not source.is_folder and groops.kind(source) == "admittance"


def describe(source: Source) -> Facts:
    shares = groops.read_shares(source)
    return {"waves": len(shares.waves), "lines": len(shares.lines)}

"""Writes the fixtures of station tides that do not exist yet. Those of a stored format are frozen once written."""

from pathlib import Path

import synthesis
from tideformats.cli import run

FIXTURES = Path(__file__).parents[1] / "fixtures"
SITES = str(FIXTURES / "sites.csv")
OCEAN, AIR = "builtin:schwiderski", "builtin:bode-biancale"
COMMANDS = {
    "loading-air.blq": [AIR, "--sites", SITES, "--waves", "S1,S2", "--rows", "up,north,east"],
    "loading-grid-v1.nc": [AIR, "--max-degree", "2", "--grid", "30"],
    "loading-series-v1.nc": [OCEAN, "--sites", SITES, "--start", "2009-06-25", "--end", "2009-06-26", "--step", "12h"],
}

for name, words in COMMANDS.items():
    if not (FIXTURES / name).exists():
        run(["loading", *words, "-o", str(FIXTURES / name)])
if not (FIXTURES / "geocentre.cmc").exists():
    synthesis.write_cmc(synthesis.geocentre(AIR), FIXTURES / "geocentre.cmc")

"""Published tables that the package ships, and readers for the user's own. See data/README.md."""

from pathlib import Path

DATA = Path(__file__).parent / "data"

"""A folder that holds one model's cotidal grids."""

from __future__ import annotations

import os
import re
from pathlib import Path

from tideformats.errors import listed, warn
from tideformats.formats import registry
from tideformats.text.source import PathLike, Source

_LOAD_TIDE = re.compile("(?i)(?<!down)load|radial")


def is_cotidal_grid(source: Source) -> bool:
    found = registry.identify(source)
    return found is not None and found.kind == "cotidal grids"


def grids_in_folder(path: PathLike) -> list[Path]:
    """Without the load tides that lie beside the ocean's. Empty for a file, and for a folder that is a tide model."""
    if not os.path.isdir(path) or registry.identify(folder := Source.of(path), "tide model"):
        return []
    files = [Path(path, name) for name, member in folder.members.items() if is_cotidal_grid(member)]
    loads = [file for file in files if _LOAD_TIDE.search(file.name)]
    if loads and len(loads) < len(files):
        warn(f"{path}: {listed([file.name for file in loads])} are load tides by their names, and are left out")
        return [file for file in files if file not in loads]
    return files

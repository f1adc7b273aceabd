"""The list of published models, from data/models.toml."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tideformats.errors import TideError


@dataclass(frozen=True)
class Download:
    #: The folder on the server.
    address: str
    files: Sequence[str]
    #: Those that a sound copy must hold.
    waves: Sequence[str]
    #: Of the one file, where we know it.
    sha256: str = ""
    size: str = ""
    #: One of the files, whose words name further files in the same folder.
    listed_in: str = ""
    #: If the one file is an archive: patterns of the members to keep. A zip among them is unpacked in turn.
    members: Sequence[str] = ()
    grids: bool = False


@dataclass(frozen=True)
class Published:
    name: str
    about: str
    maker: str
    citation: str
    licence: str
    page: str
    #: What follows ``tideformats`` to convert it, with {path} for its file or folder.
    command: str
    download: Download | None = None
    #: For a model that ``fetch`` cannot get.
    by_hand: str = ""

    def conversion(self, path: str) -> str:
        return "tideformats " + self.command.replace("{path}", path)


@cache
def published_models() -> tuple[Published, ...]:
    entries = tomllib.loads((Path(__file__).parent / "data" / "models.toml").read_text("utf-8"))
    return tuple(
        Published(name, **entry | {"download": Download(**entry["download"]) if "download" in entry else None})
        for name, entry in entries.items()
    )


def published(name: str) -> Published:
    """By its name in either case, or by a start of it that fits no other, such as GOT."""
    models = published_models()
    found = [model for model in models if model.name.lower() == name.lower()]
    found = found or [model for model in models if name and model.name.lower().startswith(name.lower())]
    if len(found) != 1:
        choices = ", ".join(model.name for model in found or models)
        raise TideError(
            f"{name!r} names {'several' if found else 'none'} of the published models\n  Choose one of: {choices}"
        )
    return found[0]

"""tideformats fetch"""

from __future__ import annotations

import shlex
import sys
from typing import Annotated

from typer import Argument, Option

from tideformats.published.fetching import fetch
from tideformats.published.listing import published


def _say(line: str) -> None:
    print(line, file=sys.stderr)


def command(
    name: Annotated[str, Argument(metavar="NAME", help="One of those that 'tideformats models' lists.")],
    cache: Annotated[
        str | None, Option(metavar="FOLDER", help="Where to keep it.  [default: $TIDEFORMATS_CACHE, or your cache]")
    ] = None,
    mirror: Annotated[str | None, Option(metavar="URL", help="Another folder with the publisher's files.")] = None,
    force: Annotated[bool, Option("--force", help="Download it again.")] = False,
) -> None:
    """Download a published model once, check it by its content, and print its path."""
    model = published(name)
    path = fetch(name, cache=cache, mirror=mirror, force=force, announce=lambda url: _say(f"downloading {url}"))
    _say(f"{model.name}: cite {model.citation}. Licence: {model.licence}.")
    _say(f"To convert it: {model.conversion(shlex.quote(str(path)))}")
    print(path)

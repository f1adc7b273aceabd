"""tideformats models"""

from __future__ import annotations

from typing import Annotated

from typer import Argument

from tideformats.cli import options
from tideformats.cli.printing import print_facts, print_json
from tideformats.published.listing import Published, published, published_models


def _facts(model: Published) -> dict[str, str]:
    if model.download:
        size = f"  ({model.download.size})" if model.download.size else ""
        get, path = f"tideformats fetch {model.name}{size}", f'"$(tideformats fetch {model.name})"'
    else:
        get, path = model.by_hand, "FOLDER"
    credit = {"maker": model.maker, "citation": model.citation, "licence": model.licence, "page": model.page}
    return {"name": model.name, "about": model.about, **credit, "get": get, "convert": model.conversion(path)}


def command(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="This model alone.")] = None,
    json: options.Json = False,
) -> None:
    """List the published models: maker, citation, licence, where to get each, and the command that converts it."""
    models = [_facts(model) for model in ([published(name)] if name else published_models())]
    if json:
        print_json({"models": models})
        return
    for position, facts in enumerate(models):
        print("\n" * bool(position) + facts.pop("name"))
        print_facts((f"  {label}", value) for label, value in facts.items())

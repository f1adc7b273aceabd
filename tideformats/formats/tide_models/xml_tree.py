"""XML as a tree that remembers its lines. Entities are refused, never expanded."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

import defusedxml.sax
from defusedxml import DefusedXmlException

from tideformats.errors import InputError
from tideformats.text.lines import Text


@dataclass(slots=True)
class Node:
    """Tags and attribute names are in lower case."""

    tag: str
    line: int
    attributes: dict[str, str]
    content: str = ""
    children: list[Node] = field(default_factory=list)

    def all(self, tag: str) -> list[Node]:
        return [child for child in self.children if child.tag == tag.lower()]

    def one(self, text: Text, tag: str) -> Node:
        found = self.all(tag)
        if len(found) != 1:
            raise text.error(self.line, f"<{self.tag}> holds {len(found)} <{tag}> elements, not one")
        return found[0]

    @property
    def value(self) -> tuple[int, str]:
        return self.line, self.content.strip()


class _Builder(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.open = [Node("document", 1, {})]
        self._place = Locator()

    def setDocumentLocator(self, locator: Locator) -> None:
        self._place = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        node = Node(name.lower(), self._place.getLineNumber() or 1, {k.lower(): v for k, v in attrs.items()})
        self.open[-1].children.append(node)
        self.open.append(node)

    def characters(self, content: str) -> None:
        if not content.isspace() and len(self.open[-1].content) < 1000:
            self.open[-1].content += content

    def endElement(self, name: str) -> None:
        self.open.pop()


def parse(text: Text) -> Node:
    """The root element. The declaration is dropped, since the text is UTF-8 by now whatever that says."""
    builder = _Builder()
    start = max(text.data.find(b"<"), 0)
    data = b"\n" * text.data.count(b"\n", 0, start) + re.sub(rb"(?i)\A<\?xml[^>\n]*>", b"", text.data[start:])
    try:
        defusedxml.sax.parseString(data, builder, forbid_dtd=True)
    except DefusedXmlException as error:
        cause = "the XML declares a DTD or entities, which are not expanded"
        raise InputError(text.name, cause, "GROOPS writes none: remove them.") from error
    except SAXParseException as error:
        line = error.getLineNumber() or 1
        ended = error.getMessage() in ("no element found", "unclosed token") or text.ends_within(line)
        if ended and line >= len(text) and len(builder.open) > 1:
            raise text.cut_short(f"<{builder.open[-1].tag}> is not closed") from error
        raise text.error(min(line, len(text)), f"the XML is damaged: {error.getMessage()}") from error
    return builder.open[0].children[0]

"""GROOPS's files as XML, which lists only the cells of a matrix that are not zero."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders, packed_degree, packed_index, packed_size
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity
from tideformats.formats.tide_models.groops_content import FIELDS, VERSION, Harmonics, Shares
from tideformats.model import check_size
from tideformats.model.doodson import Doodson
from tideformats.model.sparseness import check_filled
from tideformats.text.decimals import scientific
from tideformats.text.lines import Text
from tideformats.text.source import Source
from tideformats.text.table import count_at, number_at

if TYPE_CHECKING:
    from tideformats.formats.tide_models.xml_tree import Node

_OF_THE_SHAPE = ("type", "upper", "dimension", "rows", "columns")


def _root(text: Text) -> Node:
    from tideformats.formats.tide_models import xml_tree  # The parser is slow to import, and writing needs none.

    return xml_tree.parse(text)


def _doodson(text: Text, node: Node) -> Doodson:
    return identity.doodson_at(text, *node.value, Options(letters="alphabet"))


def _count(text: Text, node: Node, tag: str, limit: int) -> int:
    return count_at(text, *node.one(text, tag).value, f"the {tag}", limit)


def _cells(text: Text, matrix: Node, rows: int, columns: int, *, lower: bool = False) -> dict[tuple[int, int], float]:
    found: dict[tuple[int, int], float] = {}
    for cell in matrix.children:
        if cell.tag in _OF_THE_SHAPE:
            continue
        row = count_at(text, cell.line, cell.attributes.get("row", ""), "row", rows - 1)
        column = count_at(text, cell.line, cell.attributes.get("col", ""), "col", columns - 1)
        if lower and column > row:
            raise text.error(cell.line, f"order {column} exceeds degree {row}")
        value = number_at(text, *cell.value, "the cell")
        if found.setdefault((row, column), value) != value:
            raise text.error(cell.line, "this duplicates a cell with a conflicting value")
    return found


def _triangle(text: Text, matrix: Node, degree: int) -> Floats:
    values = np.zeros(packed_size(degree))
    for (n, m), value in _cells(text, matrix, degree + 1, degree + 1, lower=True).items():
        values[packed_index(n, m)] = value
    return values


def read_harmonics(source: Source) -> Harmonics:
    text = source.text()
    root = _root(text).one(text, "doodsonHarmonic")
    nodes, count = root.all("constituent"), root.one(text, "constituentsCount")
    if count_at(text, *count.value, "the count of waves", limits.WAVES) != len(nodes):
        raise text.error(count.line, f"{len(nodes)} constituents follow this count")
    matrices = [node.one(text, name) for node in nodes for name in FIELDS]
    degrees = [max(_count(text, matrix, "dimension", limits.DEGREE + 1) - 1, 0) for matrix in matrices]
    check_size(len(nodes), max(degrees, default=0))
    check_filled(sum(len(matrix.all("cell")) for matrix in matrices), len(matrices), max(degrees))
    triangles = [_triangle(text, matrix, degree) for matrix, degree in zip(matrices, degrees, strict=True)]
    found = [(_doodson(text, node.one(text, "doodson")), triangles[4 * i : 4 * i + 4]) for i, node in enumerate(nodes)]
    gm, radius = (number_at(text, *root.one(text, name).value, name) for name in ("GM", "R"))
    return Harmonics(gm, radius, found)


def _doodsons(text: Text, node: Node, limit: int) -> list[Doodson]:
    cells = node.all("cell")
    if _count(text, node, "count", limit) != len(cells):
        raise text.error(node.one(text, "count").line, f"{len(cells)} Doodson numbers follow this count")
    return [_doodson(text, cell) for cell in cells]


def read_shares(source: Source) -> Shares:
    text = source.text()
    root = _root(text)
    waves = _doodsons(text, root.one(text, "major"), limits.WAVES)
    lines = _doodsons(text, root.one(text, "minor"), limits.LINES)
    node = root.one(text, "admittance")
    if [_count(text, node, tag, limits.LINES) for tag in ("rows", "columns")] != [len(waves), len(lines)]:
        raise text.error(node.line, f"the matrix has the wrong shape: {len(waves)} x {len(lines)} is needed")
    matrix = np.zeros((len(waves), len(lines)))
    for place, value in _cells(text, node, len(waves), len(lines)).items():
        matrix[place] = value
    return Shares(waves, lines, matrix)


def write_harmonics(stream: BinaryIO, harmonics: Harmonics, history: str) -> None:
    comment = re.sub("-(?=-)|[<>&]", " ", history)
    stream.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {comment} -->\n'
        f'<groops type="doodsonHarmonic" version="{VERSION}">\n\t<doodsonHarmonic>\n'
        f"\t\t<GM>{harmonics.gm:.18e}</GM>\n\t\t<R>{harmonics.radius:.18e}</R>\n"
        f"\t\t<constituentsCount>{len(harmonics.constituents)}</constituentsCount>\n".encode()
    )
    n, m = degrees_orders(packed_degree(max(fields[0].size for _, fields in harmonics.constituents)))
    openings = np.array(
        [b'\t\t\t\t<cell row="%d" col="%d">' % pair for pair in zip(n.tolist(), m.tolist(), strict=True)]
    )
    for line, fields in harmonics.constituents:
        stream.write(f"\t\t<constituent>\n\t\t\t<doodson>{str(line).lower()}</doodson>\n".encode())
        for name, values in zip(FIELDS, fields, strict=True):
            shape = ["<type>2</type>", "<upper>0</upper>", f"<dimension>{packed_degree(values.size) + 1}</dimension>\n"]
            stream.write("\n\t\t\t\t".join([f"\t\t\t<{name}>", *shape]).encode())
            used = np.flatnonzero(values)
            cells = np.strings.add(openings[used], np.strings.lstrip(scientific(values[used], 18)))
            stream.write(b"</cell>\n".join([*cells.tolist(), f"\t\t\t</{name}>\n".encode()]))
        stream.write(b"\t\t</constituent>\n")
    stream.write(b"\t</doodsonHarmonic>\n</groops>\n")

"""GROOPS's ``doodsonHarmonic`` files, as XML or text, and its ``admittance`` text files."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TextIO

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders, packed_index, packed_size, resized
from tideformats.errors import InputError, listed
from tideformats.formats import gfc
from tideformats.formats.options import Options
from tideformats.formats.tide_models import groops_xml, identity, losses
from tideformats.model import Provenance, TideModel, Wave, check_size
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance
from tideformats.text.lines import Text
from tideformats.text.output import Destination, name_from_file, safe_label
from tideformats.text.source import Source
from tideformats.text.table import count_at, number_at, numbers_at, read_matrix, split

_FIELDS = ("cnmCos", "snmCos", "cnmSin", "snmSin")
_KIND = re.compile(rb"""(?im)(?:^groops[\s;,]+|<groops\s+type=["'])(doodsonHarmonic|admittance)""")
_SHAPE = re.compile(r"(?i)(\w*)Matrix\([\s;,]*([0-9]+)[\s;,]+x[\s;,]+([0-9]+)[\s;,]*\)")
_VERSION = 20200123

Constituents = list[tuple[Doodson, list[Floats]]]


def kind(source: Source) -> str:
    found = _KIND.search(source.head.data[:8192])
    return found[1].decode().lower() if found else ""


def sniff(source: Source) -> bool:
    if source.is_folder:
        return any(file.is_text and kind(file) for file in source.members.values())
    return bool(kind(source))


class _Records:
    """The lines of a text archive after its signature."""

    def __init__(self, text: Text) -> None:
        self.text, self.number = text, 1
        self._lines = text.content()
        if not any(line.lower().startswith("groops") for _, line in self._lines):
            raise InputError(text.name, "the first line of a GROOPS text file was not found")

    def line(self, what: str) -> str:
        for number, line in self._lines:
            self.number = number
            return line
        raise self.text.cut_short(f"{what} should follow")

    def fields(self, count: int, what: str) -> list[str]:
        fields = split(self.line(what))
        if len(fields) != count:
            cause = f"{len(fields)} fields, where {count} are expected ({what})"
            raise (self.text.cut_short(cause) if self.number == len(self.text) else self.text.error(self.number, cause))
        return fields

    def doodson(self, options: Options) -> Doodson:
        field = self.line("a Doodson number").strip('";')
        return identity.doodson_at(self.text, self.number, field, replace(options, letters="alphabet"))

    def doodsons(self, limit: int, options: Options) -> list[Doodson]:
        (field,) = self.fields(1, "a count")
        return [self.doodson(options) for _ in range(count_at(self.text, self.number, field, "the count", limit))]

    def shape(self, kind: str, limit: int) -> tuple[int, int]:
        found = _SHAPE.match(self.line("a matrix"))
        if not found or found[1].lower() != kind.lower():
            raise self.text.error(self.number, f"{kind}Matrix( rows x columns ) is expected")
        rows, columns = (count_at(self.text, self.number, found[i], "the dimension", limit) for i in (2, 3))
        return rows, columns

    def triangle(self) -> Floats:
        values = [np.zeros(0)]
        for n in range(self.shape("LowerTriangular", limits.DEGREE + 1)[0]):
            fields = self.fields(n + 1, f"degree {n}")
            values.append(numbers_at(self.text, self.number, fields))
        return np.concatenate(values) if len(values) > 1 else np.zeros(1)

    def end(self) -> None:
        for number, _ in self._lines:
            raise self.text.error(number, "this follows the last of the declared constituents")
        if not self.text.ends_with_newline and not re.search(r"(?i)[ed][-+][0-9]{2}", self.text.line(self.number)[-6:]):
            raise self.text.cut_short("its last number has no exponent and no newline")


def _from_text(text: Text, options: Options) -> tuple[float, float, Constituents]:
    records = _Records(text)
    gm, radius, count = records.fields(3, "GM, radius and count")
    number = records.number
    found = [
        (records.doodson(options), [records.triangle() for _ in _FIELDS])
        for _ in range(count_at(text, number, count, "the count of waves", limits.WAVES))
    ]
    records.end()
    return number_at(text, number, gm, "GM"), number_at(text, number, radius, "R"), found


def _cells(text: Text, node: groops_xml.Node, waves: int) -> Floats:
    degree = max(count_at(text, *node.one(text, "dimension").value, "the dimension", limits.DEGREE + 1) - 1, 0)
    check_size(waves, degree)
    values, seen = np.zeros(packed_size(degree)), dict[int, float]()
    for cell in node.children:
        if cell.tag in ("type", "upper", "dimension"):
            continue
        n, m = (count_at(text, cell.line, cell.attributes.get(key, ""), key, degree) for key in ("row", "col"))
        if m > n:
            raise text.error(cell.line, f"order {m} exceeds degree {n}")
        nm = packed_index(n, m)
        values[nm] = value = number_at(text, *cell.value, "the cell")
        if seen.setdefault(nm, value) != value:
            raise text.error(cell.line, "this duplicates a cell with a conflicting value")
    return values


def _from_xml(text: Text, options: Options) -> tuple[float, float, Constituents]:
    root = groops_xml.parse(text).one(text, "doodsonHarmonic")
    nodes, count = root.all("constituent"), root.one(text, "constituentsCount")
    if count_at(text, *count.value, "the count of waves", limits.WAVES) != len(nodes):
        raise text.error(count.line, f"{len(nodes)} constituents follow this count")
    found = [
        (
            identity.doodson_at(text, *node.one(text, "doodson").value, replace(options, letters="alphabet")),
            [_cells(text, node.one(text, name), len(nodes)) for name in _FIELDS],
        )
        for node in nodes
    ]
    gm, radius = (number_at(text, *root.one(text, name).value, name) for name in ("GM", "R"))
    return gm, radius, found


def _harmonics(source: Source, options: Options) -> TideModel:
    if kind(source) == "admittance":
        advice = "Name the folder that holds both, or give this file to --admittance."
        raise InputError(source.name, "this is an admittance file, without the model's coefficients", advice)
    text = source.text()
    is_xml = re.search(rb"(?i)<groops\s", source.head.data)
    gm, radius, found = (_from_xml if is_xml else _from_text)(text, options)
    waves = tuple(Wave(line, max(map(gfc.degree_of, fields))) for line, fields in found)
    degree = max((wave.max_degree for wave in waves), default=0)
    check_size(len(waves), degree)
    values = np.array([[resized(field, degree) for field in fields] for _, fields in found])
    values[:, 1::2, degrees_orders(degree)[1] == 0] = 0  # GROOPS keeps a spurious S(n,0).
    provenance = Provenance(
        name_from_file(source.file_name),
        conventions=("cos and sin fields of Stokes coefficients", "fully normalised, bias absorbed"),
        edits=identity.history_in(line.removesuffix("-->") for _, line in source.head.lines()),
    )
    return TideModel(waves, values.reshape(len(waves), 2, 2, -1), gm, radius, provenance=provenance)


def admittance_shape(source: Source) -> tuple[int, int]:
    """The number of waves and of lines."""
    records = _Records(source.text())
    return len(records.doodsons(limits.WAVES, Options())), len(records.doodsons(limits.LINES, Options()))


def read_admittance(source: Source, waves: list[Doodson]) -> Admittance:
    """The matrix for a model's waves. One that the file does not list keeps its own line alone."""
    text = source.text()
    records = _Records(text)
    majors, lines = records.doodsons(limits.WAVES, Options()), records.doodsons(limits.LINES, Options())
    if records.shape("", limits.LINES) != (len(majors), len(lines)):
        raise text.error(records.number, f"the matrix has the wrong shape: {len(majors)} x {len(lines)} is needed")
    meaning = "a row per major wave and a column per line"
    given = read_matrix(text, (len(majors), len(lines)), meaning, records.number + 1)
    if foreign := [str(line) for line in majors if line not in waves or majors.count(line) > 1]:
        raise InputError(
            text.name, f"{listed(foreign)}: not in the model, or listed twice", "Use the model's own file."
        )
    lines += [wave for wave in waves if wave not in lines and wave not in majors]
    matrix = np.zeros((len(waves), len(lines)))
    matrix[[waves.index(line) for line in majors], : given.shape[1]] = given
    for wave in set(waves) - set(majors):
        matrix[:, lines.index(wave)] = np.array([line == wave for line in waves])
    return Admittance(tuple(lines), matrix)


def read(source: Source, options: Options) -> TideModel:
    if not source.is_folder:
        return _harmonics(source, options)
    files = [file for name, file in source.members.items() if file.is_text or name.endswith(("admittance.txt", ".xml"))]
    models = [_harmonics(file, options) for file in files if kind(file) == "doodsonharmonic"]
    matrices = [file for file in files if kind(file) == "admittance"]
    twins = all(
        other.doodsons == models[0].doodsons and np.array_equal(other.coefficients, models[0].coefficients)
        for other in models
    )
    if not models or not twins or len(matrices) > 1:
        cause = f"{len(models)} doodsonHarmonic and {len(matrices)} admittance files make no single model"
        raise InputError(source.name, cause, "Name one model's file, and give its matrix to --admittance.")
    return replace(models[0], admittance=read_admittance(matrices[0], models[0].doodsons)) if matrices else models[0]


def _triangles(model: TideModel, row: int) -> Iterator[tuple[str, Floats]]:
    size = packed_size(model.waves[row].max_degree)
    return zip(_FIELDS, model.coefficients[row].reshape(4, -1)[:, :size] + 0.0, strict=True)


def _write_text(stream: TextIO, model: TideModel) -> None:
    stream.write(f"groops doodsonHarmonic version={_VERSION}\n# {identity.history_line(model.provenance)}\n")
    stream.write(f" {model.gm:25.18e} {model.radius:25.18e} {len(model.waves):10d}\n")
    for row, wave in enumerate(model.waves):
        size = wave.max_degree + 1
        template = "".join(" %25.18e" * (n + 1) + "\n" for n in range(size))
        stream.write(f" {str(wave.doodson).lower()}\n")
        for _, values in _triangles(model, row):
            stream.write(f"LowerTriangularMatrix( {size} x {size} )\n" + template % tuple(values.tolist()))


def _write_xml(stream: TextIO, model: TideModel) -> None:
    n, m = degrees_orders(model.max_degree)
    history = re.sub("-(?=-)|[<>&]", " ", identity.history_line(model.provenance))
    stream.write(
        f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {history} -->\n'
        f'<groops type="doodsonHarmonic" version="{_VERSION}">\n\t<doodsonHarmonic>\n'
        f"\t\t<GM>{model.gm:.18e}</GM>\n\t\t<R>{model.radius:.18e}</R>\n"
        f"\t\t<constituentsCount>{len(model.waves)}</constituentsCount>\n"
    )
    for row, wave in enumerate(model.waves):
        stream.write(f"\t\t<constituent>\n\t\t\t<doodson>{str(wave.doodson).lower()}</doodson>\n")
        for name, values in _triangles(model, row):
            lines = ["<type>2</type>", "<upper>0</upper>", f"<dimension>{wave.max_degree + 1}</dimension>"]
            lines += [f'<cell row="{n[i]}" col="{m[i]}">{values[i]:.18e}</cell>' for i in np.flatnonzero(values)]
            stream.write("\n\t\t\t\t".join([f"\t\t\t<{name}>", *lines]) + f"\n\t\t\t</{name}>\n")
        stream.write("\t\t</constituent>\n")
    stream.write("\t</doodsonHarmonic>\n</groops>\n")


def _write_admittance(stream: TextIO, model: TideModel) -> None:
    stream.write(f"groops admittance version={_VERSION}\n")
    for lines in (model.doodsons, model.admittance.lines):
        stream.write(f" {len(lines):10d}\n" + "".join(f" {str(line).lower()}\n" for line in lines))
    stream.write("Matrix( {} x {} )\n".format(*model.admittance.matrix.shape))
    np.savetxt(stream, model.admittance.matrix + 0.0, " %25.18e", "")


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    """XML for a name in .xml, text for any other suffix, and without one a folder with the admittance too."""
    lost: list[str] = []
    if destination.path.suffix:
        model = losses.drop_matrix(model, lost, "name a folder (no suffix), or give --expand")
        with destination.text() as stream:
            (_write_xml if ".xml" in destination.path.suffixes[-2:] else _write_text)(stream, model)
        return lost
    losses.drop_convolution(model, lost)
    name = safe_label(model.provenance.name)
    with destination.folder(re.compile(r".*(\.xml|_admittance\.txt)").fullmatch) as folder:
        with (folder / f"{name}.xml").open("w", encoding="ascii") as stream:
            _write_xml(stream, model)
        if model.has_admittance:
            with (folder / f"{name}_admittance.txt").open("w", encoding="ascii") as stream:
                _write_admittance(stream, model)
    return lost

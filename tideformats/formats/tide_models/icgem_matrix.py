"""The format of TU Graz: a cos and a sin .gfc file per wave, a list of lines and an admittance matrix."""

from __future__ import annotations

import os
import re
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders, packed_size, resized
from tideformats.errors import InputError, TideError, listed
from tideformats.formats import gfc
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity, losses
from tideformats.model import Provenance, Remark, TideModel, Wave, check_size, names
from tideformats.model.doodson import NUMBER, Doodson
from tideformats.model.matrix import Admittance
from tideformats.model.reference import reference_factors
from tideformats.model.sparseness import check_filled
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_label
from tideformats.text.schema import Schema
from tideformats.text.source import Source, leaves_folder
from tideformats.text.table import first_row, read_matrix, read_table

_LIST = re.compile(r"(.*?)(001)?filelist\.txt(?:\.gz)?", re.I | re.S)
_OURS = re.compile(r".*(\.gfc|fileList\.txt|doodson\.txt|admittance\.txt)")
_STATED = re.compile(r"source states degrees ([0-9]{1,4}) to ([0-9]{1,4}) and orders to ([0-9]{1,4})")
_METHOD = re.compile(r"Admittance: ([\w-]+)")
_MULTIPLIERS = dict.fromkeys(("tau", "s", "h", "p", "N'", "ps"), int)


def sniff(source: Source) -> bool:
    if source.is_folder:
        return any(_LIST.fullmatch(name) for name in source.members)
    return bool(source.path and _LIST.fullmatch(source.file_name) and b".gfc" in source.head.data.lower())


class _Set:
    """The files of one set, found without regard to case and never outside its folder."""

    def __init__(self, source: Source) -> None:
        chosen = None
        if not source.is_folder and source.path:
            chosen, source = source.path.name, Source.of(source.path.parent)
        lists = [found for name in source.members if (found := _LIST.fullmatch(name)) and chosen in (None, name)]
        if len(lists) != 1:
            cause = f"{len(lists)} file lists (fileList.txt) were found, where one is needed"
            raise InputError(source.name, cause, "Name the folder of one set, or the file list itself.")
        self.source, self.prefix, self._numbered = source, lists[0][1], bool(lists[0][2])
        self.listing = source.members[lists[0][0]].text()
        self._folder = PurePosixPath(lists[0][0]).parent
        self._any_case = {name.lower(): file for name, file in source.members.items()}

    def _find(self, name: str) -> Source | None:
        found = self.source.members.get(name) or self._any_case.get(name.lower())
        return found or self._any_case.get(name.lower() + ".gz")

    def companion(self, number: str, kind: str) -> Text:
        name = f"{self.prefix}{number * self._numbered}{kind}.txt"
        if (file := self._find(name)) is None:
            raise InputError(self.source.name, f"{name} is missing from the set", "Fetch the whole set.")
        return file.text()

    def pairs(self) -> list[tuple[int, Source, Source]]:
        """The line of the file list, and its cos and sin file."""
        found: dict[tuple[Source, ...], int] = {}
        for number, line in self.listing.content():
            fields = [field for field in re.split(r'[\s;"]+|(?<=gfc),', line, flags=re.I) if field]
            if not found and ".gfc" not in line.lower() and not self._find(str(self._folder / fields[0])):
                continue  # a title; a damaged row would show in the shape of the matrix
            if len(fields) != 2:
                raise self.listing.error(number, f"{len(fields)} names, where a cos and a sin file are expected")
            if re.search(r"sin\.gfc", fields[0], re.I) or re.search(r"cos\.gfc", fields[1], re.I):
                raise self.listing.error(number, "the cos file must come first, and the sin file second")
            if "cos" in fields[0].lower() and fields[0].lower().replace("cos", "sin") != fields[1].lower().replace(
                "cos", "sin"
            ):
                raise self.listing.error(number, "the two files are not of one wave")
            files = tuple(self._listed(number, name) for name in fields)
            if found.setdefault(files, number) != number:
                raise self.listing.error(number, f"these files are listed in line {found[files]} already")
            check_size(len(found), 0)
        if not found:
            raise InputError(self.listing.name, "no .gfc files are listed")
        return [(number, cos, sin) for (cos, sin), number in found.items()]

    def _listed(self, number: int, name: str) -> Source:
        if leaves_folder(name):
            raise self.listing.error(number, f"{name} points outside the set's folder", "List bare file names.")
        if (file := self._find(str(self._folder / name))) is None:
            advice = "Put the file beside the file list, or fetch the whole set."
            raise self.listing.error(number, f"{name} is missing from the set", advice)
        return file


def _lines(text: Text) -> list[Doodson]:
    table = Schema(_MULTIPLIERS).validate(read_table(text, _MULTIPLIERS, first_row(text)))
    if len(table) > limits.LINES:
        raise InputError(text.name, f"{len(table):,} lines exceed the limit of {limits.LINES:,}")
    lines: dict[Doodson, int] = {}
    for row, multipliers in enumerate(table.rows()):
        try:
            line = Doodson.of(multipliers)
        except TideError as error:
            raise table.error(row, str(error)) from None
        if lines.setdefault(line, row) != row:
            raise table.error(row, f"this duplicates line {table.lines[lines[line]]}")
    return list(lines)


def _identify(file_name: str, own: list[Doodson], used: set[Doodson], remarks: list[Remark]) -> tuple[Doodson, str]:
    """A wave's identity, from its file name and from the lines ``own`` that its row alone feeds."""
    words = re.sub(r"(?i)[_.-]?cos\.gfc$|\.gfc$", "", file_name).split("_")
    numbers = [word for word in words if NUMBER.fullmatch(word)]
    name = "" if words[-1] in numbers else words[-1]
    named = names.meanings(name)
    if numbers:
        named = [Doodson.parse(numbers[-1])]
        if re.fullmatch("[0-9.XET]+", numbers[-1], re.I) and named[0] not in used:
            named = [Doodson.parse(numbers[-1], "xet"), *named]
    agreed = [line for line in named if line in own] or [line for line in named if line in used and not own]
    if len(agreed) == 1 or (named and not own and (numbers or len(named) == 1)):
        line = agreed[0] if len(agreed) == 1 else named[-1]
        return line, identity.label_for(line, name, remarks)
    if len(own) != 1:
        raise TideError(f"unknown wave: neither the name {file_name} nor the matrix identifies it")
    if named:
        message = f"{file_name} is named for {named[-1]}, but its row of the matrix is that of {own[0]}, which is used"
        remarks.append(Remark("ambiguous-wave", (own[0],), message))
    return own[0], "" if named else name


@dataclass(frozen=True)
class _Field:
    values: Floats
    gm: float
    radius: float
    free_text: str
    shortfall: str

    @classmethod
    def read(cls, file: Source, waves: int) -> _Field:
        header = gfc.Header.of(file.text())
        declared = header.max_degree(limits.DEGREE)
        table = gfc.static_rows(header, declared)
        n = table.integers("n")
        degree = int(n.max())
        check_size(waves, degree)
        check_filled(4 * waves * len(table), 4 * waves, degree)
        values = gfc.packed(table) * header.normalising(*degrees_orders(degree))
        shortfall = ""
        if np.count_nonzero(n >= 2) < packed_size(declared) - 3:
            shortfall = f"{file.file_name} has {len(table)} rows to degree {degree}, but declares {declared}"
        gm, radius = header.constants()
        return cls(values, gm, radius, "\n".join(header.free_text), shortfall)


def _read_fields(pairs: list[tuple[Source, Source]]) -> list[list[_Field]]:
    """On threads, since the parser lets go of the interpreter. The first fault in the list is the one raised."""
    pool = ThreadPoolExecutor(min(4, os.cpu_count() or 1))
    try:
        # Each gets a copy of the caller's context, which may be collecting the warnings.
        jobs = [[pool.submit(copy_context().run, _Field.read, file, len(pairs)) for file in pair] for pair in pairs]
        return [[job.result() for job in pair] for pair in jobs]
    finally:
        pool.shutdown(cancel_futures=True)


def _wave(line: Doodson, name: str, cos: _Field, block: Floats, degree: int) -> Wave:
    """With the degrees and orders that our writer noted, if the numbers bear them out."""
    if stated := _STATED.search(cos.free_text):
        low, high, order = map(int, stated.groups())
        if low <= min(high, degree):
            wave = Wave(line, min(high, degree), name, low, order)
            if not block[..., ~wave.stated(gfc.degree_of(block))].any():
                return wave
    return Wave(line, degree, name)


def read(source: Source, options: Options) -> TideModel:
    files = _Set(source)
    pairs = files.pairs()
    lines = _lines(files.companion("002", "doodson"))
    shape = f"a row for each of the {len(pairs)} waves listed and a column for each of the {len(lines)} lines"
    matrix = read_matrix(files.companion("003", "admittance"), (len(pairs), len(lines)), shape)
    unit = (np.abs(matrix - 1) < 1e-6) & (np.count_nonzero(np.abs(matrix) > 1e-6, axis=0) == 1)
    fields = _read_fields([pair[1:] for pair in pairs])
    first, degree = fields[0][0], max(gfc.degree_of(field.values) for pair in fields for field in pair)
    n = degrees_orders(degree)[0]
    coefficients = np.empty((len(pairs), 2, 2, n.size))
    waves, remarks, short = [], list[Remark](), {}
    for row, ((number, cos, _), pair) in enumerate(zip(pairs, fields, strict=True)):
        own, used = ([lines[i] for i in np.flatnonzero(part[row])] for part in (unit, matrix))
        try:
            line, name = _identify(cos.file_name, own, set(used), remarks)
        except TideError as error:
            raise files.listing.error(number, str(error), "Put the Doodson number into the file names.") from None
        for phase, field in enumerate(pair):
            coefficients[row, phase] = resized(field.values, degree)
            if (field.gm, field.radius) != (first.gm, first.radius):
                coefficients[row, phase] *= reference_factors(n, field.gm, field.radius, first.gm, first.radius)
            if field.shortfall:
                short[line] = field.shortfall
        waves.append(_wave(line, name, pair[0], coefficients[row], max(gfc.degree_of(f.values) for f in pair)))
    if short:
        message = (
            f"rows of {listed(list(map(str, short)), 3)} are missing and count as zero: the set is an extract, "
            f"or is cut short ({next(iter(short.values()))})"
        )
        remarks.append(Remark("incomplete", tuple(short), message))
    method = _METHOD.search(first.free_text)
    provenance = Provenance(
        safe_label(PurePosixPath(files.prefix + "_").name, safe_label(source.file_name)),
        conventions=("cos and sin fields of Stokes coefficients", "fully normalised, bias absorbed"),
        edits=identity.history_in(first.free_text.split("\n")),
        remarks=tuple(remarks),
    )
    admittance = Admittance(tuple(lines), matrix, method[1] if method else "matrix")
    if admittance.is_identity([wave.doodson for wave in waves]):
        admittance = replace(admittance, method="none")
    size = packed_size(max(wave.max_degree for wave in waves))
    return TideModel(tuple(waves), coefficients[..., :size], first.gm, first.radius, admittance, provenance)


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    """Every file goes to the model's degree, since some programs expect them all of one size."""
    lost: list[str] = []
    losses.drop_convolution(model, lost)
    digits, name = options.digits or 17, safe_label(model.provenance.name)
    losses.note_rounding(model, model.coefficients, losses.significant(model.coefficients, digits), lost)
    keywords = {
        "modelname": name,
        "product_type": "gravity_field",
        "earth_gravity_constant": np.format_float_scientific(model.gm, min_digits=10),
        "radius": np.format_float_scientific(model.radius, min_digits=10),
        "max_degree": model.max_degree,
        "norm": "fully_normalized",
        "errors": "no",
    }
    rows = gfc.row_template(model.max_degree, digits)
    with destination.folder(_OURS.fullmatch) as folder:
        listing = ""
        for wave, block in zip(model.waves, model.coefficients, strict=True):
            label = re.sub("[^a-z0-9]", "", wave.name.lower())
            stem = "_".join(filter(None, (name, str(wave.doodson), label)))
            notes = [
                f"Wave {wave.doodson}, with loading included and the Doodson-Warburg phase bias absorbed.",
                f"The source states degrees {wave.min_degree} to {wave.max_degree} and orders to {wave.max_order}.",
                f"Admittance: {safe_label(model.admittance.method)}",
                identity.history_line(model.provenance),
            ]
            for phase, field in zip(("cos", "sin"), block, strict=True):
                text = gfc.header_text(notes, keywords) + rows % tuple((field.T + 0.0).ravel().tolist())
                (folder / f"{stem}_{phase}.gfc").write_text(text, "ascii")
            listing += f"{stem}_cos.gfc {stem}_sin.gfc\n"
        (folder / f"{name}_001fileList.txt").write_text(listing, "ascii")
        np.savetxt(folder / f"{name}_002doodson.txt", model.admittance.lines, "%4d", "")
        np.savetxt(folder / f"{name}_003admittance.txt", model.admittance.matrix + 0.0, "%23.16e")
    return lost

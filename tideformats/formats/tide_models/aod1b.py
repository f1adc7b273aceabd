"""The tide files of GFZ's AOD1B product: Stokes coefficients of one wave, without its bias."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders, packed_size, resized
from tideformats.conventions.bias import compound_bias
from tideformats.conventions.phase import advance
from tideformats.errors import InputError, TideError, listed
from tideformats.formats import gfc
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity, losses
from tideformats.model import Provenance, Remark, TideModel, Wave, check_size, names
from tideformats.model.doodson import Doodson
from tideformats.model.reference import reference_factors
from tideformats.model.sparseness import check_filled
from tideformats.text.lines import Text
from tideformats.text.output import Destination, safe_label
from tideformats.text.schema import Schema, harmonic_rules
from tideformats.text.source import Source
from tideformats.text.table import count_at, number_at, read_table

# The format names a wave and gives no number. Where models differ over a name, these are GROOPS's meanings.
_MEANINGS = {"S1": Doodson.parse("164.555"), "SA": Doodson.parse("056.554")}
_GROOPS_NAMES = {"TET1": "THE1", "UPS1": "V1", "ALP2": "ALF2", "MKS2": "DLT2"}
_HISTORY_WIDTH = 80  # Some readers take lines of at most 123 characters.
_COLUMNS = {"n": int, "m": int, "C": float, "S": float}
_DATA_SET = re.compile(r"DATA SET \S+ (\S+) COEFFICIENTS OF TYPE (COS|SIN)")


def _words(line: str) -> str:
    return " ".join(line.upper().replace(";", " ").split())


def _is_aod1b(source: Source) -> bool:
    return any(
        _words(line).startswith("PARTIAL TIDE") for _, line in source.head.content(1, min(len(source.head), 200))
    )


def _files(source: Source) -> list[Source]:
    if not source.is_folder:
        return [source] if _is_aod1b(source) else []
    # Whatever is named like a wave's file counts as one, so that a failed download is not passed over.
    named = re.compile(r"(?i)aod1b.*\.asc(\.gz)?$")
    return [f for name, f in source.members.items() if named.search(name) or (f.is_text and _is_aod1b(f))]


def sniff(source: Source) -> bool:
    return bool(_files(source))


def _header(text: Text) -> tuple[dict[str, tuple[int, str]], int]:
    header: dict[str, tuple[int, str]] = {}
    for number, line in text.content():
        key, _, value = _words(line).partition(":")
        if key.startswith("END OF HEADER"):
            for needed in ("PARTIAL TIDE", "MAXIMUM DEGREE", "CONSTANT GM", "CONSTANT A"):
                if needed not in header:
                    raise text.error(number, f"the header lacks {needed}", "Restore the line.")
            return header, number
        header[re.split(r"[(\[]", key)[0].strip()] = number, value.strip()
    raise text.cut_short("END OF HEADER is missing")


def _data_sets(text: Text, end: int, degree: int) -> Floats:
    starts = [(n, _DATA_SET.match(_words(line))) for n, line in text.content(end + 1) if line[0] in "Dd"]
    if len(starts) < 2:
        raise text.cut_short("a cos and a sin data set are needed")
    if (first := next(text.content(end + 1))[0]) != starts[0][0]:
        raise text.error(first, "this row stands before the first DATA SET line")
    schema, sets = Schema(_COLUMNS, harmonic_rules(degree), ("n", "m")), {}
    for (number, found), last in zip(starts, [n - 1 for n, _ in starts[1:]] + [len(text)], strict=True):
        if not found or found[2] in sets:
            raise text.error(number, "one data set of type cos and one of type sin are expected")
        table = schema.validate(read_table(text, _COLUMNS, number + 1, last))
        if len(table) != (declared := count_at(text, number, found[1], "the count", packed_size(limits.DEGREE))):
            cause = f"{found[1]} coefficients are declared, but {len(table)} follow"
            raise text.cut_short(cause) if last == len(text) and len(table) < declared else text.error(number, cause)
        check_filled(4 * len(table), 4, int(table.integers("n").max()))
        sets[found[2]] = gfc.packed(table)
    size = max(block.shape[-1] for block in sets.values())
    return np.stack([np.pad(sets[key], ((0, 0), (0, size - sets[key].shape[-1]))) for key in ("COS", "SIN")])


def _read_wave(source: Source, options: Options) -> TideModel:
    text = source.text()
    header, end = _header(text)
    number, name = header["PARTIAL TIDE"]
    try:
        line = _MEANINGS.get(name) or names.resolve(name)
        bias = options.bias(line, compound_bias(line, name))
    except TideError as error:
        raise text.error(number, str(error), "Correct the wave's name.") from None
    number, normalised = header.get("COEFF. NORMALIZED", (0, "YES"))
    if normalised != "YES":
        raise text.error(number, "the coefficients are not normalised", "AOD1B's always are: check the file.")
    declared = count_at(text, *header["MAXIMUM DEGREE"], "degree", limits.DEGREE)
    fields = _data_sets(text, end, declared)
    degree = gfc.degree_of(fields)
    remarks = []
    if degree < declared:
        remarks.append(Remark("incomplete", (line,), f"degree {declared} is declared, but rows end at {degree}"))
    provenance = Provenance(
        conventions=(f"bias of {line} applied: {bias:g} degrees",),
        edits=identity.history_in(line for _, line in text.lines(1, end)),
        remarks=tuple(remarks),
        name="AOD1B_" + header.get("PRESSURE TYPE", (0, "ATM"))[1],
    )
    gm, radius = (number_at(text, *header[key], key) for key in ("CONSTANT GM", "CONSTANT A"))
    for key, value, least in (("CONSTANT GM", gm, 1e9), ("CONSTANT A", radius, 1e4)):
        if value < least:
            raise text.error(header[key][0], f"{key} is {value:g}, which is not in metres and seconds")
    coefficients = np.array([advance(fields[0], fields[1], bias)])
    return TideModel((Wave(line, degree),), coefficients, gm, radius, provenance=provenance)


def read(source: Source, options: Options) -> TideModel:
    files = _files(source) if source.is_folder else [source]
    if not files:
        raise InputError(source.name, "the folder holds no AOD1B tide file")
    parts = sorted((_read_wave(file, options) for file in files), key=lambda part: part.doodsons[0].frequency)
    lines = [part.doodsons[0] for part in parts]
    if twice := sorted({names.describe(line) for line in lines if lines.count(line) > 1}):
        advice = "Keep ATM and OCN files in two folders, and add them with: tideformats combine ATM --add OCN"
        raise InputError(source.name, f"there are several files for {listed(twice)}", advice)
    first, degree = parts[0], max(part.max_degree for part in parts)
    check_size(len(parts), degree)
    check_filled(sum(part.coefficients.size for part in parts), 4 * len(parts), degree)
    n = degrees_orders(degree)[0]
    blocks = [
        resized(p.coefficients[0], degree) * reference_factors(n, p.gm, p.radius, first.gm, first.radius) for p in parts
    ]
    provenance = replace(
        first.provenance,
        conventions=("fully normalised cos and sin fields", *(p.provenance.conventions[0] for p in parts)),
        remarks=tuple(remark for part in parts for remark in part.provenance.remarks),
    )
    waves = tuple(part.waves[0] for part in parts)
    return TideModel(waves, np.array(blocks), first.gm, first.radius, provenance=provenance)


def _tide(line: Doodson) -> str:
    """The name where it identifies the wave. Otherwise the number, which no reader can mistake."""
    name = names.name_of(line).upper()
    if _MEANINGS.get(name) == line or names.meanings(name) == [line]:
        return _GROOPS_NAMES.get(name, name)
    return str(line)


def _history(edits: tuple[str, ...]) -> list[str]:
    """Two header lines of whole edits. Where the room is too small, the longest edits are left out."""
    kept = list(edits)
    while True:
        for cut in range(len(kept) + 1):
            lines = [identity.history_line(Provenance(edits=tuple(part))) for part in (kept[:cut], kept[cut:])]
            if max(map(len, lines)) <= _HISTORY_WIDTH:
                return [lines[0] if cut else "Not Applicable", lines[1]]
        kept.remove(max(kept, key=len))


def _file(model: TideModel, wave: Wave, fields: Floats, name: str, digits: int) -> str:
    """Readers go by column: GROOPS takes the release from 51-52, and the wave's name from 32-35."""
    n, m = degrees_orders(wave.max_degree)
    history, tide = _history(model.provenance.edits), _tide(wave.doodson)
    header = {
        "PRODUCER AGENCY": "tideformats",
        "PRODUCER INSTITUTION": f"converted from {safe_label(model.provenance.name)}",
        "FILE TYPE ipAOD1BF": 999,
        "FILE FORMAT 0=BINARY 1=ASCII": 1,
        "NUMBER OF HEADER RECORDS": 26,
        "SOFTWARE VERSION": "atm_ocean_dealise.06",
        "SOFTWARE LINK TIME": history[0],
        "REFERENCE DOCUMENTATION": history[1],
        "SATELLITE NAME": "Not Applicable",
        "SENSOR NAME": "Not Applicable",
        "PARTIAL TIDE": f"{tide:<4}",
        "TIME FIRST OBS (YEAR START)": 1900,  # A model has no such span, but readers need whole numbers.
        "TIME LAST OBS (YEAR END)": 2100,
        "NUMBER OF DATA RECORDS": f"{2 * n.size:8d}",
        "FILENAME": name,
        "PROCESS LEVEL (1A OR 1B)": "1B",
        "PRESSURE TYPE (ATM OR OCN)": _medium(model),
        "MAXIMUM DEGREE": f"{wave.max_degree:3d}",
        "COEFFICIENTS ERRORS (YES/NO)": "NO",
        "COEFF. NORMALIZED (YES/NO)": "YES",
        "CONSTANT GM [M^3/S^2]": f"{model.gm:21.14E}",
        "CONSTANT A [M]": f"{model.radius:21.14E}",
        "CONSTANT FLAT [-]": f"{298.25642:21.14E}",
        "CONSTANT OMEGA [RAD/S]": f"{7.292115e-5:21.14E}",
        "NUMBER OF DATA SETS": " 2",
        "DATA FORMAT (N,M,C,S)": f"(2(I3,x),E{digits + 6}.{digits},X,E{digits + 6}.{digits})",
    }
    text = "".join(f"{key:<30}: {value}\n" for key, value in header.items()) + "END OF HEADER\n"
    if len(tide) == 4:
        text = text.replace(f"{'PARTIAL TIDE':<30}: {tide}", f"{'PARTIAL TIDE':<30}:{tide} ")
    row = "%3d %3d" + f" %{digits + 6}.{digits - 1}E" * 2 + "\n"
    for number, (kind, field) in enumerate(zip(("cos", "sin"), fields[..., : n.size] + 0.0, strict=True), 1):
        text += f"DATA SET {number:02d}: {n.size:6d} COEFFICIENTS OF TYPE {kind}\n"
        text += row * n.size % tuple(np.vstack([n, m, field]).T.ravel().tolist())
    return text


def _medium(model: TideModel) -> str:
    return "ATM" if "atm" in model.provenance.name.lower() else "OCN"


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    """A folder with a file per wave; or one file, for one wave and a name with a suffix."""
    lost: list[str] = []
    model = losses.drop_matrix(model, lost)
    digits = options.digits or 9
    losses.note_rounding(model, model.coefficients, losses.significant(model.coefficients, digits), lost)
    if numbered := [str(line) for line in model.doodsons if _tide(line) == str(line)]:
        lost.append(f"no name identifies {listed(numbered)}: the number is written, which others may refuse")
    if model.max_degree > 999:
        lost.append("a degree above 999 does not fit the header's three columns, so other readers will miss it")

    def content(row: int, name: str) -> str:
        cos, sin = model.coefficients[row]
        fields = np.array(advance(cos, sin, -options.bias(model.doodsons[row])))
        return _file(model, model.waves[row], fields, name, digits)

    files = [f"AOD1B_{_medium(model)}_{_tide(line)}_06.asc" for line in model.doodsons]
    if len(files) == 1 and destination.path.suffix:
        with destination.text() as stream:
            stream.write(content(0, files[0]))
    else:
        with destination.folder(re.compile(r"AOD1B_.*\.asc").fullmatch) as folder:
            for row, name in enumerate(files):
                (folder / name).write_text(content(row, name), "ascii")
    return lost

"""The syntax of ICGEM .gfc files, shared by tide model sets and gravity fields."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tideformats import limits
from tideformats.arrays import Booleans, Floats, Integers, degrees_orders, packed_degree, packed_index, packed_size
from tideformats.conventions.normalisation import normalising_factors
from tideformats.errors import InputError, warn
from tideformats.text.lines import Text, uncommented
from tideformats.text.schema import Rule, Schema, harmonic_rules
from tideformats.text.table import Table, count_at, is_number, number_at, parse_rows, read_clean_table, split

_NUMERIC = ("earth_gravity_constant", "gravity_constant", "radius", "max_degree")
_WORDS = ("modelname", "product_type", "body", "format", "norm", "tide_system", "errors")
_ALIASES = dict.fromkeys(("normalization", "normalisation"), "norm") | {"tidesystem": "tide_system"}
#: How the values of the keywords begin that change the meaning of the numbers. A remark may follow them.
_VALUES = {
    "norm": re.compile(r"(?i)(fully|un|non|not)[-_]?normali[sz]ed(?![a-z])"),
    "tide_system": re.compile(r"(?i)((zero|mean)[-_]?tide|tide[-_]?free|unknown)(?![a-z])"),
    "format": re.compile(r"(?i)icgem_?[12]\.0"),
    "product_type": re.compile(r"(?i)(gravity_field|ocean_tides|topography)(?![a-z])"),
}
_SEPARATORS = re.compile(r"[\s;:=]+|,(?![0-9]+\S)|(?<=[a-z]),")
_UNNORMALISED = re.compile(r"(?i)\b(un|non|not)[-_ ]?normali[sz]ed")
_KILOMETRES = re.compile(r"(?i)[(\[]?(km|kilomet)")


def _keyword(line: str) -> tuple[str, list[str]]:
    """The first word, which a colon or an equals sign may follow, and the others."""
    key, *words = [word.strip('"') for word in _SEPARATORS.split(uncommented(line)) if word] or [""]
    if key.lower() == "tide" and words and words[0].lower() == "system":
        key, words = "tide_system", words[1:]
    return _ALIASES.get(key.lower(), key.lower()), words


def _value(key: str, words: list[str], begun: bool) -> str | None:
    """The value of a keyword, without any remark after it. None for a line of free text."""
    joined = "_".join(words)
    if key in _NUMERIC:
        unit = f" {words[1]}" if len(words) > 1 and _KILOMETRES.match(words[1]) else ""
        return words[0] + unit if begun or is_number(words[0]) or len(words) == 1 else None
    if key in _VALUES and (found := _VALUES[key].match(joined)):
        return found[0]
    return joined if key in _WORDS and (begun or len(words) <= 2 or key == "errors") else None


def _is_unnormalised(norm: str) -> bool:
    return _UNNORMALISED.match(norm) is not None


@dataclass(frozen=True)
class Header:
    text: Text
    keywords: Mapping[str, tuple[int, str]]
    free_text: Sequence[str]
    end: int

    @classmethod
    def of(cls, text: Text) -> Header:
        """Free text may use the keywords too, so the last line with a keyword and a value counts."""
        keywords: dict[str, tuple[int, str]] = {}
        free_text, begun = list[str](), False
        doubt = 0  # a line of free text that speaks of the normalisation
        for number, line in text.lines():
            key, words = _keyword(line)
            doubt = number if key == "norm" or _UNNORMALISED.search(line) else doubt
            if key.startswith("end_of_head"):
                if "norm" not in keywords and doubt:
                    warn(
                        f"{text.name}:{doubt}: this line counts as free text, and the coefficients as fully "
                        "normalised; if they are not, add the line 'norm unnormalized' just before end_of_head"
                    )
                return cls(text, keywords, free_text, number)
            if key.startswith("begin_of_head"):
                keywords, begun = {}, True
            elif words and (value := _value(key, words, begun)):
                if key == "norm" and key in keywords and _is_unnormalised(value) != _is_unnormalised(keywords[key][1]):
                    if begun:
                        raise text.error(number, f"this contradicts line {keywords[key][0]}")
                    warn(f"{text.name}:{number}: this norm is used, although line {keywords[key][0]} states another")
                keywords[key.removeprefix("earth_")] = number, value
            else:
                free_text.append(line)
        if not any(line.lower().startswith("gfc") for _, line in text.content()):
            raise text.cut_short("end_of_head is missing, so this is no whole ICGEM file")
        raise InputError(text.name, "end_of_head is missing before the rows", "Add that line after the header.")

    def word(self, key: str, default: str = "") -> str:
        return self.keywords.get(key, (0, default))[1]

    def _needed(self, key: str) -> tuple[int, str]:
        if key not in self.keywords:
            raise self.text.error(self.end, f"the header lacks {key}", "Add the keyword with its value.")
        return self.keywords[key]

    def _positive(self, key: str) -> float:
        line, field = self._needed(key)
        value = number_at(self.text, line, field.split()[0], key)
        if value < 1e4 or " " in field:
            raise self.text.error(line, f"{key} is {field}, which is not in metres and seconds")
        return value

    def constants(self) -> tuple[float, float]:
        """GM and the radius."""
        gm, radius = self._positive("gravity_constant"), self._positive("radius")
        if gm / radius / radius / radius < 1e-10:  # a body lighter than air
            line, field = self.keywords["gravity_constant"]
            raise self.text.error(line, f"gravity_constant is {field}, which is not in metres and seconds")
        return gm, radius

    def max_degree(self, limit: int) -> int:
        return count_at(self.text, *self._needed("max_degree"), "max_degree", limit)

    def normalising(self, n: Integers, m: Integers) -> Floats | float:
        norm = self.word("norm", "fully_normalized")
        if not _VALUES["norm"].fullmatch(norm):
            raise self.text.error(self.keywords["norm"][0], "norm must be fully_normalized or unnormalized")
        return normalising_factors(n, m, "unnormalised") if _is_unnormalised(norm) else 1.0


def row_fields(line: str) -> list[str]:
    """A row's key and numbers. The format lets a comment follow them."""
    fields = split(line)
    words = line.split()
    if len(words) > 5 and all(map(is_number, words[1:5])):  # The comment may hold commas and semicolons.
        fields = words if not all(map(is_number, fields[1:5])) else fields
    end = next((i for i in range(5, len(fields)) if not _is_numeric(fields[i])), len(fields))
    return fields[:end]


def _is_numeric(field: str) -> bool:
    """A number, or a damaged one, which must not pass for a comment."""
    return re.match(r"(?i)[-+]?[.,]?[0-9]|[-+]?(nan|inf|infinity)$|\*{4}", field) is not None


def columns(count: int) -> dict[str, type]:
    extra = ("sigma_C", "sigma_S", "formal_C", "formal_S")[: 0 if count < 7 else 2 if count < 9 else 4]
    return {"key": str, "n": int, "m": int} | dict.fromkeys(("C", "S", *extra), float)


@cache
def static_schema(count: int, max_degree: int) -> Schema:
    rules = [
        Rule(lambda frame: _is_gfc(frame["key"]), "the row's key is {key!r}, where only gfc can stand"),
        *harmonic_rules(max(max_degree, limits.FIELD_DEGREE)),
        Rule(
            lambda frame: frame["n"] <= max_degree,
            f"degree {{n}} exceeds the header's max_degree of {max_degree}",
        ),
    ]
    return Schema(columns(count), rules, ("n", "m"))


def _is_gfc(keys: NDArray[Any]) -> Booleans:
    found: Booleans = keys == "gfc"
    return found if found.all() else np.array([key.lower() == "gfc" for key in keys])


def static_rows(header: Header, max_degree: int) -> Table:
    """The rows of a file that has ``gfc`` rows alone."""
    text = header.text
    first, line = next(text.content(header.end + 1), (len(text) + 1, ""))
    schema = static_schema(len(row_fields(line)), max_degree)
    table = read_clean_table(text, schema.columns, first, fortran=True)
    if table is None:
        table = parse_rows(text, schema.columns, ((n, row_fields(row)) for n, row in text.content(first)))
    return schema.validate(table)


def packed(table: Table) -> Floats:
    """``[part, nm]`` of a table with n, m, C and S. S(n,0) multiplies sin 0, and is made zero."""
    n, m = table.integers("n"), table.integers("m")
    field = np.zeros((2, packed_size(int(n.max()))))
    c, s = table.floats("C", "S")
    nm = packed_index(n, m)
    field[0, nm], field[1, nm] = c, np.where(m == 0, 0.0, s)
    return field


def degree_of(field: Floats) -> int:
    return packed_degree(field.shape[-1])


def header_text(free_text: Sequence[str], keywords: Mapping[str, object], headings: str = "") -> str:
    lines = [
        *free_text,
        "begin_of_head " + "=" * 40,
        *(f"{key:<22} {value}" for key, value in keywords.items()),
    ]
    return "\n".join([*lines, "", f"key     L    M  C  S{headings}", "end_of_head " + "=" * 42, ""])


def row_template(max_degree: int, digits: int, values: int = 2) -> str:
    """Every ``gfc`` row of a triangle, to be filled with ``%``."""
    numbers = f" %{digits + 6}.{digits - 1}e" * values
    return "".join(f"gfc {n:5d} {m:4d}{numbers}\n" for n, m in np.transpose(degrees_orders(max_degree)).tolist())

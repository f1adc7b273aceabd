"""Finding the row that names a table's columns, and cutting the rows below it into fields."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from tideformats.errors import InputError, listed
from tideformats.text.frames import frame_named
from tideformats.text.headings import DATE_PATTERN, Column, columns_of, is_unit, notes_in
from tideformats.text.lines import Text, uncommented
from tideformats.text.table import delimited, is_number
from tideformats.text.time_scales import scale_named

CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{1,2}(?::[0-9.,]+)?\s*(?:[A-Za-z]{1,4}|[-+][0-9:]+)?")
RULE = re.compile(r"[-=_+|:\s,;]*[-=_]{3}[-=_+|:\s,;]*")
TOTALS = re.compile(
    r"[\s\",;|]*((?:grand |sub)?totals?|sum|summe|gesamt|mean|average|count):?(?:\"?\s*[,;|\t]|\s|$)", re.IGNORECASE
)
_DELIMITERS = ";,\t|"
_MARKS = re.compile(r"^(?:[#%!$\s]|//)*(?:(?:columns?|fields|format)\s*[:=]\s*)?", re.IGNORECASE)
_BRACKETED = re.compile(r"\([^()]{0,80}\)|\[[^\[\]]{0,80}\]")
_WORDS = re.compile(r'"[^"]*"|\S+')
_VALUE = re.compile(r"[-+.,]?[0-9]")
_NAMED_MONTH = re.compile(r"[0-9]{1,2} [A-Za-z]{3,9} [0-9]{4}")
_AFTER_CLOCK = re.compile(r"[ap]m|utc|gmt|tai|tt|gpst?", re.IGNORECASE)
_INDEX_LABELS = ("", "index", "Unnamed: 0")
_HIDDEN = {ord(mark): 0xE000 + index for index, mark in enumerate(_DELIMITERS + " ")}
_SHOWN = {hidden: mark for mark, hidden in _HIDDEN.items()}
_SEARCHED = 200  # lines
_SAMPLED = 200  # rows
_WIDEST = 2000  # columns


def _delimiter(line: str) -> str:
    """Empty for blanks."""
    return next((mark for mark in _DELIMITERS if mark in line), "")


def split_at(line: str, delimiter: str) -> list[str]:
    return delimited(line, delimiter) if delimiter else [word.strip('"') for word in _WORDS.findall(line)]


def _parted(line: str) -> tuple[str, str]:
    """A header's line without the marks before it, and the comment at its end."""
    headings, _, comment = _MARKS.sub("", line.strip(), 1).partition(" # ")
    return headings.rstrip(), comment


def _labels(line: str) -> tuple[list[str], str]:
    """The headings of a line, and their delimiter. What stands in brackets stays with its name."""
    line = _BRACKETED.sub(lambda found: found[0].translate(_HIDDEN), _parted(line)[0])
    delimiter = _delimiter(line)
    if not delimiter:
        line = re.sub(r"(?<=[^\s)\]])\s+(?=[(\[])", " ".translate(_HIDDEN), line)
    labels = [label.translate(_SHOWN) for label in split_at(line, delimiter)]
    while labels and not labels[-1]:
        labels.pop()
    return labels, delimiter


@dataclass(frozen=True)
class Header:
    text: Text
    line: int
    columns: Sequence[Column]
    #: Of the rows. Empty for blanks.
    delimiter: str
    #: The line after the header, or after its row of units.
    body: int
    #: The first rows that have a field for every column, and some from further down.
    sample: Sequence[list[str]] = ()
    #: Whether the very first row is among them.
    fits: bool = False

    def having(self, role: str) -> list[Column]:
        """The columns of a role, the best spelling first."""
        return sorted((column for column in self.columns if column.role == role), key=lambda column: column.rank)

    def has(self, *roles: str) -> bool:
        return all(map(self.having, roles))

    def best(self, role: str, among: Sequence[Column] | None = None) -> Column:
        first, *others = self.having(role) if among is None else among
        if rivals := [column.label for column in others if column.rank == first.rank]:
            raise self.error(f"several columns may be {role}: {listed([first.label, *rivals])}", "Keep one of them.")
        return first

    def values(self, column: Column) -> list[str]:
        return [row[column.place] for row in self.sample]

    def error(self, cause: str, advice: str) -> InputError:
        return self.text.error(self.line, cause, advice)

    def fields(self, line: str) -> list[str]:
        """Of a row. The words of a date are one field, with its time of day if the header has one column for both."""
        fields, count = split_at(line, self.delimiter), len(self.columns)
        while len(fields) > count and not fields[-1]:
            fields.pop()
        if len(fields) > count and not self.delimiter:
            fields = _with_whole_dates(fields)
        if (extra := len(fields) - count) > 0:
            at = 0 if count == 1 else self.date_before_clock(fields)
            if at is not None:
                fields[at : at + extra + 1] = [" ".join(fields[at : at + extra + 1])]
        return fields

    def date_before_clock(self, fields: list[str]) -> int | None:
        """The place of a date that shares its column with the time of day in the next field."""
        place = next((place for place, field in enumerate(fields[1:]) if CLOCK.fullmatch(field)), len(self.columns))
        if place >= len(self.columns):
            return None
        column, following = self.columns[place], self.columns[place + 1 : place + 2]
        has_own_clock = column.spelling == "date" and any(other.role in ("epoch", "clock") for other in following)
        return None if has_own_clock or column.role in ("x", "y", "z") else place

    def remarks(self) -> Iterator[tuple[int, str]]:
        """What else stands above the first row: a title, and comments."""
        first_row = next(self.text.content(self.body, min(len(self.text), self.body + _SEARCHED)), (self.body, ""))[0]
        yield from self.text.lines(1, self.line - 1)
        yield self.line, _parted(self.text.line(self.line))[1]
        yield from self.text.lines(self.body, first_row - 1)


def _with_whole_dates(words: list[str]) -> list[str]:
    """23 Jul 2008 is one field, and so is 12:10 AM."""
    fields: list[str] = []
    for word in words:
        if fields and _AFTER_CLOCK.fullmatch(word) and CLOCK.fullmatch(fields[-1]):
            fields[-1] += f" {word}"
        elif _NAMED_MONTH.fullmatch(date := " ".join([*fields[-2:], word])):
            fields[-2:] = [date]
        else:
            fields.append(word)
    return fields


def _is_row_of_units(fields: list[str]) -> bool:
    notes = [note for field in fields for note in notes_in(field)]
    has_values = any(_VALUE.match(field) and not re.fullmatch("1(?:e-[0-9]+)?", field) for field in fields)
    telling = (
        is_unit(note) or scale_named(note) or frame_named(note) or DATE_PATTERN.fullmatch(note) for note in notes
    )
    return not has_values and (any(telling) or ("-" in fields and not notes))


def _with_units(header: Header) -> Header:
    """The row below the header may hold units, even behind a #."""
    text, count = header.text, len(header.columns)
    below = text.lines(header.body, min(len(text), header.body + 3))
    number, line = next(((n, line) for n, line in below if line.strip() and not RULE.fullmatch(line)), (0, ""))
    fields = split_at(_MARKS.sub("", line.strip(" "), 1) if not uncommented(line) else line, header.delimiter)
    if header.delimiter and (uncommented(line) or len(fields) > 1):
        fields += [""] * (count - len(fields))
    if len(fields) < count or any(fields[count:]) or not _is_row_of_units(fields[:count]):
        return header
    other_words = sum(bool(notes_in(field)) and not is_unit(field.strip("()[]")) for field in fields)
    if not uncommented(line) and other_words > 1:
        return header  # a comment that happens to have as many words
    pairs = zip(header.columns, fields, strict=False)
    columns = [replace(column, notes=column.notes + notes_in(field)) for column, field in pairs]
    return replace(header, columns=columns, body=number + 1)


def _rows_below(header: Header) -> Iterator[str]:
    """The first, and then a few that are spread over the rest."""
    text, near = header.text, min(len(header.text), header.body + 10 * _SAMPLED)
    first = list(itertools.islice(text.content(header.body, near), _SAMPLED))
    after = first[-1][0] + 1 if first else near + 1
    spread = (uncommented(text.line(number)) for number in range(after, len(text), len(text) // 50 + 1))
    lines = itertools.chain((line for _, line in first), spread)
    return (line for line in lines if line and not RULE.fullmatch(line))


def _completed(header: Header) -> Header:
    """With what the lines below it show."""
    header = _with_units(header)
    first = next(_rows_below(header), "")
    if len(header.fields(first)) != len(header.columns):
        line = _parted(header.text.line(header.line))[0]
        for other in (  # A header may be set off in another way than its rows, and have blanks within its names.
            replace(header, delimiter=_delimiter(first)),
            replace(header, delimiter=""),
            replace(header, columns=columns_of(re.split(r"\s{2,}", line))),
        ):
            if len(other.fields(first)) == len(other.columns) > 1:
                header = other
                break
    rows = [header.fields(line) for line in _rows_below(header) if header.has("name") or not TOTALS.match(line)]
    sample = [row for row in rows if len(row) == len(header.columns) and any(map(_VALUE.search, row))]
    return replace(header, sample=sample, fits=bool(sample) and sample[0] is rows[0])


def _candidates(text: Text) -> Iterator[Header]:
    for number, line in text.lines(1, min(len(text), _SEARCHED)):
        labels, delimiter = _labels(line) if len(line) < 30 * _WIDEST else ([], "")
        values = sum(_VALUE.match(label) is not None for label in labels)
        if labels and len(labels) <= _WIDEST and 2 * values < len(labels) + (values == 0):
            yield _with_named_index(Header(text, number, columns_of(labels), delimiter, number + 1))


def _with_named_index(header: Header) -> Header:
    """pandas writes its index first, under no name. It counts where no other column holds the epochs or the names."""
    index, *others = header.columns
    if index.label not in _INDEX_LABELS or header.body > len(header.text):
        return header
    value = next(iter(split_at(header.text.line(header.body), header.delimiter)), "")
    role = "epoch" if re.match("[0-9]{4}-[0-9]{2}-", value) else "name" if value[:1].isalpha() else None
    if role is None or header.has(role):
        return header
    return replace(header, columns=[replace(index, role=role, label=index.label or "the first column"), *others])


def locate(text: Text, suffices: Callable[[Header], bool]) -> Header | None:
    """The line that has the columns which a reader needs. It may stand behind a #, and below a title."""
    first = None
    for candidate in itertools.islice(filter(suffices, _candidates(text)), 10):
        header = _completed(candidate)
        if suffices(header) and header.fits:
            return header
        if suffices(header) and (first is None or (header.sample and not first.sample)):
            first = header
    return first


def _first_row(text: Text) -> int:
    return next((number for number, line in text.content(1, min(len(text), _SEARCHED)) if _is_row(line)), 0)


def any_headers(text: Text) -> list[Header]:
    """The lines just above the rows that have a name for each field, whatever the names are."""
    first_row = _first_row(text)
    above = [header for header in _candidates(text) if header.line < first_row or not first_row]
    return [header for header in map(_completed, above[-5:]) if header.fits]


def lacking(text: Text, wanted: Sequence[str], is_there: Callable[[Header, str], bool]) -> InputError:
    """The error for a table without a header that will do. It names what is missing from the one that it has."""
    headers = any_headers(text)
    if not headers:
        line = _first_row(text) or next(text.content(), (1, ""))[0]
        return text.error(line, f"no header row names the columns {','.join(wanted)}", "Add one above the data.")
    header = max(headers, key=lambda header: sum(is_there(header, name) for name in wanted))
    missing = [name for name in wanted if not is_there(header, name)]
    cause = f"the header has no column for {listed(missing)}: it has {listed([c.label for c in header.columns])}"
    return header.error(cause, f"Name the columns {','.join(wanted)}, or add what is missing.")


def _is_row(line: str) -> bool:
    fields = split_at(line, _delimiter(line))
    return 2 * sum(_VALUE.match(field) is not None for field in fields) > len(fields)


def check_nothing_above(header: Header) -> None:
    for number, line in header.text.content(1, header.line - 1):
        fields = header.fields(line)
        if len(fields) == len(header.columns) > 1 and sum(map(is_number, fields)) >= len(fields) - 1:
            raise header.text.error(number, "this row stands above the header", "Move the header to the top.")

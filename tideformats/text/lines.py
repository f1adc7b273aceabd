"""Bytes as people save them, turned into numbered lines."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator

import numpy as np

from tideformats import limits
from tideformats.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), "-"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\ufeff\u200b"), ""),
}
_FETCH = "Fetch or copy the file again."
#: What a spreadsheet leaves in a cell that it cannot compute or show begins with a # too, and is no comment.
_HASH = r"#(?!N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|##+[,;\t][-0-9])"
_COMMENT = re.compile(rf"""^["']?(?:{_HASH}|%|!|//|\$\$)|(?<=[\s;,])(?:{_HASH}|!|//|\$\$|%)""")


def wide_encoding(raw: bytes) -> str | None:
    """The wide encoding that a byte-order mark, or a NUL in every other byte, shows."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[0:400:2], raw[1:400:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def to_utf8(raw: bytes, name: str, *, partial: bool = False) -> bytes:
    """UTF-8 with plain newlines, minus signs and blanks. ``partial`` is for the start of a file."""
    encoding = wide_encoding(raw)
    if encoding or not raw.isascii():
        try:
            text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(raw, final=not partial)
        except UnicodeError as error:
            if encoding:
                raise InputError(name, f"the file is cut short, or is not valid {encoding}") from error
            # Only labels and comments can hold such letters, so the choice of code page moves no number.
            text = raw.decode("cp1252", errors="replace")
        raw = text.translate(_LOOKALIKES).encode()
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return raw.rstrip(b"\x1a")


def uncommented(line: str) -> str:
    """The line without its comment and outer blanks. A spreadsheet's empty row becomes empty."""
    line = line.strip()
    found = _COMMENT.search(line)
    line = line[: found.start()].rstrip() if found else line
    return line if line.strip(';,"\t ') else ""


class Text:
    """The lines of a text file, numbered from 1."""

    def __init__(self, raw: bytes, name: str, *, partial: bool = False) -> None:
        self.name = name
        data = to_utf8(raw, name, partial=partial)
        if b"\0" in data:
            raise InputError(
                name,
                "the file holds binary data, not text",
                "If it should be text, it is damaged: fetch it again.",
                data.count(b"\n", 0, data.index(b"\0")) + 1,
            )
        self.ends_with_newline = data.endswith(b"\n")
        self.data = data if self.ends_with_newline or not data else data + b"\n"
        if len(data) > limits.TEXT_LINES and data.count(b"\n") > limits.TEXT_LINES:
            raise InputError(name, f"the file exceeds the limit of {limits.TEXT_LINES:,} lines")
        codes, step = np.frombuffer(self.data, np.uint8), 1 << 22
        ends = [np.flatnonzero(codes[i : i + step] == 10) + (i + 1) for i in range(0, codes.size, step)]
        self._starts = np.concatenate([[0], *ends])
        long = np.flatnonzero(np.diff(self._starts) > limits.LINE_LENGTH)
        if long.size:
            cause = f"the line exceeds the limit of {limits.LINE_LENGTH:,} characters"
            raise InputError(name, cause, "This is no table: check the file.", int(long[0]) + 1)

    def __len__(self) -> int:
        return self._starts.size - 1

    def span(self, first: int, last: int) -> bytes:
        return self.data[self._starts[first - 1] : self._starts[last]]

    def line(self, number: int) -> str:
        return self.span(number, number)[:-1].decode()

    def lines(self, first: int = 1, last: int | None = None) -> Iterator[tuple[int, str]]:
        """Numbers and lines, as they stand."""
        last = len(self) if last is None else last
        for start in range(first, last + 1, 256):
            chunk = self.span(start, min(start + 255, last))[:-1].decode()
            yield from enumerate(chunk.split("\n"), start)

    def content(self, first: int = 1, last: int | None = None) -> Iterator[tuple[int, str]]:
        """Numbers and lines, without comments and blank lines."""
        for number, line in self.lines(first, last):
            if line := uncommented(line):
                yield number, line

    def error(self, number: int, cause: str, advice: str = "Correct or remove the line.") -> InputError:
        if not len(self):
            return InputError(self.name, "the file is empty", _FETCH)
        return InputError(self.name, cause, advice, int(number), self.line(number))

    def ends_within(self, number: int) -> bool:
        """Whether this is the last line and lacks its newline, as where a file was cut."""
        return number == len(self) and not self.ends_with_newline

    def cut_short(self, cause: str) -> InputError:
        return self.error(len(self), f"the file is cut short: {cause}", _FETCH)

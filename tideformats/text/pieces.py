"""A long text file in pieces of whole lines, so that memory does not grow with its length."""

from __future__ import annotations

from collections.abc import Iterator

from tideformats import limits
from tideformats.errors import InputError
from tideformats.text.lines import Text, wide_encoding
from tideformats.text.source import Source

PIECE = 1 << 21  # bytes


class Piece(Text):
    """Lines that keep the numbers which they have in the file. Its length is the number of its last line."""

    def __init__(self, raw: bytes, name: str, before: int) -> None:
        try:
            super().__init__(raw, name)
        except InputError as error:
            raise InputError(name, error.cause, error.advice, error.line and error.line + before) from None
        self.first = before + 1

    def __len__(self) -> int:
        return super().__len__() + self.first - 1

    def span(self, first: int, last: int) -> bytes:
        return super().span(first - self.first + 1, last - self.first + 1)


def pieces(source: Source) -> Iterator[Piece]:
    """The last is never so short that a cut in its last row could not be told."""
    if source.is_folder or wide_encoding(source.start) or b"\n" not in source.start:
        yield Piece(source.read(), source.name, 0)
        return
    before, held = 0, b""
    for block in source.blocks(PIECE):
        end = held.rfind(b"\n") + 1
        if len(block) == PIECE and (end or len(held) > limits.LINE_LENGTH):
            piece = Piece(held[: end or None], source.name, before)
            before, held = len(piece), held[end:] if end else b""
            yield piece
        held += block
    yield Piece(held, source.name, before)


def check_size(source: Source) -> None:
    """Refuse a file beyond the limits before any time is spent on its rows."""
    if not source.is_folder and sum(block.count(b"\n") for block in source.blocks(PIECE)) > limits.TEXT_LINES:
        raise InputError(source.name, f"the file exceeds the limit of {limits.TEXT_LINES:,} lines")

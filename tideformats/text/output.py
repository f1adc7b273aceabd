"""Atomic output: a file or a folder appears whole, or not at all."""

from __future__ import annotations

import gzip
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from tideformats.errors import TideError, listed, printable


def safe_label(name: str, fallback: str = "model") -> str:
    """A name as one ASCII word that can stand in a header or a file name."""
    return re.sub(r"[^A-Za-z0-9+-]+", "_", name).strip("_-+")[:60] or fallback


def safe_line(text: str) -> str:
    """Free text as one ASCII line that no reader of a header can take for a keyword or a unit."""
    line = printable(text, 4000).encode("ascii", "replace").decode()
    return re.sub(r"(?i)(end|begin)[ _]of[ _]head", r"\1-of-head", line)


class Destination:
    """A file or folder to write, which appears whole or not at all. A format's ``write`` is given one.

    Args:
        path: Where to write. A name that ends in .gz is compressed.
        force: Whether to replace what is there already.

    Examples:
        >>> with Destination("note.txt").text() as stream:
        ...     print("whole", file=stream)
        >>> Path("note.txt").read_text()
        'whole\\n'
    """

    def __init__(self, path: str | os.PathLike[str], force: bool = False) -> None:
        self.path, self.force = Path(path), force
        self._check()

    def _check(self) -> None:
        empty_folder = self.path.is_dir() and not any(self.path.iterdir())
        if os.path.lexists(self.path) and not (self.force or empty_folder):
            raise TideError(f"{self.path} exists already\n  Choose another name, or give --force to replace it.")

    @contextmanager
    def _staging(self) -> Iterator[tuple[Path, Path]]:
        """The real target, and a hidden folder beside it that is removed whatever happens."""
        target = self.path.resolve()
        if target.exists() and not (target.is_file() or target.is_dir()):
            raise TideError(f"{self.path} is a device or a pipe, not a file\n  Give the name of a file.")
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(".partial", ".tideformats-", target.parent) as staging:
                yield target, Path(staging)
        except OSError as error:
            raise TideError(
                f"{self.path}: cannot be written: {error.strerror or error}\n  Nothing was changed."
            ) from error

    @contextmanager
    def file(self) -> Iterator[Path]:
        """A path to write to, which takes the destination's name once the block has ended well."""
        if self.path.is_dir():
            raise TideError(f"{self.path} is a folder\n  Give the name of a file.")
        with self._staging() as (target, staging):
            draft = staging / "draft"
            yield draft
            if target.suffix == ".gz":
                with draft.open("rb") as plain, gzip.open(staging / "zipped", "wb", 6) as zipped:
                    shutil.copyfileobj(plain, zipped)
                draft = staging / "zipped"
            _flush(draft)
            self._check()
            draft.replace(target)

    @contextmanager
    def text(self) -> Iterator[TextIO]:
        with self.file() as draft, draft.open("w", encoding="utf-8", newline="\n") as stream:
            yield stream

    @contextmanager
    def folder(self, owns: Callable[[str], object]) -> Iterator[Path]:
        """A folder to fill. It replaces an old one only if ``owns`` accepts every name in that."""
        if self.path.is_file():
            raise TideError(f"{self.path} is a file, but this is written as a folder\n  Choose another name.")
        with self._staging() as (target, staging):
            present = sorted(target.rglob("*")) if target.exists() else []
            if foreign := [entry.name for entry in present if not owns(entry.name)]:
                raise TideError(
                    f"{self.path} holds other files ({listed(foreign, 3)}), which --force does not delete\n"
                    "  Name a new folder."
                )
            draft, old = staging / "draft", staging / "old"
            draft.mkdir()
            yield draft
            for file in filter(Path.is_file, draft.rglob("*")):
                _flush(file)
            self._check()
            try:
                if target.exists():
                    target.rename(old)
                draft.rename(target)
            finally:
                if old.exists() and not target.exists():
                    old.rename(target)


def _flush(file: Path) -> None:
    with file.open("r+b") as stream:
        os.fsync(stream.fileno())


def name_from_file(file_name: str) -> str:
    return safe_label(re.sub(r"\.[A-Za-z]+$", "", file_name))

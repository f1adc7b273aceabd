"""A file, a folder or an archive that a model is read from."""

from __future__ import annotations

import gzip
import io
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import IO, cast

from tideformats import limits
from tideformats.errors import InputError
from tideformats.text.lines import Text

PathLike = str | os.PathLike[str]

_HEAD = 1 << 16
_KEPT_AT_ONCE = 1 << 26
_OTHER_PACKERS = {
    b"\x1f\x9d": ("Unix compress (.Z)", "gzip -d"),
    b"BZh[1-9]1AY&SY": ("bzip2", "bzip2 -d"),
    b"\xfd7zXZ": ("xz", "xz -d"),
}
_HTML = re.compile(rb"\s*(<\?xml[^>]*>\s*)?(<!--.{0,500}?-->\s*)?<(!doctype\s+html|html|head|body)", re.I | re.S)


class Source:
    """The input that a format's ``sniff`` and ``read`` are given: a file, a folder or an archive.

    gzip is undone, and a zip or tar archive counts as a folder. Make one with ``Source.of(path)`` or
    ``Source.of_bytes(raw, name)``. Then ``start`` holds the first bytes and ``head`` the first lines, which is enough
    to recognise a format. ``read()`` gives all bytes, ``text()`` all lines, and ``members`` the files of a folder.

    Args:
        name: What error messages call it.
        opener: Opens the bytes anew at each call.
        path: Where it lies, if on a disk.

    >>> import gzip
    >>> source = Source.of_bytes(gzip.compress(b"# my model\\nM2 0.25\\n"), "mine.txt.gz")
    >>> source.file_name, source.head.line(1)
    ('mine.txt', '# my model')
    >>> list(source.text().content())  # numbered lines, without comments
    [(2, 'M2 0.25')]
    """

    def __init__(self, name: str, opener: Callable[[], IO[bytes]], path: Path | None = None) -> None:
        self.name, self.path, self._opener = name, path, opener

    @classmethod
    def of(cls, path: PathLike) -> Source:
        place = Path(path)
        if not place.exists():
            raise InputError(str(path), "no such file or folder", "Check the path.")
        if place.is_file() or place.is_dir():
            return cls(str(path), lambda: place.open("rb"), place)
        with place.open("rb") as pipe:  # which can be read only once
            raw = pipe.read(limits.UNPACKED_BYTES + 1)
        return cls.of_bytes(raw, str(path))

    @classmethod
    def of_bytes(cls, raw: bytes, name: str) -> Source:
        return cls(name, lambda: io.BytesIO(raw))

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).name.removesuffix(".gz")

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        again = "Fetch or copy the file again."
        try:
            with self._opener() as stream:
                zipped = stream.read(2) == b"\x1f\x8b"
                stream.seek(0)
                yield cast(IO[bytes], gzip.GzipFile(fileobj=stream)) if zipped else stream
        except EOFError as error:
            raise InputError(self.name, "the compressed file is cut short", again) from error
        except (gzip.BadGzipFile, zlib.error, LZMAError, zipfile.BadZipFile, tarfile.TarError) as error:
            raise InputError(self.name, f"the archive is damaged or cut short ({error})", again) from error
        except OSError as error:
            raise InputError(self.name, f"cannot be read: {error.strerror or error}") from error

    def _too_large(self) -> InputError:
        cause = f"the content exceeds the limit of {limits.UNPACKED_BYTES / 2**30:g} GiB unpacked"
        return InputError(self.name, cause, "No tide model is that large: check the file.")

    @cached_property
    def start(self) -> bytes:
        """The first bytes. What a failed download leaves in a file's place is named here."""
        if self.path and self.path.is_dir():
            return b""
        with self._open() as stream:
            start = stream.read(_HEAD)
        bare = start.removeprefix(b"\xef\xbb\xbf")
        if not bare.strip() and len(start) < _HEAD:
            raise InputError(self.name, "the file is empty", "Fetch or copy the file again.")
        if bare.startswith(b"version https://git-lfs"):
            raise InputError(self.name, "this is a Git LFS pointer, not the file", "Run: git lfs pull")
        for mark, (kind, command) in _OTHER_PACKERS.items():
            if re.match(mark, start):
                raise InputError(self.name, f"the file is packed with {kind}", f"Unpack it first, with: {command}")
        if _HTML.match(bare):
            advice = "A download has probably saved an error or login page: fetch the raw file."
            raise InputError(self.name, "this is an HTML page, not a data file", advice)
        return start

    @cached_property
    def head(self) -> Text:
        """The first whole lines, for recognising a format. Empty for a folder or a binary file."""
        try:
            text = Text(self.start, self.name, partial=True)
        except InputError as error:
            if error.line is None:
                raise
            return Text(b"", self.name)
        whole = len(self.start) < _HEAD or len(text) < 2
        return text if whole else Text(text.span(1, len(text) - 1), self.name)

    def read(self) -> bytes:
        if self.is_folder:
            raise InputError(self.name, "this is a folder or an archive, where one file is needed")
        with self._open() as stream:
            chunks = list(self._chunks(stream, _KEPT_AT_ONCE))
            size = sum(map(len, chunks))
            if size > _KEPT_AT_ONCE:  # Measure the rest without keeping it.
                size += sum(map(len, self._chunks(stream, limits.UNPACKED_BYTES - size)))
                if size > limits.UNPACKED_BYTES:
                    raise self._too_large()
                chunks.clear()
                stream.seek(0)
                return stream.read(size)
            return b"".join(chunks)

    @staticmethod
    def _chunks(stream: IO[bytes], most: int) -> Iterator[bytes]:
        """Pieces of a stream, until it ends or has given more than ``most`` bytes."""
        while most >= 0 and (chunk := stream.read(1 << 22)):
            most -= len(chunk)
            yield chunk

    def blocks(self, size: int) -> Iterator[bytes]:
        """The content, a block at a time."""
        total = 0
        with self._open() as stream:
            while block := stream.read(size):
                total += len(block)
                if total > limits.UNPACKED_BYTES:
                    raise self._too_large()
                yield block

    def text(self) -> Text:
        return Text(self.read(), self.name)

    @property
    def is_folder(self) -> bool:
        start = self.start
        return not start or start.startswith(b"PK\x03\x04") or start[257:262] == b"ustar"

    @property
    def is_gzipped(self) -> bool:
        with self._opener() as stream:
            return stream.read(2) == b"\x1f\x8b"

    @property
    def is_text(self) -> bool:
        """For passing over the other files that a folder may hold."""
        try:
            return len(self.head) > 0
        except InputError:
            return False

    @cached_property
    def members(self) -> dict[str, Source]:
        """The files of a folder, or of an archive with their paths. None lies outside it."""
        if self.path and self.path.is_dir():
            found = {
                entry.name: Source(str(entry), partial(_open_inside, entry, self.path), entry)
                for entry in sorted(self.path.iterdir())
                if entry.is_file()
            }
        else:
            found = dict(self._unpack())
        return {name: file for name, file in found.items() if not PurePosixPath(name).name.startswith(".")}

    def _unpack(self) -> Iterator[tuple[str, Source]]:
        """Members go to memory, never to disk, after the declared sizes have been checked."""
        with self._open() as stream:
            if self.start.startswith(b"PK"):
                try:
                    with zipfile.ZipFile(stream) as archive:
                        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
                        self._check_totals(len(entries), sum(entry.file_size for entry in entries))
                        for entry in entries:
                            with archive.open(entry) as member:
                                yield self._member(entry.filename, member.read(entry.file_size))
                except (RuntimeError, UnicodeError, OverflowError) as error:  # encrypted, or exotic
                    raise zipfile.BadZipFile(error) from error
                return
            with tarfile.open(fileobj=_Bounded(stream, self._too_large()), mode="r:") as tar:
                files = []
                for count, info in enumerate(tar, 1):
                    if not (info.isfile() or info.isdir()):
                        raise InputError(self.name, f"member {info.name!r} is a link or a device, not a file")
                    files += [info] if info.isfile() else []
                    self._check_totals(count, info.offset_data + info.size)
                self._check_totals(len(files), sum(info.size for info in files))
                for info in files:
                    yield self._member(info.name, cast(IO[bytes], tar.extractfile(info)).read())

    def _check_totals(self, count: int, size: int) -> None:
        if size > limits.UNPACKED_BYTES:
            raise self._too_large()
        if count > limits.ARCHIVE_MEMBERS:
            raise InputError(self.name, f"the archive exceeds the limit of {limits.ARCHIVE_MEMBERS:,} files")

    def _member(self, name: str, raw: bytes) -> tuple[str, Source]:
        if not name:
            raise InputError(self.name, "the archive is damaged: a member has no name", "Pack it again.")
        if leaves_folder(name):
            raise InputError(self.name, f"member {name!r} points outside the archive", "Pack it again.")
        name = str(PurePosixPath(name.replace("\\", "/")))
        return name, Source.of_bytes(raw, f"{self.name}/{name}")


class _Bounded(io.RawIOBase):
    """A stream that refuses one huge read, such as a forged tar header asks for."""

    def __init__(self, stream: IO[bytes], refusal: InputError) -> None:
        self._stream, self._refusal = stream, refusal

    def read(self, size: int = -1) -> bytes:
        if not 0 <= size <= limits.UNPACKED_BYTES:
            raise self._refusal
        return self._stream.read(size)

    def seek(self, offset: int, whence: int = 0) -> int:
        if not 0 <= offset <= 2 * limits.UNPACKED_BYTES:
            raise self._refusal
        return self._stream.seek(offset, whence)

    def tell(self) -> int:
        return self._stream.tell()


def leaves_folder(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/"))
    return path.is_absolute() or ".." in path.parts or bool(re.match("[A-Za-z]:", name))


def _open_inside(file: Path, folder: Path) -> IO[bytes]:
    if not file.resolve().is_relative_to(folder.resolve()):
        raise InputError(str(file), "this link points outside its folder", "Copy the file into the folder.")
    return file.open("rb")

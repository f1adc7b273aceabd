"""Taking a model's files out of the archive that it is published in."""

from __future__ import annotations

import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path, PurePosixPath
from typing import IO

from tideformats.errors import InputError
from tideformats.text.source import Source

_MOST_BYTES = 20 << 30  # of one archive's members: ten times the largest published model


def _members(archive: Path) -> Iterator[tuple[str, int, IO[bytes]]]:
    """The name, size and content of each plain file."""
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                if not entry.is_dir():
                    with zipped.open(entry) as content:
                        yield entry.filename, entry.file_size, content
        return
    with tarfile.open(archive) as tarred:
        for member in tarred:
            if member.isfile() and (stream := tarred.extractfile(member)):
                yield member.name, member.size, stream


def unpack(archive: Path, patterns: Sequence[str], folder: Path) -> None:
    """Each member that fits a pattern, under its bare name: so none can land outside the folder."""
    if not Source.of(archive).is_folder:  # Its own errors name a web page in the archive's place.
        raise InputError(str(archive), "this is no zip or tar archive")
    unpacked = 0
    try:
        for name, size, content in _members(archive):
            path = PurePosixPath("/", name.replace("\\", "/"))
            if path.name.startswith(".") or not any(fnmatch(str(path), pattern) for pattern in patterns):
                continue
            unpacked += size
            if unpacked > _MOST_BYTES:
                raise InputError(str(archive), f"its members exceed the limit of {_MOST_BYTES >> 30} GiB")
            target = folder / path.name
            if target.exists():
                raise InputError(str(archive), f"it holds {path.name} twice")
            with target.open("wb") as file:
                shutil.copyfileobj(content, file)
            if target.suffix == ".zip":
                unpack(target, [pattern for pattern in patterns if not pattern.endswith(".zip")], folder)
                target.unlink()
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError) as error:
        raise InputError(str(archive), f"the archive is damaged or cut short ({error})") from error
    if not unpacked:
        raise InputError(str(archive), f"it holds no file like {' or '.join(patterns)}")

"""Downloading a published model into a cache. Nothing else in the packages uses the network."""

from __future__ import annotations

import ftplib
import hashlib
import os
import re
import shutil
from collections.abc import Callable
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from urllib.parse import quote

from tideformats.conventions.response import leading_heights
from tideformats.errors import InputError, TideError, listed, printable, quiet, warn
from tideformats.formats.grids.cotidal import read_grids
from tideformats.formats.tide_models.files import read
from tideformats.model.names import describe, resolve
from tideformats.published.listing import Download, Published, published
from tideformats.published.unpacking import unpack
from tideformats.text.output import Destination
from tideformats.text.source import PathLike, Source

_TIMEOUT = 30  # seconds without an answer
_PLAIN_NAME = re.compile(r"\w[\w.+-]*", re.ASCII)
_PLAUSIBLE = (1e-3, 0.1)  # metres of water in the largest term of degree 2: 5 mm for air tides, 3 cm for M2


class _Unreachable(TideError):
    """A download failed."""


def cache_folder(cache: PathLike | None = None) -> Path:
    import pooch

    return Path(cache or os.environ.get("TIDEFORMATS_CACHE") or pooch.os_cache("tideformats")).expanduser().absolute()


def _by_hand(model: Published, download: Download, folder: Path) -> str:
    files = listed(list(download.files), 12) + (", and the files that the list names," if download.listed_in else "")
    return (
        f"Download {files} by hand from {download.address}/\n"
        f"  into {folder}, and run this again. If the address has moved, see {model.page}"
    )


def _get(name: str, address: str, folder: Path, force: bool, announce: Callable[[str], None]) -> Path:
    """A file that is in the folder already, from an earlier run or by hand, is downloaded again only by force."""
    import pooch

    for present in (folder / name, folder / name.removesuffix(".gz")):
        if present.is_file() and not force:
            return present
    url = f"{address.rstrip('/')}/{quote(name)}"
    announce(url)
    downloader = (pooch.FTPDownloader if url.startswith("ftp:") else pooch.HTTPDownloader)(timeout=_TIMEOUT)
    with Destination(folder / "download.part", force=True).file() as draft:
        try:
            downloader(url, str(draft), None)
        except (OSError, EOFError, ValueError, ftplib.Error) as error:  # The errors of requests are OSErrors.
            raise _Unreachable(f"{url} could not be downloaded ({_reason(error)})") from error
    return (folder / "download.part").replace(folder / name)


def _reason(error: Exception) -> str:
    if (status := getattr(getattr(error, "response", None), "status_code", None)) is not None:
        return f"the server answered {status}"
    return "no connection" if "Connect" in type(error).__name__ else printable(str(error), 120)


def _gather(download: Download, get: Callable[[str], Path]) -> list[Path]:
    files = {name: get(name) for name in download.files}
    if download.listed_in:
        text = Source.of(files[download.listed_in]).text()
        for number, line in text.content():
            if not all(map(_PLAIN_NAME.fullmatch, line.split())):
                raise text.error(number, "this is no list of plain file names")
            files |= {name: get(name) for name in line.split()}
    return list(files.values())


def _checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _model_path(download: Download, folder: Path) -> Path:
    return folder / download.files[0] if len(download.files) == 1 and not download.members else folder


def _check_content(download: Download, folder: Path) -> None:
    """Everything must be readable, hold the expected waves, and be of a tide's size."""
    with quiet():  # The warnings are given when the model is used.
        if download.grids:
            held = [grid.wave for grid in read_grids(sorted(folder.iterdir()))]
        else:
            model = read(_model_path(download, folder))
            held, largest = model.doodsons, max(map(abs, leading_heights(model).values()), default=0.0)
            if not _PLAUSIBLE[0] < largest < _PLAUSIBLE[1]:
                cause = f"its largest term of degree 2 is {largest:.2g} m of water, which no tide model has"
                raise InputError(download.files[0], cause)
    if missing := [describe(resolve(wave)) for wave in download.waves if resolve(wave) not in held]:
        raise InputError(download.files[0], f"it lacks {listed(missing)}")


def _install(download: Download, files: list[Path], destination: Destination) -> None:
    patterns = [pattern.rpartition("/")[2] for pattern in download.members] or [file.name for file in files]
    with destination.folder(lambda name: any(fnmatch(name, pattern) for pattern in patterns)) as draft:
        for file in files:
            if download.members:
                unpack(file, download.members, draft)
            else:
                shutil.copyfile(file, draft / file.name)
        _check_content(download, draft)


def fetch(
    name: str,
    *,
    cache: PathLike | None = None,
    mirror: str | None = None,
    force: bool = False,
    announce: Callable[[str], None] = lambda _: None,
) -> Path:
    """Download a published model once, check it by its content, and return where it is.

    Args:
        name: One of those that ``tideformats models`` lists, such as FES2004.
        cache: The folder to keep models in. Left out, $TIDEFORMATS_CACHE or the user's cache folder.
        mirror: The address of another folder that holds the publisher's files.
        force: Whether to download again what the cache holds.
        announce: Called with each address before it is asked.

    Returns:
        The model's file or folder, for ``read``; or the folder of its grids, for ``read_grids``.

    Examples:
        A model that needs a login is not downloaded. The error says how to get it:

        >>> try:
        ...     fetch("FES2022")
        ... except TideError as error:
        ...     print(str(error).splitlines()[0])
        FES2022 must be downloaded by hand
    """
    model = published(name)
    if (download := model.download) is None:
        steps = (model.by_hand, f"See {model.page}", f"Then run: {model.conversion('FOLDER')}")
        raise TideError("\n  ".join([f"{model.name} must be downloaded by hand", *steps]))
    root = cache_folder(cache)
    # The two parts of TiME22 come in one archive, and share it.
    home, downloads = root / model.name, root / "downloads" / model.name.partition("-")[0]
    checked = root / f".{model.name}.checked"
    if checked.exists() and _model_path(download, home).exists() and not force:
        return _model_path(download, home)
    destination = Destination(home, force or checked.exists())
    try:
        downloads.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TideError(f"{root}: cannot be written: {error.strerror}\n  Name another folder with --cache.") from error
    get = partial(_get, address=mirror or download.address, folder=downloads, force=force, announce=announce)
    try:
        files = _gather(download, get)
        _install(download, files, destination)
    except _Unreachable as error:
        raise TideError(f"{error}\n  {_by_hand(model, download, downloads)}") from error
    except InputError as error:
        raise TideError(
            f"what is in {downloads} is not {model.name}: {Path(error.source).name}: {error.cause}\n"
            f"  Give --force to download it again, or see {model.page}"
        ) from error
    checked.touch()
    if download.sha256 and _checksum(files[0]) != download.sha256:
        warn(f"{files[0].name} is a tide model, but its checksum is not the one that we know: run validate on it")
    return _model_path(download, home)

"""Opening and saving NetCDF files, from any thread and with our own errors.

The C libraries under netCDF4 and h5py crash when two threads call them at once, even on different files.
So every call to either is made under ``LOCK``. Hold it for the call alone, never across a ``yield`` or
while waiting for another thread.
"""

from __future__ import annotations

import inspect
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from tideformats.errors import InputError, TideError
from tideformats.text.output import Destination
from tideformats.text.source import Source

if TYPE_CHECKING:
    import netCDF4
    import xarray as xr

LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):  # A child must not inherit the lock from a thread that it does not have.
    os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)

_HDF5 = b"\x89HDF\r\n"
_LIBRARY_ERRORS = (OSError, RuntimeError, AttributeError, UnicodeError)


def is_netcdf(source: Source) -> bool:
    return source.start.startswith((_HDF5, b"CDF\x01", b"CDF\x02", b"CDF\x05"))


def _is_locked(path: Path) -> bool:
    """Whether a writer holds the lock that HDF5 takes on a file."""
    try:
        import fcntl

        with path.open("rb") as stream:
            fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    except (ImportError, OSError):  # This system has no such locks.
        pass
    return False


def _unreadable(source: Source, error: Exception) -> InputError:
    """The library says "HDF error" of every fault, so we look for the cause ourselves."""
    if source.path and _is_locked(source.path):
        cause = "the file is locked: a program has it open for writing"
        return InputError(source.name, cause, "Wait until that program has closed it.")
    start = source.start.ljust(12, b"\0")
    superblock_version, open_for_writing = start[8], start[11] & 1
    if start.startswith(_HDF5) and superblock_version >= 2 and open_for_writing:
        cause = "the file is unfinished: the program that writes it is still at work, or was stopped"
        return InputError(source.name, cause, "Wait for that program, or run it again.")
    reason = error.strerror if isinstance(error, OSError) and error.strerror else error
    cause = f"the NetCDF file is damaged or cut short ({reason})"
    return InputError(source.name, cause, "Fetch or copy the file again.")


#: The open files, each with its number of readers.
_OPEN: dict[object, tuple[netCDF4.Dataset, int]] = {}


def _join(source: Source) -> tuple[object, netCDF4.Dataset]:
    """Readers of one file share a handle: HDF5 crashes on text variables once one of two handles is closed."""
    content = None if source.path and not source.is_gzipped else source.read()
    with LOCK:
        import netCDF4

        if source.path and content is None:
            status = source.path.stat()
            key: object = (source.path.resolve(), status.st_ino, status.st_mtime_ns)
            file, readers = _OPEN.get(key) or (netCDF4.Dataset(source.path.resolve()), 0)
        else:
            key, file, readers = object(), netCDF4.Dataset("memory", memory=content), 0
        _OPEN[key] = file, readers + 1
    return key, file


def _leave(key: object) -> None:
    with LOCK:
        file, readers = _OPEN.pop(key)
        if readers > 1:
            _OPEN[key] = file, readers - 1
        else:
            file.close()


@contextmanager
def _file(source: Source) -> Iterator[netCDF4.Dataset]:
    if not is_netcdf(source):
        raise InputError(source.name, "this is not a NetCDF file", "Check the path and the format.")
    try:
        key, file = _join(source)
    except _LIBRARY_ERRORS as error:
        raise _unreadable(source, error) from error
    try:
        yield file
    except _LIBRARY_ERRORS as error:
        if not isinstance(error, UnicodeDecodeError) and "NetCDF: " not in str(error):
            raise  # It comes from the caller's own work.
        raise _unreadable(source, error) from error
    finally:
        _leave(key)


class _WhileOpen:
    """``LOCK``, as xarray takes it to load an array. A closed file's handle may be another file's by then."""

    def __init__(self, file: netCDF4.Dataset, name: str) -> None:
        self._file, self._name = file, name

    def __enter__(self) -> None:
        LOCK.acquire()
        if not self._file.isopen():
            LOCK.release()
            raise TideError(f"{self._name} is closed\n  Load the values within the with block, as by .load().")

    def __exit__(self, *error: object) -> None:
        LOCK.release()


@contextmanager
def opened(source: Source, *, decode: bool = True) -> Iterator[xr.Dataset]:
    """A dataset whose arrays are loaded on use. Each load takes ``LOCK`` itself, so the caller need not."""
    with _file(source) as file:
        with LOCK:
            import xarray as xr

            settings: dict[str, Any] = {"decode_cf": decode, "decode_times": False, "decode_timedelta": False}
            # An index loads its coordinate before its size is checked. Releases before 2025.7.1 always make them.
            if "create_default_indexes" in inspect.signature(xr.open_dataset).parameters:
                settings["create_default_indexes"] = False
            store = xr.backends.NetCDF4DataStore(file, lock=_WhileOpen(file, source.name))
            dataset = xr.open_dataset(store, engine="store", **settings)
        dataset.set_close(None)  # It is closed above, under the lock.
        yield dataset


class Contents(NamedTuple):
    #: What our own files state in the attribute ``tideformats_kind``.
    kind: str = ""
    variables: tuple[str, ...] = ()
    #: How many of them have two dimensions or more.
    planes: int = 0


def contents(source: Source) -> Contents:
    """For recognition. Empty for a file that is no NetCDF."""
    if not is_netcdf(source):
        return Contents()
    with LOCK, _file(source) as file:
        kind = file.getncattr("tideformats_kind") if "tideformats_kind" in file.ncattrs() else ""
        planes = sum(variable.ndim > 1 for variable in file.variables.values())
        return Contents(str(kind), tuple(file.variables), planes)


def save(dataset: xr.Dataset, destination: Destination) -> None:
    """Coordinates and their bounds get no fill value, which the CF conventions forbid there."""
    dataset = dataset.compute()  # before the lock is taken, since this may wait for other threads
    bounds = [coordinate.attrs.get("bounds") for coordinate in dataset.coords.values()]
    for name, variable in dataset.variables.items():
        if name in dataset.coords or name in bounds:
            variable.encoding = {**variable.encoding, "_FillValue": None}
    with destination.file() as draft:
        try:
            with LOCK:
                dataset.to_netcdf(draft, engine="netcdf4")
        except (OSError, RuntimeError) as error:
            _try_the_disk(draft, dataset.nbytes)
            raise TideError(f"{destination.path}: cannot be written: {error}\n  Nothing was changed.") from error


def _try_the_disk(draft: Path, size: int) -> None:
    """Write as much as the library could not, so that the system names the cause: a full disk, or a quota."""
    block = bytes(1 << 20)
    try:
        with draft.open("ab") as stream:
            for _ in range(size // len(block) + 1):
                stream.write(block)
            stream.flush()
            os.fsync(stream.fileno())
    finally:
        if draft.exists():  # The library keeps the failed file open, and with it the space.
            os.truncate(draft, 0)

"""Opening and saving NetCDF files, with our own errors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from tideformats.errors import InputError, TideError
from tideformats.text.output import Destination
from tideformats.text.source import Source

if TYPE_CHECKING:
    import xarray as xr


def is_netcdf(source: Source) -> bool:
    return source.start.startswith((b"\x89HDF\r\n", b"CDF\x01", b"CDF\x02", b"CDF\x05"))


@contextmanager
def opened(source: Source, *, decode: bool = True) -> Iterator[xr.Dataset]:
    """A dataset whose arrays are loaded on use."""
    import netCDF4
    import xarray as xr

    if not is_netcdf(source):
        raise InputError(source.name, "this is not a NetCDF file", "Check the path and the format.")
    try:
        if source.path and not source.is_gzipped:
            file = netCDF4.Dataset(source.path.resolve())
        else:
            file = netCDF4.Dataset("memory", memory=source.read())
        store = xr.backends.NetCDF4DataStore(file)
        with xr.open_dataset(
            store, decode_cf=decode, decode_times=False, decode_timedelta=False, create_default_indexes=False
        ) as dataset:
            yield dataset
    except (OSError, RuntimeError, UnicodeError) as error:
        cause = f"the NetCDF file is damaged or cut short ({error})"
        raise InputError(source.name, cause, "Fetch or copy the file again.") from error


class Contents(NamedTuple):
    #: What our own files state in the attribute ``tideformats_kind``.
    kind: str = ""
    variables: tuple[str, ...] = ()


def contents(source: Source) -> Contents:
    """For recognition. Empty for a file that is no NetCDF."""
    if not is_netcdf(source):
        return Contents()
    with opened(source, decode=False) as dataset:
        return Contents(str(dataset.attrs.get("tideformats_kind", "")), tuple(map(str, dataset.variables)))


def save(dataset: xr.Dataset, destination: Destination) -> None:
    with destination.file() as draft:
        try:
            dataset.to_netcdf(draft, engine="netcdf4")
        except RuntimeError as error:  # The library's word for a full disk.
            raise TideError(f"{destination.path}: cannot be written: {error}\n  Nothing was changed.") from error

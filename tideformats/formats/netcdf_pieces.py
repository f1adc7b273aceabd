"""Writing a NetCDF file piece by piece, so that it need not fit into memory."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.errors import TideError
from tideformats.formats.netcdf_files import LOCK
from tideformats.text.output import Destination

if TYPE_CHECKING:
    import netCDF4

#: Dimensions, values and attributes, as ``xarray.Dataset`` takes them.
Variable = tuple[tuple[str, ...], Any, Mapping[str, Any]]


class Pieces:
    """An open file. Each method takes the library's lock."""

    def __init__(self, file: netCDF4.Dataset) -> None:
        self._file = file

    def declare(
        self, name: str, sizes: Mapping[str, int | None], dtype: Any, attributes: Mapping[str, Any], **storage: Any
    ) -> None:
        """A dimension of size None grows as it is written."""
        with LOCK:
            for dimension, size in sizes.items():
                if dimension not in self._file.dimensions:
                    self._file.createDimension(dimension, size)
            variable = self._file.createVariable(name, dtype, tuple(sizes), fill_value=False, **storage)
            variable.setncatts(dict(attributes))
            variable.set_auto_chartostring(False)
            if "chunksizes" in storage:  # Each chunk is written once, so a cache would only take memory.
                variable.set_var_chunk_cache(size=1 << 20)

    def write(self, name: str, where: Any, values: Any) -> None:
        with LOCK:
            self._file[name][where] = values

    def add(self, variables: Mapping[str, Variable], attributes: Mapping[str, Any]) -> None:
        """Whole variables, and attributes of the file."""
        for name, (dimensions, given, labels) in variables.items():
            values = np.asarray(given)
            if values.dtype.kind == "U":  # As rows of characters: the CF conventions allow no axis of strings.
                encoded = np.char.encode(values, "utf-8")
                values = encoded.view("S1").reshape(*encoded.shape, encoded.itemsize)
                dimensions, labels = (*dimensions, f"string{encoded.itemsize}"), {**labels, "_Encoding": "utf-8"}
            self.declare(name, dict(zip(dimensions, values.shape, strict=True)), values.dtype, labels)
            self.write(name, slice(len(values)), values)
        with LOCK:
            self._file.setncatts(dict(attributes))


@contextmanager
def in_pieces(destination: Destination, size: int) -> Iterator[Pieces]:
    """A new file of at least ``size`` bytes, which takes the destination's name once the block has ended well."""
    with destination.file() as draft:
        if size > (free := shutil.disk_usage(draft.parent).free):
            raise TideError(
                f"{destination.path}: cannot be written: it needs {size / 1e6:,.0f} MB, "
                f"and the disk has {free / 1e6:,.0f} MB of space left\n  Nothing was changed."
            )
        with LOCK:
            import netCDF4

            file = netCDF4.Dataset(draft, "w")
        try:
            yield Pieces(file)
            with LOCK:
                file.close()
        except RuntimeError as error:  # The library's word for any failure to write.
            if "NetCDF: " not in str(error):
                raise
            cause = "no space is left on the disk" if shutil.disk_usage(draft.parent).free < 1 << 24 else error
            raise TideError(f"{destination.path}: cannot be written: {cause}\n  Nothing was changed.") from error
        finally:
            with LOCK, suppress(RuntimeError):
                if file.isopen():
                    file.close()

"""Land-sea masks."""

from __future__ import annotations

import gzip
from collections.abc import Sequence

import numpy as np

from tideformats.errors import InputError
from tideformats.formats import netcdf_files, registry
from tideformats.formats.grids import netcdf
from tideformats.formats.grids.netcdf import LATITUDES, LONGITUDES, axes
from tideformats.formats.grids.stored import GridLayout
from tideformats.model.grid import Mask
from tideformats.tables import DATA
from tideformats.text.display import Facts
from tideformats.text.source import PathLike, Source

_LSMASK_SEA = (0, 4)  # open ocean, and the water under ice shelves


def read_mask(path: PathLike | None = None, sea: Sequence[float] | None = None) -> Mask:
    """Read a land-sea mask, which ``expand`` uses to take away the tide where there is land.

    Args:
        path: A NetCDF file of one global grid. Left out, the half-degree mask that we ship.
        sea: The values that mean sea in that file.

    Returns:
        A mask, with ``sea[latitude, longitude]`` and both axes in degrees.

    Example:
        >>> read_mask()
        <Mask 'shipped': 360 x 720 cells, 66% sea>
    """
    if path is None:
        rows = gzip.decompress((DATA / "sea-mask.txt.gz").read_bytes()).split()[::-1]
        cells = np.frombuffer(b"".join(rows), "S1").reshape(len(rows), -1) == b"."
        return Mask("shipped", np.arange(-89.75, 90, 0.5), np.arange(0.25, 360, 0.5), cells)
    source = Source.of(path)
    with registry.expecting(source, "mask"):
        return _read(source, sea)


def sniff(source: Source) -> bool:
    names = [name.lower() for name in netcdf_files.contents(source).variables]
    others = [name for name in names if "mask" not in name and name not in (*LATITUDES, *LONGITUDES)]
    return any("mask" in name for name in names) and len(others) < 2


def describe(source: Source) -> Facts:
    return {label: value for label, value in netcdf.describe(source).items() if label != "waves"}


def _read(source: Source, sea: Sequence[float] | None) -> Mask:
    with netcdf_files.opened(source, decode=False) as dataset:
        dimensions, latitude, longitude = axes(dataset, GridLayout())
        found = [v for name, v in dataset.data_vars.items() if set(v.dims) == set(dimensions)]
        found = [v for v in found if "mask" in str(v.name).lower()] or found
        if len(found) != 1:
            raise InputError(source.name, f"{len(found)} variables may be the mask, where one is needed")
        if sea is None and found[0].name != "LSMASK":
            advice = "Masks differ in this: give --mask-sea 1 or --mask-sea 0."
            raise InputError(source.name, f"it is unknown which values of {found[0].name} mean sea", advice)
        cells = np.isin(found[0].transpose(*dimensions).to_numpy(), _LSMASK_SEA if sea is None else sea)
    if np.ptp(latitude) < 160 or np.ptp(longitude) < 340 or not cells.any():
        raise InputError(source.name, "the mask is regional, or has no sea", "Give a global one, and check --mask-sea.")
    order, columns = np.argsort(latitude), np.argsort(longitude % 360)
    return Mask(source.name, latitude[order], longitude[columns] % 360, cells[order][:, columns])

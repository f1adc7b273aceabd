"""Our own archive: the model's dataset in a NetCDF-4 file. It loses nothing."""

from __future__ import annotations

from tideformats.formats import netcdf_files
from tideformats.formats.options import Options
from tideformats.model import TideModel
from tideformats.text.output import Destination
from tideformats.text.source import Source


def sniff(source: Source) -> bool:
    return netcdf_files.contents(source).kind == "model"


def read(source: Source, options: Options) -> TideModel:
    with netcdf_files.opened(source) as dataset:
        return TideModel.from_dataset(dataset)


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    dataset = model.to_dataset()
    for variable in dataset.data_vars.values():
        if variable.dtype.kind == "f":  # The checksum makes a damaged number an error.
            variable.encoding.update(zlib=True, complevel=1, fletcher32=True, _FillValue=None)
    netcdf_files.save(dataset, destination)
    return []

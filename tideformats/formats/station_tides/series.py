"""A series of station displacements: as CSV, or as NetCDF of format version 1."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TextIO

import numpy as np

from tideformats.arrays import Floats
from tideformats.errors import TideError, listed
from tideformats.formats import netcdf_files
from tideformats.formats.netcdf_pieces import Variable, in_pieces
from tideformats.formats.station_tides import labels
from tideformats.model.sites import Site
from tideformats.text.dates import Times, iso
from tideformats.text.decimals import scientific
from tideformats.text.display import Facts
from tideformats.text.output import Destination
from tideformats.text.source import Source

KIND, FORMAT_VERSION = "station series", 1
_MANY_ROWS = 20_000
_TIME = {"units": "nanoseconds since 1970-01-01", "calendar": "proleptic_gregorian"}

#: Epochs, and their displacements of shape (time, site, component).
Chunk = tuple[Times, Floats]


class Layout(NamedTuple):
    sites: Sequence[Site]
    components: Sequence[str]
    #: What was summed, the frame and the time scale.
    facts: Mapping[str, str]

    @property
    def attributes(self) -> dict[str, Any]:
        return {**self.facts, "tideformats_kind": KIND, "format_version": np.int32(FORMAT_VERSION)}

    @property
    def coordinates(self) -> dict[str, Variable]:
        """The positions are left out unless every site has one."""
        found: dict[str, Variable] = {"site": (("site",), [site.name for site in self.sites], {})}
        places = np.array([[site.lon, site.lat, site.height] for site in self.sites], np.float64).T
        units = {"lon": "degrees_east", "lat": "degrees_north", "height": "m"}
        if np.isfinite(places).all():
            found |= {name: (("site",), row, {"units": units[name]}) for name, row in zip(units, places, strict=True)}
        return found


def sniff(source: Source) -> bool:
    return netcdf_files.contents(source).kind == KIND


def describe(source: Source) -> Facts:
    with netcdf_files.opened(source) as dataset:
        if not np.array_equal(dataset.attrs.get("format_version", 0), FORMAT_VERSION) or "site" not in dataset.coords:
            raise TideError(f"{source.name}: this is no series of format version {FORMAT_VERSION}")
        return {
            "epochs": dataset.sizes.get("time", 0),
            "sites": dataset.sizes["site"],
            "names": listed([str(name) for name in dataset["site"].to_numpy()]),
            **{key: str(dataset.attrs.get(key, "")) for key in ("tides", "frame", "time_scale")},
        }


def _field(text: str) -> str:
    """With its leading comma, and in quotes where it needs them."""
    stream = io.StringIO()
    csv.writer(stream).writerow(["", text])
    return stream.getvalue().removesuffix("\r\n")


def _rows_one_by_one(epochs: list[str], names: list[str], values: Floats) -> str:
    """With the fewest digits that give each number back."""
    rows = ["", *(name.replace("%", "%%") + ",%r,%r,%r\n" for name in names)]
    numbers = values.reshape(len(epochs), -1).tolist()
    return "".join(epoch.join(rows) % tuple(row) for epoch, row in zip(epochs, numbers, strict=True))


def _rows_at_once(epochs: list[str], names: list[str], values: Floats) -> str:
    """With 17 digits, which is several times as fast. The fields are padded with null bytes, which then go."""
    numbers = scientific(values.ravel(), 16).view(np.uint8).reshape(*values.shape, -1)
    numbers[..., :2] *= numbers[..., :2] != ord(" ")
    first, second = (np.char.encode(texts, "utf-8") for texts in (epochs, names))
    fields = [("epoch", first.dtype), ("name", second.dtype), ("numbers", np.uint8, (3, 1 + numbers.shape[-1]))]
    rows = np.empty(values.shape[:2], [*fields, ("end", "S1")])
    rows["epoch"], rows["name"], rows["end"] = first[:, None], second, b"\n"
    rows["numbers"][..., 0], rows["numbers"][..., 1:] = ord(","), numbers
    return rows.tobytes().translate(None, b"\0").decode()


def write_csv(stream: TextIO, layout: Layout, count: int, chunks: Iterable[Chunk]) -> None:
    """``count`` is the number of epochs in all."""
    header = ",".join(["epoch", "name", *layout.components]) + "\n"
    names = list(map(_field, labels.for_csv([site.name for site in layout.sites])))
    rows = _rows_at_once if count * len(names) > _MANY_ROWS else _rows_one_by_one
    for times, values in chunks:
        stream.write(header)  # after the first chunk, so that an error in that leaves no output
        header = ""
        stream.write(rows(iso(times), names, values + 0.0))


def write_netcdf(destination: Destination, layout: Layout, count: int, chunks: Iterable[Chunk]) -> None:
    """``count`` is the number of epochs in all."""
    sizes, coordinates = {"time": count, "site": len(layout.sites)}, layout.coordinates
    attributes = {"units": "m"} | ({"coordinates": "lon lat height"} if "lon" in coordinates else {})
    with in_pieces(destination, 24 * count * len(layout.sites)) as file:
        file.add(coordinates, layout.attributes)
        file.declare("time", {"time": count}, np.int64, _TIME | {"time_scale": layout.attributes["time_scale"]})
        for component in layout.components:
            file.declare(component, sizes, np.float64, attributes)
        first = 0
        for times, values in chunks:
            rows = slice(first, first := first + len(times))
            file.write("time", rows, np.asarray(times).astype("datetime64[ns]").astype(np.int64))
            for index, component in enumerate(layout.components):
                file.write(component, rows, values[..., index])

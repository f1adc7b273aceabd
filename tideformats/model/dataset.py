"""The model as a labelled ``xarray.Dataset``. Its layout is that of the NetCDF archive."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tideformats import limits
from tideformats.arrays import Floats, degrees_orders, packed_degree
from tideformats.errors import TideError
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import Admittance, Convolution
from tideformats.model.provenance import Provenance, Remark
from tideformats.model.waves import Wave, check_size

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 1
_EXTENT = ("min_degree", "max_degree", "max_order")


class Parts(NamedTuple):
    """What a ``TideModel`` is made of."""

    waves: tuple[Wave, ...]
    coefficients: Floats
    gm: float
    radius: float
    admittance: Admittance
    provenance: Provenance


def to_dataset(model: Parts) -> xr.Dataset:
    import xarray as xr

    from tideformats.model.labels import selectable  # which imports xarray too

    n, m = degrees_orders(packed_degree(model.coefficients.shape[-1]))
    doodsons = [wave.doodson for wave in model.waves]
    admittance = model.admittance
    meaning = "fully normalised Stokes coefficients: dC(t) = C[cos] cos(theta) + C[sin] sin(theta)"
    variables: dict[str, Any] = {
        "C": (("wave", "phase", "nm"), model.coefficients[:, :, 0], {"long_name": meaning, "units": "1"}),
        "S": (("wave", "phase", "nm"), model.coefficients[:, :, 1], {"long_name": "as C", "units": "1"}),
        "admittance": (("wave", "line"), admittance.matrix, {"method": admittance.method}),
        "wave_multipliers": (("wave", "argument"), np.array(doodsons, np.int32)),
        "line_multipliers": (("line", "argument"), np.array(admittance.lines, np.int32)),
        **{key: ("wave", np.array([getattr(w, key) for w in model.waves], np.int32)) for key in _EXTENT},
    }
    if convolution := admittance.convolution:
        variables |= {
            "convolution_species": ("term", convolution.species),
            "convolution_delay": ("term", convolution.delays, {"long_name": "delay in days"}),
            "convolution_real": (("wave", "term"), convolution.weights.real),
            "convolution_imag": (("wave", "term"), convolution.weights.imag),
            "convolution_correction": (("wave", "line"), convolution.corrections),
        }
    coordinates = {
        "wave": [str(line) for line in doodsons],
        "name": ("wave", [wave.name for wave in model.waves]),
        "line": [str(line) for line in admittance.lines],
        "phase": ["cos", "sin"],
        "argument": list(Doodson._fields),
        "n": ("nm", n.astype(np.int32)),
        "m": ("nm", m.astype(np.int32)),
    }
    attributes = {
        "title": model.provenance.name,
        "tideformats_kind": "model",
        "format_version": FORMAT_VERSION,
        "gm": model.gm,
        "radius": model.radius,
        "history": "\n".join(model.provenance.edits),
        "provenance": json.dumps(asdict(model.provenance)),
    }
    return selectable(xr.Dataset(variables, coordinates, attributes))


def from_dataset(dataset: xr.Dataset) -> Parts:
    if str(dataset.attrs.get("tideformats_kind")) != "model":
        raise TideError("this NetCDF file is no archive of a tide model")
    if not np.array_equal(dataset.attrs.get("format_version", 0), FORMAT_VERSION):
        raise TideError(
            f"the archive has format version {dataset.attrs.get('format_version')}, and this release reads "
            f"up to {FORMAT_VERSION}\n  Upgrade tideformats."
        )
    try:
        return _model(dataset)
    except TideError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise TideError(f"the archive is incomplete or altered ({error!r})\n  Write it again.") from error


def _model(dataset: xr.Dataset) -> Parts:
    degree = packed_degree(dataset.sizes["nm"])
    check_size(dataset.sizes["wave"], degree)
    if dataset.sizes["line"] > limits.LINES or dataset.nbytes > 16 * limits.COEFFICIENTS:
        raise TideError("the archive exceeds the limits on lines and size")

    def values(name: str, *dimensions: str) -> Any:
        return dataset[name].transpose(*dimensions).to_numpy()

    if list(values("phase", "phase")) != ["cos", "sin"] or not np.array_equal(
        [values("n", "nm"), values("m", "nm")], degrees_orders(degree)
    ):
        raise TideError("the coordinates phase, n and m of the archive are out of order")
    waves = tuple(
        Wave(Doodson.of(line), int(high), str(name), int(low), int(order))
        for line, name, low, high, order in zip(
            values("wave_multipliers", "wave", "argument"),
            *(values(key, "wave") for key in ("name", *_EXTENT)),
            strict=True,
        )
    )
    convolution = None
    if "convolution_species" in dataset:
        convolution = Convolution(
            values("convolution_species", "term"),
            values("convolution_delay", "term"),
            values("convolution_real", "wave", "term") + 1j * values("convolution_imag", "wave", "term"),
            values("convolution_correction", "wave", "line"),
        )
    admittance = Admittance(
        tuple(values("line_multipliers", "line", "argument")),
        values("admittance", "wave", "line"),
        str(dataset["admittance"].attrs["method"]),
        convolution,
    )
    coefficients = np.stack([values(part, "wave", "phase", "nm") for part in "CS"], axis=2)
    gm, radius = float(dataset.attrs["gm"]), float(dataset.attrs["radius"])
    return Parts(waves, coefficients, gm, radius, admittance, _provenance(dataset.attrs["provenance"]))


def _provenance(text: str) -> Provenance:
    fields = json.loads(text)
    return Provenance(
        name=str(fields["name"]),
        source=str(fields["source"]),
        format=str(fields["format"]),
        conventions=tuple(map(str, fields["conventions"])),
        constants=tuple((str(name), float(value)) for name, value in fields["constants"]),
        love_numbers=str(fields["love_numbers"]),
        edits=tuple(map(str, fields["edits"])),
        remarks=tuple(
            Remark(str(r["id"]), tuple(map(Doodson.of, r["waves"])), str(r["message"])) for r in fields["remarks"]
        ),
    )

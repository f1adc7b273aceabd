"""Giving a model an admittance, by the name of a method."""

from __future__ import annotations

import os

from tideformats.admittance import interpolation
from tideformats.admittance.convolution import ConvolutionSettings, convolved
from tideformats.admittance.lines import THRESHOLD
from tideformats.admittance.nodal import nodal
from tideformats.errors import TideError
from tideformats.formats import registry
from tideformats.formats.catalogues.pivot_table import PivotTable
from tideformats.formats.catalogues.potential import read_catalogue
from tideformats.formats.tide_models import groops
from tideformats.model import TideModel
from tideformats.model.matrix import Admittance
from tideformats.model.tide_model import without_admittance
from tideformats.tables.catalogue import Catalogue
from tideformats.text.source import PathLike, Source

METHODS = ("none", "iers2010", "linear", "convolution", "nodal")
Method = PathLike | ConvolutionSettings


def with_admittance(
    model: TideModel,
    method: Method | None,
    *,
    catalogue: PathLike | Catalogue | None = None,
    threshold: float = THRESHOLD,
) -> TideModel:
    """The model with another admittance; with its own, for None.

    ``method`` is none, iers2010, linear, convolution or nodal; ``ConvolutionSettings``; or a file,
    either in the layout of IERS Table 6.7 or an admittance file of GROOPS. ``threshold`` is the
    smallest line of the catalogue that is inferred, in m^2/s^2.

    >>> import tideformats
    >>> with_admittance(tideformats.read("builtin:schwiderski"), "linear")
    <TideModel 'Schwiderski': 11 waves, 350 lines, degree 6>
    """
    if method is None:
        return model
    if method == "nodal" and model.has_admittance and model.admittance.method != "nodal":
        raise TideError(
            f"{model.provenance.name} has an admittance, which holds the nodal lines already: nodal factors "
            "would count them twice\n  Use its admittance, or first convert it with --admittance none."
        )
    plain, potential = without_admittance(model), read_catalogue(catalogue)
    if method == "none":
        return plain
    if method == "convolution":
        method = ConvolutionSettings()
    if isinstance(method, ConvolutionSettings):
        return convolved(plain, method, potential, threshold)
    if method == "linear":
        admittance = interpolation.linear(plain.doodsons, potential, threshold)
    elif method == "iers2010":
        admittance = interpolation.from_table(plain.doodsons, PivotTable.shipped(), "iers2010")
    elif method == "nodal":
        admittance = nodal(plain.doodsons, potential)
    else:
        admittance = _from_file(plain, method)
    return plain.edited(f"admittance {method}: {len(admittance.lines)} lines", admittance=admittance)


def _from_file(model: TideModel, path: PathLike) -> Admittance:
    if not os.path.exists(path):
        raise TideError(f"unknown admittance {str(path)!r}: choose {', '.join(METHODS)}, or name a file")
    source = Source.of(path)
    if groops.kind(source):
        return groops.read_admittance(source, model.doodsons)
    with registry.expecting(source, "admittance"):
        return interpolation.from_table(model.doodsons, PivotTable.parse(source.text()), "table")

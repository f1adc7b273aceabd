"""Giving a model an admittance, by the name of a method."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace

from tideformats.admittance import interpolation
from tideformats.admittance.convolution import ConvolutionSettings, convolved
from tideformats.admittance.lines import S2, THRESHOLD
from tideformats.admittance.media import is_air_tide
from tideformats.admittance.nodal import nodal
from tideformats.admittance.resonance import with_resonance
from tideformats.errors import TideError, warn
from tideformats.formats import registry
from tideformats.formats.catalogues.pivot_table import PivotTable
from tideformats.formats.catalogues.potential import read_catalogue
from tideformats.formats.tide_models.files import ModelLike, as_model
from tideformats.model import TideModel
from tideformats.model.matrix import Admittance
from tideformats.model.tide_model import without_admittance
from tideformats.tables.catalogue import Catalogue
from tideformats.text.source import PathLike, Source

METHODS = ("none", "iers2010", "linear", "convolution", "nodal")
_INFERRING = ("iers2010", "linear", "convolution")
_WITH_RESONANCE, _WITHOUT_S2 = ", with the free core nutation", ", without S2 as a pivot"


@dataclass(frozen=True)
class Adjusted:
    """A method with the options of ``with_admittance``, to hand on as one."""

    method: PathLike | ConvolutionSettings | None
    free_core_nutation: bool = False
    s2_pivot: bool = True


Method = PathLike | ConvolutionSettings | Adjusted


def method_of(admittance: Admittance) -> Adjusted:
    """What would build such an admittance again; ``linear`` for one of unknown origin."""
    name = admittance.method.partition(",")[0]
    options = _WITH_RESONANCE in admittance.method, _WITHOUT_S2 not in admittance.method
    return Adjusted(name if name in METHODS else "linear", *options)


def with_admittance(
    model: ModelLike,
    method: Method | None,
    *,
    catalogue: PathLike | Catalogue | None = None,
    threshold: float = THRESHOLD,
    free_core_nutation: bool = False,
    s2_pivot: bool = True,
) -> TideModel:
    """The model with minor lines, which are inferred from its waves (IERS eq. 6.16).

    An air tide does not follow the tide-generating potential, so it comes back as it is, with a warning.

    Args:
        model: The model, or its path.
        method: ``none``, ``iers2010``, ``linear``, ``convolution`` or ``nodal``; ``ConvolutionSettings``;
            a file in the layout of IERS Table 6.7, or an admittance file of GROOPS; or None, for the model's own.
        catalogue: The lines of the potential. Left out, those of Hartmann and Wenzel (1995).
        threshold: The smallest line that is inferred, in m^2/s^2.
        free_core_nutation: Allow for the resonance of the Earth's core near K1 (Desai and Yuan 2006, section 3.2).
        s2_pivot: Whether ``linear`` infers lines from S2, which the air drives in part (IERS section 6.3.2).

    Returns:
        The model with the new admittance.

    Example:
        >>> with_admittance("builtin:schwiderski", "linear")
        <TideModel 'Schwiderski': 11 waves, 350 lines, degree 6>
    """
    model = as_model(model, catalogue=catalogue)
    if isinstance(method, Adjusted):
        free_core_nutation, s2_pivot = method.free_core_nutation, method.s2_pivot
        method = method.method
    if (method in _INFERRING or isinstance(method, ConvolutionSettings)) and is_air_tide(model):
        warn(f"{model.provenance.name} is an air tide, which the Sun's heat drives, so no lines are inferred from it")
        return model
    if method is not None:
        model = _built(model, method, read_catalogue(catalogue), threshold, s2_pivot)
    if not s2_pivot:
        _refuse_s2_as_pivot(model)
    return _resonant(model, read_catalogue(catalogue)) if free_core_nutation else model


def _built(
    model: TideModel, method: PathLike | ConvolutionSettings, potential: Catalogue, threshold: float, s2_pivot: bool
) -> TideModel:
    if method == "nodal" and model.has_admittance and method_of(model.admittance).method != "nodal":
        raise TideError(
            f"{model.provenance.name} has an admittance, which holds the nodal lines already: nodal factors "
            "would count them twice\n  Use its admittance, or first convert it with --admittance none."
        )
    plain = without_admittance(model)
    if method == "none":
        return plain
    if method == "convolution":
        method = ConvolutionSettings()
    if isinstance(method, ConvolutionSettings):
        return convolved(plain, method, potential, threshold)
    if method == "linear":
        method = method if s2_pivot else f"linear{_WITHOUT_S2}"
        admittance = interpolation.linear(plain.doodsons, potential, threshold, () if s2_pivot else (S2,))
        admittance = replace(admittance, method=str(method))
    elif method == "iers2010":
        admittance = interpolation.from_table(plain.doodsons, PivotTable.shipped(), "iers2010")
    elif method == "nodal":
        admittance = nodal(plain.doodsons, potential, names=[wave.name for wave in plain.waves])
    else:
        admittance = _from_file(plain, method)
    return plain.edited(f"admittance {method}: {len(admittance.lines)} lines", admittance=admittance)


def _refuse_s2_as_pivot(model: TideModel) -> None:
    """A table, a matrix and a convolution name their own pivots. S2's nodal satellites do not count."""
    if S2 not in model.doodsons:
        return
    shares = zip(model.admittance.lines, model.admittance.matrix[model.index(S2)], strict=True)
    if any(share and line[:3] != S2[:3] for line, share in shares):
        raise TideError(
            f"the {model.admittance.method} admittance of {model.provenance.name} has S2 as a pivot\n"
            "  Give --admittance linear or iers2010, or choose other --pivots for a convolution."
        )


def _resonant(model: TideModel, potential: Catalogue) -> TideModel:
    if not model.has_admittance:
        raise TideError(
            f"the free core nutation changes the minor lines, and {model.provenance.name} has none\n"
            "  Give --admittance linear, iers2010 or convolution."
        )
    if _WITH_RESONANCE in model.admittance.method:
        return model
    admittance = with_resonance(model.admittance, model.doodsons, potential)
    admittance = replace(admittance, method=admittance.method + _WITH_RESONANCE)
    return model.edited("adjusted the admittance for the free core nutation", admittance=admittance)


def _from_file(model: TideModel, path: PathLike) -> Admittance:
    from tideformats.formats.tide_models import groops

    if not os.path.exists(path):
        raise TideError(f"unknown admittance {str(path)!r}: choose {', '.join(METHODS)}, or name a file")
    source = Source.of(path)
    if groops.kind(source):
        return groops.read_admittance(source, model.doodsons)
    with registry.expecting(source, "admittance"):
        return interpolation.from_table(model.doodsons, PivotTable.parse(source.text()), "table")

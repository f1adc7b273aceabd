"""The minor lines of displacements that come without a tide model: from site files and from grids."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from tideformats.admittance import interpolation
from tideformats.admittance.lines import is_held
from tideformats.admittance.methods import Method
from tideformats.admittance.nodal import nodal
from tideformats.errors import TideError, warn
from tideformats.formats.catalogues.pivot_table import PivotTable
from tideformats.formats.station_tides.arguments import Tides, admittance_of, rows_of, with_doodson_arguments
from tideformats.formats.station_tides.columns import STANDARD
from tideformats.model.doodson import Doodson
from tideformats.model.matrix import EQUILIBRIUM, Admittance
from tideformats.model.station_tides import StationTides
from tideformats.tables.catalogue import Catalogue, shipped_catalogue

_METHODS: dict[str, Callable[[Sequence[Doodson], Catalogue], Admittance]] = {
    "none": lambda waves, _: Admittance.identity(waves),
    "spline": interpolation.spline,
    "linear": interpolation.linear,
    "iers2010": lambda waves, _: interpolation.from_table(waves, PivotTable.shipped(), "iers2010"),
    "nodal": nodal,
}


def inferred(
    waves: Sequence[Doodson], pivots: Sequence[bool], method: Method, catalogue: Catalogue, air: Sequence[bool] = ()
) -> Admittance | None:
    """Each wave at its own line, and the lines that ``method`` infers from the pivots and that no wave holds."""
    if not isinstance(method, str) or method not in _METHODS:
        raise TideError(f"grids and site files take no admittance but {', '.join(_METHODS)}\n  Give the model itself.")
    used = [wave for wave, is_pivot in zip(waves, pivots, strict=True) if is_pivot and wave != EQUILIBRIUM]
    shares = dict(zip(used, rows_of(_METHODS[method](used, catalogue)), strict=True)) if used else {}
    of_the_ocean = {wave for row, wave in enumerate(waves) if not (air and air[row])}
    rows = []
    for wave, is_pivot in zip(waves, pivots, strict=True):
        minor = shares.get(wave, {}) if is_pivot else {}
        own = {} if wave == EQUILIBRIUM else {wave: 1.0}  # That field is no wave, and goes with its convolution.
        rows.append({line: share for line, share in minor.items() if not is_held(line, of_the_ocean)} | own)
    return admittance_of(rows, method)


def _by_method(tides: StationTides, method: Method, catalogue: Catalogue) -> Admittance | None:
    """Never from an air tide. A table's further columns are too small, and too coarsely rounded, to be pivots."""
    rows, is_table = tides.doodson_rows, tides.format in ("blq", "cmc") and method == "spline"
    pivots = [not tides.air[row] and (wave in STANDARD or not is_table) for row, wave in rows.items()]
    return inferred(list(rows.values()), pivots, method, catalogue, [tides.air[row] for row in rows])


def admittance_in_use(tides: StationTides) -> Admittance | None:
    """Their own, or else the spline of the IERS's HARDISP. None if all the waves are harmonics of HARPOS."""
    return tides.admittance or _by_method(tides, "spline", shipped_catalogue())


def with_minor_lines(tides: Tides, method: Method | None, catalogue: Catalogue) -> Tides:
    """With the lines of ``method`` in place of their own; as they are, for None."""
    if method is None:
        return tides
    if method != "none" and all(tides.air):
        warn(f"{tides.description} is an air tide, which the Sun's heat drives, so no lines are inferred from it")
        return tides
    if method != "none":
        tides = with_doodson_arguments(tides)
    return replace(tides, admittance=_by_method(tides, method, catalogue))


def note_of_minor_lines(tides: StationTides) -> str:
    """What was done about them unasked, where that moves the result by per cents; or an empty string."""
    lines = with_doodson_arguments(tides).doodson_rows.values()
    if all(tides.air) or any(line.tau and line.node for line in lines):  # The nodal lines are among its waves.
        return ""
    if tides.admittance is None and tides.doodson_rows:
        return (
            f"{tides.description} holds only the main waves, so its minor lines are inferred as the IERS's HARDISP "
            "does: --admittance none leaves them out, and --admittance spline silences this"
        )
    if tides.admittance and not tides.admittance.is_identity(list(tides.doodson_rows.values())):
        return ""
    return (
        f"{tides.description} is used without minor lines, which are about 10 % of an ocean tide: "
        "--admittance linear adds them, and --admittance none silences this"
    )

"""The IERS table of prograde and retrograde Stokes coefficients (fes2004_Cnm-Snm.dat)."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from tideformats.arrays import degrees_orders
from tideformats.conventions.prograde import to_progressive, to_standing
from tideformats.errors import TideError
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity, losses
from tideformats.formats.tide_models.wave_table import HEADINGS, Layout, WaveRows, title, write_rows
from tideformats.model import TideModel
from tideformats.model.reference import GM, RADIUS
from tideformats.text.output import Destination
from tideformats.text.source import Source
from tideformats.text.table import is_number, to_float

UNIT = 1e-11  # Orekit, Ginan and GROOPS assume it, whatever the header says.
_POWER = r"10[\s;]*(?:\^|\*\*)[\s;]*[({]?-[0-9]+|10-[0-9]+|[0-9]+[.,]?[0-9]*[ed][-+]?[0-9]+|1(?=[\s;]*(?:\)|$))"
_STATED = re.compile(rf"\bunits?[\s;,]*(?:[=:]|of|is|[\s;,])[\s;,]*({_POWER})", re.I)


def sniff(source: Source) -> bool:
    return Layout.sniffed(source.head) == "stokes"


def _value(unit: str) -> float:
    if power := re.fullmatch(r"10[\s;^*({]*(-[0-9]+)[)}]?", unit):
        unit = f"1e{power[1]}"
    if not is_number(unit) or not 1e-30 < to_float(unit) <= 1:
        raise TideError(f"the unit of Stokes coefficients is a number such as 1e-11, not {unit!r}")
    return to_float(unit)


def _unit(layout: Layout, options: Options) -> float:
    if options.unit is not None:
        return _value(str(options.unit))
    stated = {_value(unit): line for line, unit in layout.stated_unit(_STATED, "1e-11")}
    if len(stated) > 1:
        raise layout.text.error(max(stated.values()), "the header states two units", "Choose with --unit.")
    return next(iter(stated))


def read(source: Source, options: Options) -> TideModel:
    layout = Layout.expect(source.text(), "stokes")
    rows = WaveRows.read(layout, options)
    rows.check_complete(layout)
    unit = _unit(layout, options)
    conventions = (
        f"prograde and retrograde Stokes coefficients, unit {unit:g}",
        "fully normalised, bias absorbed",
        "GM and radius not stated: those of EGM2008 are assumed",
    )
    return TideModel(
        tuple(rows.waves),
        to_standing(rows.progressive(*HEADINGS["stokes"]), rows.indices[1]) * unit,
        provenance=replace(layout.provenance(source.file_name), conventions=conventions, remarks=tuple(rows.remarks)),
    )


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    lost: list[str] = []
    model = losses.drop_matrix(model, lost).rescaled(GM, RADIUS)
    exact = to_progressive(model.coefficients, degrees_orders(model.max_degree)[1], options.zonal) / UNIT
    decimals = losses.decimals_for(exact, 5, options.digits)
    values = np.round(exact, decimals)
    losses.note_rounding(model, exact, values, lost)
    narrow, wide = (f" %{decimals + extra}.{decimals}f" for extra in (4, 6))
    with destination.text() as stream:
        stream.write(  # Ginan skips exactly four lines.
            "Coefficients to compute variations in normalized Stokes coefficients (unit = 10^-11)\n"
            f"{title(model)}\n{identity.history_line(model.provenance)}\n"
            "Doodson Darw  l   m    DelC+     DelS+       DelC-     DelS-\n"
        )
        write_rows(stream, model, values.reshape(len(values), 4, -1), narrow + narrow + wide + narrow, lost)
    return lost

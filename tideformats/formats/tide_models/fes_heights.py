"""Biancale's tables of water height (twelve columns) and of surface pressure (eight columns)."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from tideformats.arrays import degrees_orders
from tideformats.conventions.phase import to_amplitude_phase
from tideformats.conventions.prograde import absorb_bias, to_progressive, to_standing
from tideformats.conventions.surface import IERS_2010, METRES, PASCALS
from tideformats.errors import TideError
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity, losses
from tideformats.formats.tide_models.wave_table import Layout, WaveRows, title, write_rows
from tideformats.model import TideModel
from tideformats.model.reference import GM, RADIUS
from tideformats.text.output import Destination
from tideformats.text.source import Source

_STATED = re.compile(r"(?:\bin[\s;,]+|\bunits?[\s;,=:]+|[(\[])(cm|mm|m|mbar|hpa|pa)(?![\w/^])", re.I)


def sniff(source: Source) -> bool:
    return Layout.sniffed(source.head) in ("heights", "pressure")


def _unit(layout: Layout, options: Options) -> str:
    if options.unit is not None:
        if str(options.unit).lower() not in METRES | PASCALS:
            raise TideError(f"the unit must be one of {', '.join(METRES | PASCALS)}, not {options.unit!r}")
        return str(options.unit).lower()
    stated = {unit: line for line, unit in layout.stated_unit(_STATED, "cm")}
    if len(stated) > 1:
        cause = f"the header states the units {' and '.join(stated)}"
        raise layout.text.error(max(stated.values()), cause, "Choose with --unit.")
    return next(iter(stated))


def read(source: Source, options: Options) -> TideModel:
    layout = Layout.expect(source.text(), "heights", "pressure")
    rows = WaveRows.read(layout, options)
    unit = _unit(layout, options)
    signs = "+-" if layout.kind == "heights" else "+"
    for sign in signs:
        rows.check_redundancy(*rows.table.floats(*(name + sign for name in ("Csin", "Ccos", "C", "eps"))))
    if layout.kind == "heights":
        rows.check_complete(layout)
    terms = rows.progressive(*(name + sign for sign in signs for name in ("Csin", "Ccos")))
    n, m = rows.indices
    if unit in PASCALS:
        # These tables hold the bias already: read as it stands, their S1 agrees with TiME22's.
        terms *= PASCALS[unit] * IERS_2010.per_pascal(n, options.love)
        conventions: tuple[str, ...] = (f"surface pressure in {unit}", "fully normalised, bias absorbed")
    else:
        biases = rows.biases(options)
        terms = absorb_bias(terms, biases) * METRES[unit] * IERS_2010.per_metre(n, options.love)  # eq. 6.21
        applied = ", ".join(f"{wave.doodson} {bias:g}" for wave, bias in zip(rows.waves, biases, strict=True))
        conventions = (f"water height in {unit}", "fully normalised", f"bias applied, in degrees: {applied}")
    provenance = replace(
        layout.provenance(source.file_name),
        conventions=conventions,
        constants=IERS_2010.constants(),
        love_numbers=options.love.name,
        remarks=tuple(rows.remarks),
    )
    return TideModel(tuple(rows.waves), to_standing(terms, m), provenance=provenance)


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    lost: list[str] = []
    model = losses.drop_matrix(model, lost).rescaled(GM, RADIUS)
    n, m = degrees_orders(model.max_degree)
    terms = to_progressive(model.coefficients, m, options.zonal)
    terms = absorb_bias(terms, [-options.bias(line) for line in model.doodsons])
    exact = terms / (METRES["cm"] * IERS_2010.per_metre(n, options.love))
    decimals = losses.decimals_for(exact, 6, options.digits)
    values = np.round(exact, decimals)
    losses.note_rounding(model, exact, values, lost)
    # Orekit reads the amplitude and phase, so they get more digits whenever the others do.
    size, angle = (4, 3) if decimals == 6 and options.digits is None else (decimals, min(decimals, 10))
    amplitude, phase = to_amplitude_phase(values[:, :, 0], values[:, :, 1])
    polar = np.stack([amplitude, np.round(phase, angle) % 360], axis=2)
    narrow, wide = (f" %{decimals + extra}.{decimals}f" for extra in (3, 5))
    formats = f"{narrow}{narrow}{wide}{narrow}  " + f" %{size + 2}.{size}f %{angle + 4}.{angle}f" * 2
    with destination.text() as stream:
        stream.write(
            f"{title(model)} in cm\n{identity.history_line(model.provenance)}\n"
            "Doodson Darw  n   m    Csin+     Ccos+       Csin-     Ccos-       C+   eps+      C-   eps-\n"
        )
        columns = np.concatenate([values, polar], axis=1).reshape(len(values), 8, -1)
        write_rows(stream, model, columns, formats, lost)
    return lost

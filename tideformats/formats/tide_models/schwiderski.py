"""Table 8.2 of the IERS Standards: unnormalised prograde water heights in cm."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from tideformats.arrays import Floats, Integers, degrees_orders, packed_index
from tideformats.conventions.normalisation import UNNORMALISED_DEGREE, normalising_factors
from tideformats.conventions.phase import advance, to_amplitude_phase
from tideformats.conventions.prograde import to_progressive, to_standing
from tideformats.conventions.surface import IERS_STANDARDS, METRES
from tideformats.errors import TideError
from tideformats.formats.options import Options
from tideformats.formats.tide_models import identity, losses
from tideformats.formats.tide_models.wave_table import Layout, WaveRows
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.reference import GM, RADIUS
from tideformats.text.output import Destination, safe_label
from tideformats.text.source import Source

_OTHER_UNIT = re.compile(r"[(\[](?:mm|m|mbar|hPa|Pa)[)\]]|\bin (?:mm|m|met(?:er|re)s|mbar|hPa)\b")
_S2 = Doodson.parse("273.555")
_S2_WITH_ATMOSPHERE = (-0.537, 0.321)  # C+ and S+ of (2,2) in cm, from the chapter's text


def sniff(source: Source) -> bool:
    return Layout.sniffed(source.head) == "schwiderski"


def _per_centimetre(n: Integers, m: Integers, options: Options) -> Floats:
    return METRES["cm"] * IERS_STANDARDS.per_metre(n, options.love) * normalising_factors(n, m, "unnormalised")


def read(source: Source, options: Options) -> TideModel:
    if options.unit not in (None, "cm"):
        raise TideError(f"a Schwiderski table is in cm, not in {options.unit}")
    layout = Layout.expect(source.text(), "schwiderski")
    for number, line in layout.header():
        if options.unit is None and (found := _OTHER_UNIT.search(line)):
            cause = f"the header says {found[0]}, but a Schwiderski table is in cm"
            raise layout.text.error(number, cause, "Convert the numbers; or, if they are in cm, give --unit cm.")
    rows = WaveRows.read(layout, options)
    # Eq. 2 of the chapter, backwards. A zonal amplitude is half of what makes C+ and S+.
    amplitude, phase, c, s = rows.table.floats("C^+", "eps+", "C+", "S+")
    biases = np.array(rows.biases(options))[rows.table.integers("wave")]
    half = np.where(rows.table.integers("m") == 0, 2.0, 1.0)
    rows.check_redundancy(c, s, half * amplitude, phase + biases)
    terms = rows.progressive("C+", "S+")
    provenance = layout.provenance(source.file_name)
    if options.s2_atmosphere:
        lines = [wave.doodson for wave in rows.waves]
        if _S2 not in lines or not terms[lines.index(_S2), ..., 5:6].any():
            raise TideError("the table has no S2 (2,2) term to give the atmosphere\n  Leave out the option.")
        terms[lines.index(_S2), 0, :, packed_index(2, 2)] = _S2_WITH_ATMOSPHERE
        provenance = replace(provenance, edits=(*provenance.edits, "S2 (2,2) with the atmospheric tide"))
    n, m = rows.indices
    used = terms.any(axis=(0, 1, 2))
    terms[..., used] *= _per_centimetre(n[used], m[used], options)
    provenance = replace(
        provenance,
        conventions=("prograde water height in cm, from C+ and S+", "unnormalised, bias absorbed"),
        constants=IERS_STANDARDS.constants(),
        love_numbers=options.love.name,
        remarks=tuple(rows.remarks),
    )
    return TideModel(tuple(rows.waves), to_standing(terms, m), provenance=provenance)


def write(model: TideModel, destination: Destination, options: Options) -> list[str]:
    lost: list[str] = []
    model = losses.drop_matrix(model, lost).rescaled(GM, RADIUS)
    model = losses.drop_degrees(model, UNNORMALISED_DEGREE, lost, ", since they underflow unnormalised")
    n, m = degrees_orders(model.max_degree)
    terms = to_progressive(model.coefficients, m)
    losses.note_retrograde(model, terms, lost)
    factors = _per_centimetre(n, m, options)
    exact = terms[:, 0] / factors
    values, formats = exact, " %19.12e %15.10f %19.12e %19.12e"
    # Fixed decimals would wipe out the high orders, which are tiny when they are unnormalised.
    decimals = options.digits or 4
    if options.digits or np.allclose(np.round(exact, 4) * factors, terms[:, 0], 0, 1e-8 * np.abs(terms).max()):
        values = np.round(exact, decimals)
        number, angle = f" %{decimals + 5}.{decimals}f", max(decimals - 1, 3)
        formats = f" %{decimals + 4}.{decimals}f %{angle + 6}.{angle}f{number}{number}"
        losses.note_rounding(model, terms[:, 0], values * factors, lost)
    order = np.lexsort((n, m))
    with destination.text() as stream:
        stream.write(
            f"Ocean tide coefficients from the {safe_label(model.provenance.name)} model.\n"
            f"{identity.history_line(model.provenance)}\n"
            "ARGUMENT      n  m     C^+     eps+        C+        S+\n"
            "NUMBER                (cm)    (deg)      (cm)      (cm)\n\n"
        )
        for wave, name, (c, s) in zip(model.waves, identity.short_names(model.waves, 3), values, strict=True):
            amplitude, phase = to_amplitude_phase(*advance(c, s, -options.bias(wave.doodson)))
            columns = np.stack([n, m, amplitude / np.where(m == 0, 2, 1), phase, c + 0.0, s + 0.0], axis=1)
            rows = order[amplitude[order] > 0] if amplitude.any() else [packed_index(wave.max_degree, 0)]
            text = f"{wave.doodson}  {name:<3} %2d %2d{formats}\n" * len(rows) % tuple(columns[rows].flat)
            stream.write(re.sub(r" (-?)0\.(?=[0-9]+\s)", r"  \1.", text))  # as printed: no leading zero
    return lost

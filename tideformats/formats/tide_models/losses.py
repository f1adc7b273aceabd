"""What a format cannot carry, and how much that is."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from tideformats.arrays import Floats, degrees_orders, packed_size
from tideformats.errors import listed
from tideformats.model import TideModel
from tideformats.model.doodson import Doodson
from tideformats.model.names import describe
from tideformats.model.tide_model import without_admittance

NEGLIGIBLE = 1e-8  # of a wave: below the last digit of any published model


def _amount(model: TideModel, lost: float) -> str:
    """From a sum of squared cos and sin coefficients."""
    share = np.sqrt(lost / max(float(np.sum(model.coefficients**2)), 1e-300))
    return f"{100 * share:.3g} % of the model, {1e3 * model.radius * np.sqrt(lost / 2):.3g} mm of geoid RMS"


def drop_matrix(model: TideModel, losses: list[str], advice: str = "give --expand") -> TideModel:
    """The waves alone, for a format without admittance."""
    if not model.has_admittance:
        return model
    plain = without_admittance(model)
    kept = set(plain.doodsons)
    lines = model.admittance.lines
    own = np.array([[line == wave and wave in kept for line in lines] for wave in model.doodsons])
    change = model.admittance.matrix - own
    fields = model.coefficients.reshape(len(model.waves), -1)
    lost = float(np.sum(change * (fields @ fields.T @ change)))
    losses.append(
        f"the admittance matrix is lost, with its {len(set(lines) - kept)} minor lines "
        f"({_amount(plain, max(lost, 0.0))}); to keep them, {advice}"
    )
    return plain


def drop_convolution(model: TideModel, losses: list[str]) -> None:
    if model.admittance.convolution:
        losses.append(
            f"the convolution weights are lost; their matrix of {len(model.admittance.lines)} lines is "
            "written, which leaves out the smaller lines of the spectrum (see docs/admittance.md)"
        )


def drop_degrees(model: TideModel, max_degree: int, losses: list[str], reason: str = "") -> TideModel:
    if max_degree < model.max_degree:
        lost = float(np.sum(model.coefficients[..., packed_size(max_degree) :] ** 2))
        losses.append(f"degrees {max_degree + 1} to {model.max_degree} are lost ({_amount(model, lost)}){reason}")
    return model.truncated(max_degree)


def drop_waves(model: TideModel, waves: list[Doodson], losses: list[str], reason: str) -> TideModel:
    if not waves:
        return model
    lost = float(np.sum(model.coefficients[[model.index(line) for line in waves]] ** 2))
    edit = f"left out {len(waves)} lines ({listed(list(map(str, waves)), 3)})"
    losses.append(f"{edit}, which are {_amount(model, lost)}: {reason}")
    kept = model.select(line for line in model.doodsons if line not in waves)
    return replace(kept, provenance=model.provenance).edited(edit)


def note_retrograde(model: TideModel, progressive: Floats, losses: list[str]) -> None:
    weights = np.where(degrees_orders(model.max_degree)[1] == 0, 0.0, 2.0)
    lost = float(np.sum(weights * progressive[:, 1] ** 2))
    if lost > 1e-12 * np.sum(model.coefficients**2):
        losses.append(f"the retrograde terms are lost ({_amount(model, lost)})")


def note_rounding(model: TideModel, exact: Floats, written: Floats, losses: list[str]) -> None:
    """Both arrays have a first axis of waves, and a unit that is the same in every degree or nearly so."""
    rows = (len(exact), -1)
    sizes = np.linalg.norm(exact.reshape(rows), axis=1)
    shares = np.linalg.norm((written - exact).reshape(rows), axis=1) / np.where(sizes > 0, sizes, 1)
    worst = int(np.argmax(shares))
    if shares[worst] > NEGLIGIBLE:
        losses.append(
            f"digits are lost: rounding changes {describe(model.waves[worst].doodson)} by "
            f"{shares[worst]:.1e} of its size, and no wave by more; --digits sets their number"
        )


def decimals_for(values: Floats, usual: int, asked: int | None) -> int:
    """The format's usual decimals if they hold the values, else enough to lose nothing that matters."""
    if asked is not None:
        return asked
    scaled = values * 10.0**usual
    sizes = np.abs(scaled).reshape(len(values), -1).max(axis=1)
    errors = np.abs(scaled - np.round(scaled)).reshape(len(values), -1).max(axis=1)
    return usual if (errors <= 1e-9 * sizes).all() else 12


def significant(values: Floats, digits: int) -> Floats:
    """Rounded as an exponential format of that many digits would."""
    if digits >= 16:
        return values
    step = 10.0 ** (np.floor(np.log10(np.maximum(np.abs(values), 1e-290))) + 1 - digits)
    return np.asarray(np.round(values / step) * step)

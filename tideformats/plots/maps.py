"""World maps of one wave."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from tideformats.analysis.compare import paired_phasors
from tideformats.arrays import Booleans, Floats, degrees_orders, packed_size
from tideformats.conventions.surface import SurfaceQuantity
from tideformats.errors import TideError, optional
from tideformats.formats.grids.mask import read_mask
from tideformats.formats.tide_models.files import as_model
from tideformats.grids.maps import cotidal_grids
from tideformats.model import TideModel, Wave
from tideformats.plots.canvas import DPI, Size, axes_for, set_title
from tideformats.text.source import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (7.5, 3.6)  # the width of a journal's page
_STEP = 0.5  # degrees
_UNITS = {"water-height": (100, "cm of water"), "geoid": (1000, "mm of geoid"), "pressure": (1, "Pa")}
_SHORTEST_LABELLED = 35  # degrees along a phase line


@dataclass(frozen=True, eq=False)
class _Field:
    """Over (latitude, longitude), with the longitudes rising through the map's centre."""

    latitude: Floats
    longitude: Floats
    amplitude: Floats
    phase: Floats
    sea: Booleans
    hidden: Booleans
    unit: str

    @classmethod
    def of(cls, model: TideModel, quantity: SurfaceQuantity, centre: float, options: dict[str, Any]) -> _Field:
        if not -360 <= centre <= 360:
            raise TideError(f"the centre must be a longitude from -360 to 360 degrees, not {centre}")
        grids = cotidal_grids(model, quantity, _STEP, **options).isel(wave=0)
        longitude = (grids["lon"].to_numpy() - centre + 180) % 360 + centre - 180
        order, latitude, (scale, unit) = np.argsort(longitude), grids["lat"].to_numpy(), _UNITS[quantity]
        amplitude, phase = (grids[name].to_numpy()[:, order] for name in ("amplitude", "phase"))
        sea = read_mask().on(latitude, longitude[order])
        hidden = ~sea & (quantity == "water-height")
        return cls(latitude, longitude[order], scale * amplitude, phase, sea, hidden, unit)


def _degrees(value: float, below: str, above: str) -> str:
    value = (value + 180) % 360 - 180
    return f"{abs(value):g}\u00b0" + ("" if value in (0, -180) else below if value < 0 else above)


def _draw_amplitude(axes: Axes, field: _Field, limits: tuple[float, float] | None) -> None:
    amplitude = np.ma.masked_array(field.amplitude, field.hidden)
    low, high = limits or (0.0, float(np.percentile(amplitude.compressed(), 99)) or 1.0)
    if not low < high:
        raise TideError(f"the colour range must rise, not run from {low} to {high}")
    west, east = field.longitude[0] - _STEP / 2, field.longitude[-1] + _STEP / 2
    image = axes.imshow(amplitude, "viridis", origin="lower", extent=(west, east, -90, 90), vmin=low, vmax=high)
    bar = axes.inset_axes((1.02, 0, 0.025, 1))
    axes.figure.colorbar(image, bar, label=f"amplitude, {field.unit}", extend="both" if low > 0 else "max")
    axes.contour(field.longitude, field.latitude, field.sea, [0.5], colors="0.2", linewidths=0.4)
    meridians, parallels = np.arange(np.ceil(west / 60) * 60, east + 0.01, 60), np.arange(-60, 61, 30)
    axes.set_xticks(meridians, [_degrees(value, "W", "E") for value in meridians])
    axes.set_yticks(parallels, [_degrees(float(value), "S", "N") for value in parallels])
    axes.set_facecolor("0.87")


def _draw_phase(axes: Axes, field: _Field, step: float) -> None:
    """A line for each lag. Those long enough to carry it get their lag as a label, halfway along."""
    outline = [optional("matplotlib.patheffects", "plot").withStroke(linewidth=1.4, foreground="0.15")]
    for lag in np.arange(0, 360, step):
        # The contour sin(G - lag) = 0 has no seam at 360 degrees. Its half at lag + 180 is hidden.
        turned = np.radians(field.phase - lag)
        level = np.ma.masked_array(np.sin(turned), field.hidden | (np.cos(turned) < 0))
        width = 1.1 if lag == 0 else 0.4
        lines = axes.contour(field.longitude, field.latitude, level, [0], colors="white", linewidths=width)
        for points in lines.allsegs[0]:
            if np.hypot(*np.diff(points, axis=0).T).sum() < _SHORTEST_LABELLED:
                continue
            x, y = points[len(points) // 2]
            near_a_label = any(np.hypot(x - a, 2 * (y - b)) < 16 for a, b in (t.get_position() for t in axes.texts))
            if abs(y) < 80 and field.longitude[0] + 8 < x < field.longitude[-1] - 8 and not near_a_label:
                style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 6, "color": "white"}
                axes.text(x, y, f"{lag:g}\u00b0", path_effects=outline, **style)


def cotidal_map(
    model: TideModel | PathLike,
    wave: str = "M2",
    quantity: SurfaceQuantity = "water-height",
    *,
    ax: Axes | None = None,
    centre: float = 180.0,
    limits: tuple[float, float] | None = None,
    phase_step: float | None = 60.0,
    size: Size = SIZE,
    dpi: float = DPI,
    **options: Any,
) -> Axes:
    """A wave's amplitude A in colour, with lines of its Greenwich phase lag G, as in A cos(theta + chi - G).

    Args:
        model: A model, or its path.
        wave: A name or a Doodson number.
        quantity: water-height (in cm), geoid (in mm) or pressure (in Pa), by IERS eq. 6.21.
        ax: The axes to draw in. Left out, those of a new figure.
        centre: The longitude in the middle of the map, in degrees east.
        limits: The ends of the colour range, in the quantity's unit. Left out, from 0 to the 99th percentile.
        phase_step: The degrees between phase lines, or None for no lines.
        size: Of a new figure, in inches.
        dpi: Of a new figure.
        **options: The fields of ``Options``.

    Returns:
        The axes.

    Examples:
        >>> cotidal_map("builtin:schwiderski", "K1", centre=0, limits=(0, 20)).get_xlim()
        (np.float64(-180.0), np.float64(180.0))
    """
    if phase_step is not None and not 5 <= phase_step <= 360:
        raise TideError(f"phase lines may be 5 to 360 degrees apart, not {phase_step}")
    one = as_model(model).select(wave)
    field, axes = _Field.of(one, quantity, centre, options), axes_for(ax, size, dpi)
    _draw_amplitude(axes, field, limits)
    if phase_step:
        _draw_phase(axes, field, phase_step)
    title = f"{one.provenance.name} {one.waves[0].name or wave} to degree {one.max_degree}"
    set_title(axes, title + ", with lines of Greenwich phase lag" * bool(phase_step))
    return axes


def difference_map(
    a: TideModel | PathLike,
    b: TideModel | PathLike,
    wave: str = "M2",
    quantity: SurfaceQuantity = "water-height",
    *,
    ax: Axes | None = None,
    centre: float = 180.0,
    limits: tuple[float, float] | None = None,
    size: Size = SIZE,
    dpi: float = DPI,
    **options: Any,
) -> Axes:
    """The amplitude of the wave of ``b`` minus that of ``a``, over the degrees from 2 that both have.

    Args:
        a: A model, or its path.
        b: Another.
        wave: A name or a Doodson number.
        quantity: water-height (in cm), geoid (in mm) or pressure (in Pa), by IERS eq. 6.21.
        ax: The axes to draw in. Left out, those of a new figure.
        centre: The longitude in the middle of the map, in degrees east.
        limits: The ends of the colour range, in the quantity's unit.
        size: Of a new figure, in inches.
        dpi: Of a new figure.
        **options: The fields of ``Options``.

    Returns:
        The axes.

    Examples:
        >>> import tideformats
        >>> with_air = tideformats.read("builtin:schwiderski", s2_atmosphere=True)
        >>> difference_map("builtin:schwiderski", with_air, "S2").get_title()[:3]
        'S2:'
    """
    one, other = as_model(a).select(wave), as_model(b)
    pair = paired_phasors(one, other).get(one.doodsons[0])
    if pair is None:
        raise TideError(f"{other.provenance.name} has no wave {one.doodsons[0]}")
    degree = min(one.max_degree, other.waves[pair[0]].max_degree)
    change = (pair[2] - pair[1])[:, : packed_size(degree)] * (degrees_orders(degree)[0] >= 2)
    model = replace(one, waves=(Wave(one.doodsons[0], degree),), coefficients=np.array([[change.real, -change.imag]]))
    first, second = one.provenance.name, other.provenance.name
    if first == second:
        first, second = (Path(each.provenance.source).name or first for each in (one, other))
    field, axes = _Field.of(model, quantity, centre, options), axes_for(ax, size, dpi)
    _draw_amplitude(axes, field, limits)
    set_title(axes, f"{one.waves[0].name or wave}: {second} minus {first}, degrees 2 to {degree}")
    return axes

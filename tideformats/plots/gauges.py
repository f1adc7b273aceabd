"""The map of models' errors at tide gauges."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tideformats.analysis.misfit import GaugeComparison, Misfit
from tideformats.errors import printable, warn
from tideformats.formats.grids.mask import read_mask
from tideformats.plots.canvas import DPI, Size, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import PathCollection
    from matplotlib.figure import Figure

_MOST_WAVES = 4
_LABEL_RISES = (8, -13, -2)  # in points


def _panel(axes: Axes, misfit: Misfit, top: float) -> PathCollection:
    order = np.argsort(misfit.errors)  # The worst are drawn last, on top.
    rows, gauges = misfit.rows[order], misfit.gauges
    size = 45 if rows.size < 300 else 10
    where = gauges.longitude[rows] % 360, gauges.latitude[rows]
    dots = axes.scatter(*where, size, 100 * misfit.errors[order], cmap="YlOrRd", vmin=0, vmax=top)
    dots.set(edgecolor="0.2", linewidth=0.4)
    # The names stand at different heights, since bad gauges are often neighbours.
    for rise, gauge in zip(_LABEL_RISES, misfit.worst(len(_LABEL_RISES)), strict=False):
        side = -1 if gauge["lon"] % 360 > 280 else 1
        axes.annotate(
            f"{printable(gauge['name'], 24)} {100 * gauge['error']:.1f}",
            (gauge["lon"] % 360, gauge["lat"]),
            (9 * side, rise),
            textcoords="offset points",
            horizontalalignment="left" if side > 0 else "right",
            fontsize=7,
            arrowprops={"arrowstyle": "-", "linewidth": 0.4},
            parse_math=False,
        )
    model = misfit.model if len(misfit.model) <= 40 else "..." + misfit.model[-37:]
    figures = f"RMS {100 * misfit.rms:.1f} cm, median {100 * misfit.median:.1f} cm"
    axes.set_title(f"{printable(model)}\n{misfit.label}: {figures}", fontsize=9, parse_math=False)
    return dots


def gauge_map(comparison: GaugeComparison, *, size: Size | None = None, dpi: float = DPI) -> Figure:
    """A map for each wave and model, with a dot at each gauge and the names of the worst.

    The maps of one wave share their colours. Of many waves, the four largest are shown.

    Args:
        comparison: From ``compare_with_gauges``.
        size: Width and height in inches. Left out, they grow with the number of maps.
        dpi: Dots per inch.

    Returns:
        A matplotlib figure.

    Example:
        >>> from tideformats.analysis.gauges import compare_with_gauges
        >>> from tideformats.model.gauges import Gauges
        >>> gan = Gauges(["Gan"], [73.152], [-0.687], ["M2"], [0.300], [252.39])
        >>> gauge_map(compare_with_gauges(gan, "builtin:schwiderski")).savefig("gan.png")
    """
    signals = {row.wave: row.signal for row in comparison.rows}
    waves = sorted(signals, key=lambda wave: -signals[wave])[:_MOST_WAVES]
    if len(signals) > len(waves):
        warn(f"the map shows the {len(waves)} largest of {len(signals)} waves; choose others with --select")
    by_wave = [[row for row in comparison.rows if row.wave == wave] for wave in waves]
    columns = max(map(len, by_wave))
    figure = new_figure(size or (5.6 * columns + 1, 3.3 * len(waves)), dpi)
    land = ~read_mask().sea
    for panels, misfits in zip(figure.subplots(len(waves), columns, squeeze=False), by_wave, strict=True):
        top = 100 * float(np.percentile(np.concatenate([misfit.errors for misfit in misfits]), 95)) or 1.0
        for axes, misfit in zip(panels, misfits, strict=False):
            axes.imshow(land, "Greys", origin="lower", extent=(0, 360, -90, 90), vmin=0, vmax=4)
            axes.set(xticks=range(0, 361, 60), yticks=range(-90, 91, 30), xlabel="longitude", ylabel="latitude")
            dots = _panel(axes, misfit, top)
        for axes in panels[len(misfits) :]:
            axes.set_axis_off()
        figure.colorbar(dots, ax=panels, label="error, cm", extend="max", shrink=0.8)
    return figure

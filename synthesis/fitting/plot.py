"""The residuals of a fit, as a picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from synthesis.time.scales import Times
from tideformats.arrays import Floats
from tideformats.errors import printable
from tideformats.plots.canvas import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DIRECTIONS = ("radial", "along-track", "cross-track")


def plot_residuals(
    satellite: str, times: Times, scale: str, titles: Sequence[str], residuals: Sequence[Floats]
) -> Figure:
    """A row of three panels for each model, all on one scale, so that no curve hides another."""
    figure = new_figure((10, 1.0 + 1.7 * len(titles)), dpi=110)
    figure.suptitle(f"{printable(satellite)}: observed less fitted position, in mm", parse_math=False)
    grid = figure.subplots(len(titles), 3, sharex=True, sharey=True, squeeze=False)
    days = (times - times[0]) / np.timedelta64(1, "D")
    # A line is not drawn across a gap.
    gaps = np.flatnonzero(np.diff(days) > 1.6 * np.median(np.diff(days))) + 1
    for panels, title, local in zip(grid, titles, residuals, strict=True):
        shown = printable(title if len(title) <= 110 else "..." + title[-107:])
        panels[0].set_title(shown, loc="left", fontsize=10, parse_math=False).set_in_layout(False)
        panels[1].set_title(" ", fontsize=10)  # keeps the room for a title that may be wider than its panel
        for place, panel in enumerate(panels):
            values = np.insert(1e3 * local[:, place], gaps, np.nan)
            panel.plot(np.insert(days, gaps, np.nan), values, color=f"C{place}", linewidth=0.6)
            panel.text(0.02, 0.95, _DIRECTIONS[place], transform=panel.transAxes, va="top", fontsize=9)
            panel.grid(alpha=0.3)
    figure.supxlabel(f"days from {np.datetime_as_string(times[0], 'm')} {scale.upper()}", fontsize=10)
    return figure

"""Pictures of models and series. They need the extra ``plot``.

Each function draws into the axes that it is given, or into a new figure, and returns the axes. No window opens:
show ``axes.figure`` in a notebook, or write it with ``save``.
"""

from tideformats.plots.canvas import save
from tideformats.plots.curves import admittance_curve, spectrum
from tideformats.plots.gauges import gauge_map
from tideformats.plots.maps import cotidal_map, difference_map
from tideformats.plots.series import time_series

__all__ = ["admittance_curve", "cotidal_map", "difference_map", "gauge_map", "save", "spectrum", "time_series"]

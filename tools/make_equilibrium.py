"""Compute the shipped self-consistent long-period equilibrium field: python tools/make_equilibrium.py"""

import numpy as np

from tideformats.arrays import degrees_orders
from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.formats.grids.mask import read_mask
from tideformats.grids.equilibrium import long_period_field
from tideformats.tables import DATA

DEGREE = 100

if __name__ == "__main__":
    field = long_period_field(DEGREE, read_mask(), love_numbers())
    field[:, 0] = 0  # Mass is conserved, but for rounding.
    header = "Self-consistent equilibrium tide: Stokes coefficients per metre of H.\nn m C S"
    rows = np.vstack([*degrees_orders(DEGREE), field + 0.0]).T
    np.savetxt(DATA / "equilibrium-long-period.txt", rows, "%d %d %.5g %.5g", header=header)

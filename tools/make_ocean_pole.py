"""Compute the shipped self-consistent ocean pole tide: python tools/make_ocean_pole.py"""

import gzip
import io

import numpy as np

from tideformats.formats.catalogues.love_numbers import love_numbers
from tideformats.formats.grids.mask import read_mask
from tideformats.grids.ocean_pole import SHIPPED_DEGREE, SHIPPED_TABLE, SHIPPED_UNIT, solve

HEADER = f"""Self-consistent ocean pole tide: the coefficients of IERS eq. 6.23a, in units of {SHIPPED_UNIT:g}.
The rows run through the orders of each degree, from (0,0) to degree {SHIPPED_DEGREE}.
A_real B_real A_imaginary B_imaginary"""

if __name__ == "__main__":
    terms = solve(SHIPPED_DEGREE, read_mask(), love_numbers()) / SHIPPED_UNIT
    text = io.BytesIO()
    np.savetxt(text, np.vstack([terms.real, terms.imag]).T.round().astype(int), "%d", header=HEADER)
    SHIPPED_TABLE.write_bytes(gzip.compress(text.getvalue(), mtime=0))

"""Paths and small helpers that many tests use."""

from pathlib import Path

import numpy as np

from tideformats import TideModel, Wave
from tideformats.arrays import degrees_orders

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "fixtures"
DATA = ROOT.parent / "shared" / "data"
FORMATS = ("schwiderski", "fes-heights", "iers-stokes", "icgem-matrix", "netcdf", "aod1b", "csr", "groops")


def random_model(waves, degree, seed=0):
    """Terms that fall with degree as a real tide's do."""
    n, m = degrees_orders(degree)
    values = np.random.default_rng(seed).normal(size=(len(waves), 2, 2, n.size)) * 1e-9 / (n + 1) ** 2
    values[:, :, 1, m == 0] = 0
    return TideModel([Wave(wave, degree) for wave in waves], values)


def square(packed, degree):
    """From a last axis nm, to the axes n and m."""
    result = np.zeros((*packed.shape[:-1], degree + 1, degree + 1))
    result[(..., *np.tril_indices(degree + 1))] = packed
    return result


def relative(found, expected):
    return np.abs(np.asarray(found) - expected).max() / np.abs(expected).max()


#: Evenly spaced epochs over a nodal cycle.
YEARS = np.datetime64("2001-03-05T14:49:10", "ns") + np.arange(96) * np.timedelta64(6_012_345, "s")


def hours(start, count, step=1.0):
    return np.datetime64(start, "ns") + (np.arange(count) * step * 3600e9).astype("m8[ns]")


def edited(path, folder, old, new):
    """A copy of a text file with the first ``old`` replaced."""
    text = Path(path).read_text()
    assert old in text
    copy = folder / Path(path).name
    copy.write_text(text.replace(old, new, 1))
    return copy

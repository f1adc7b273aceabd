"""Compiled kernels. All but ``choice`` import numba, so callers import one only when they run it."""

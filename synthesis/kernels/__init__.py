"""Compiled kernels. Importing one imports numba, so callers do that only when they run it."""

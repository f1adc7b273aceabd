"""Spherical harmonics at points, with no notion of time: the sums in numpy, and the tables that the kernels read."""

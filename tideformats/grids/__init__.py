"""Cotidal grids, and the transforms between them and spherical harmonics."""

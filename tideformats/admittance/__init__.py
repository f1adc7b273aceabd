"""Admittance as data: a matrix from the waves of a model to the tidal lines."""

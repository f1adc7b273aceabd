"""Small, invertible transforms between the conventions of files and the canonical model.

Equation and table numbers are those of the IERS Conventions (2010).
"""

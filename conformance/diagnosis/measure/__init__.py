"""Measurements of what a program does, with no hypothesis about why.

A result is linear in the model's numbers and in the waves' factors, so least squares gives either from the other.
"""

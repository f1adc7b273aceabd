"""Comparing, combining and measuring models."""

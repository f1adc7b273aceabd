"""Fitting a dynamic orbit to a real one, to judge tide models by what they leave."""

from pathlib import Path

#: A week of a satellite like LAGEOS-2, propagated by Orekit with Schwiderski's tide, in a made-up gravity field.
EXAMPLE_ORBIT = Path(__file__).parent / "data" / "example.sp3"
EXAMPLE_FIELD = EXAMPLE_ORBIT.with_suffix(".gfc")

"""Testing a program that turns a BLQ file into displacements of its sites."""

from conformance.stations.checking import check, export, is_blq, run

__all__ = ["check", "export", "is_blq", "run"]

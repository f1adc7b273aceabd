"""Loading displacements and geocentre motion, and their files."""

"""Bounds on what a file may ask for. Each is checked before the memory is taken."""

DEGREE = 2_700  # of a tide model; also as far as the synthesis kernel is stable
FIELD_DEGREE = 6_000  # of a gravity field file
WAVES = 5_000
LINES = 20_000  # columns of an admittance matrix
COEFFICIENTS = 150_000_000  # numbers in one model: 1.2 GB
LINE_LENGTH = 1_000_000  # bytes
TEXT_LINES = 50_000_000
UNPACKED_BYTES = 1 << 30  # of one file, or of all the members of an archive
ARCHIVE_MEMBERS = 20_000
MAGNITUDE = 1e100  # beyond this a number is damage, and its square would soon overflow
GRID_POINTS = 300_000_000  # of one wave; 1/60 degree has 233 million

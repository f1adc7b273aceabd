"""The syntax layer that every reader and writer shares: bytes, lines, tables and atomic output."""

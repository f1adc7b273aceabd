"""A sum of sources at epochs and points: many at once, or one at a time."""

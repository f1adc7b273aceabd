"""Long series: where their epochs come from, where they are computed, and the files that they go to."""

"""Static and time-variable gravity fields."""

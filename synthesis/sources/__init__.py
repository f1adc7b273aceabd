"""What a Synthesizer can add up: each source is a few fields, and their factors in time."""

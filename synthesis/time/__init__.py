"""Time scales, Earth orientation, the fundamental arguments, and where the Sun and the Moon are."""

"""What a tide does to an orbit, in simulation."""

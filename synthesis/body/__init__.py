"""Station displacements by the body tide and the two pole tides (IERS Conventions, section 7.1)."""

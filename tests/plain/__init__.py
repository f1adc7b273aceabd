"""A deliberately plain evaluator, written from the IERS equations. It shares no code with the packages."""

"""Programs that let other libraries be tested by ``conform run``."""

"""The published tide models: who made each, where it is, and how to download it."""

"""Pictures of models and series. They need the extra ``plot``."""

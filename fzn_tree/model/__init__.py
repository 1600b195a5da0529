"""The flat model and its values. Nothing here knows the engine."""

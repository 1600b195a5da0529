"""The pipeline from a model to its solutions."""

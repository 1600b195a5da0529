"""The linear relaxation of a model with continuous variables."""

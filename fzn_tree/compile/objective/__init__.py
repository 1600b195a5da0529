"""Read costs out of the model's rows, for the bounds and for core-guided search."""

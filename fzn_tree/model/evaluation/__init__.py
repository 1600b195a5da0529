"""Whether a solution satisfies a model, by code that shares nothing with the solving."""

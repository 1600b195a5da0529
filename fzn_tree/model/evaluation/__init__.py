"""Whether a solution satisfies a flat model, by code that uses no kind, poster or propagator.

`evaluator` runs the tests, one file a family. The solving code shares only `float_roles` with it.
"""

"""A model and its solutions. Nothing here knows the engine.

`flat_model` is the FlatZinc as written. `canonical/` is its normal form, in the constraints of
`kinds/`, and `evaluation/` checks a `solution` against it as written. `serial`, `labelling` and
`subproblem` serve workers and checkpoints. The `float_` modules find each float's scale and step.
"""

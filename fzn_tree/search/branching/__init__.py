"""Which variable to decide next, and which value to try.

`variable_order` and `choices` are the rules of the search annotations, and `float_order` those for
floats. `detours` takes over while propagation converges slowly.
"""

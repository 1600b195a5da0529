"""The kinds of constraint, one file a family: their FlatZinc names, and all that readers need.

`constraint` is their base class, and `signatures` finds a name's kind. `writing` adds constraints
to a flat model, and `notation` says how MiniZinc writes each name.
"""

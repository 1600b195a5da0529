"""Connectivity that a model writes by hand, restated with the graph constraints that it implies.

`prefilter` says which `forms` are worth looking for. `successors`, `matrices` and `floods` read the
`implications` of the model's `facts`; `flows` and `visits` read the facts. Each adds to the
`restatement`.
"""

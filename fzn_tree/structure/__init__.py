"""From a canonical model to the network that it describes. Nothing here knows the engine.

`recognition` runs `graphs`, `translation`, `resources` (by `supposition`) and `dependents`, and
`assignments` does the like for a model with no graph. From the `network`, `prices` and `parts`
serve the search, and `found` gathers `capacities`, `depths` and `totals` for the cuts. `by_hand/`
comes first, and adds the graph constraints that a model only implies.
"""

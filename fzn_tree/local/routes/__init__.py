"""Local search on one circuit, subcircuit or set of paths.

`reading` turns a network into a `problem`, with the help of `labels` and `pricing`. It has
`arc_table`s and `resources`, and leaves the rest to `side_constraints`.

`fleet_search` keeps a `population` of plans. `rebuilding` anneals a `plan`, by `ruin` and
`insertion` among stops of some `nearness`, and fills a `pool`. For a plain tour, `tour_search`
runs `chains` on a `tour`, over the candidates of `ranking`. Both are a `search`, and give
`recombination`'s models to an exact solver.
"""

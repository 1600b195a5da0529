"""Local search, which knows no engine. It only suggests: its caller completes and checks.

`rounds` anneals a network. Each kind of graph has a family of moves, which are judged by the
incremental `evaluator` that `builder` fills. `routes/` builds and rebuilds routes instead; the
`planner` runs it, and `completion` makes whole solutions of its plans. `jump/` is feasibility jump,
on any model's rows.
"""

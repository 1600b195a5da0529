"""The clause-learning engine.

`store` holds the variables and the trail, `clauses` the clause database, and `engine` propagates.
`analysis` learns from a conflict, with `explainer`, `overlaps` and `activity`. `slow_convergence`
watches a long propagation, which `cycles` or `acceleration` (on a `rule_system`) may cut short.
"""

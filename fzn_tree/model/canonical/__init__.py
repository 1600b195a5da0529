"""The canonical model, which presolve, recognition and the relaxations read.

`definitions` orders its defined variables. A kind states its meaning with `rows`, `term_builder`
(on `terms`, which `algebra` simplifies), `intervals` and `shapes`. `unbounded` and `elimination`
derive bounds for unbounded integers.
"""

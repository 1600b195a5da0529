"""Separators: each finds rows that every solution meets and the LP's solution breaks.

On a graph's `Layout`: connectivity, blossoms, capacity cuts, node separators, and first cuts from a
dual ascent. On any rows: `packing.py` and `rounding.py`.
"""

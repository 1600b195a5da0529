"""Write the linear relaxations of a compiled model, at the root of the search.

`assembly.py` makes the LP in integers, and `real_assembly.py` the one in doubles. Both gather rows
in an `LpBuilder`: from the canonical model (`model_rows.py`), from tables (`splits.py`), probing
(`exclusions.py`) and floats (`float_*.py`), and between integers and literals (`value_links.py`).
`reductions.py` and `tightening.py` rewrite them. A graph gives degree rows and a `CutGraph`
(`graph_rows.py`), perhaps on edges (`folding.py`), by depth (`layers.py`), or with optional nodes
(`dead_ends.py`).
"""

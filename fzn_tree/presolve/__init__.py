"""From a model to one that is easier to solve, with no engine.

Before loading, steiner/ reduces a tree's graph, and parts.py orders interchangeable parts. Once a
model has proved hard, dominance.py, machines.py and symmetry/ each add constraints to a copy of it.
demands.py tightens the demands for a resource, and steering.py says what must be left alone.
"""

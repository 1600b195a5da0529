"""Stubs of the compiled modules, so that mypy checks their interpreted callers.

A stub holds what Python can see of a module: no `cfunc`, and no private C attribute.
"""

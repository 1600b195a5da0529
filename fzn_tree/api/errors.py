"""The exception of the Python interface."""


class InfeasibleError(ValueError):
    """The graph has no partition or tree of the kind asked for. The message says why."""

    __module__ = "fzn_tree.api"  # its public name, in tracebacks and in pickles

"""What a source of cuts provides."""

from cython import void
from cython.cimports.fzn_tree.relaxation.linear.working_set import WorkingSet


class Separator:
    def separate(self, work: WorkingSet) -> void:
        """Offer cuts to `work.programme` that its values break, and add the effort to its `work`.

        The simplex has just found those values optimal. A cut must hold in every solution within
        the root's bounds, wherever the search stands.
        """
        raise NotImplementedError

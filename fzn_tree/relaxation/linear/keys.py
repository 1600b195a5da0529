"""What the root of the search knows of a key, for interpreted code that writes rows."""

from cython import cclass, final
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Store, Var, unsigned_index
from cython.cimports.fzn_tree.numeric import i32

from fzn_tree.engine.terms import Literal, Variable


@final
@cclass
class Keys:
    store: Store

    def __init__(self, store: Store) -> None:
        self.store = store

    def bounds(self, key: i32) -> tuple[int, int]:
        s = self.store
        if key >= 0:
            return int(s.is_root_true(key)), int(not s.is_root_false(key))
        return s.root_lb(~key), s.root_ub(~key)

    def encoded_variable(self, lit: Lit) -> Variable | None:
        """The variable of an equality literal."""
        owner = self.store.booleans[unsigned_index(lit)].owner
        return owner if owner > NONE else None

    def threshold(self, lit: Lit) -> tuple[Variable, int] | None:
        """(variable, value), if the literal says variable >= value."""
        atom = self.store.meaning(lit)
        return (~atom.key, atom.value) if atom.key < 0 else None

    def choices(self, var: Var) -> list[tuple[int, Literal]]:
        """(value, literal) for each value of a positive variable, if it is encoded."""
        s = self.store
        return [
            (s.value_at(var, index), s.literal_at(var, index))
            for index in range(s.encodings[unsigned_index(var)].count)
            if not s.is_root_false(s.literal_at(var, index))
        ]

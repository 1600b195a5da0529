"""The way back from the engine's literals and variables to the model's."""

from cython import cast, cclass, final
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.engine.store import NONE, Lit, Var, is_negative, unsigned_index
from cython.cimports.fzn_tree.model.flat_model import BOOL, INT
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector


@final
@cclass
class Roots:
    """Knows the first `count` variables, but for floats and sets. It reads no present domain."""

    b: Builder
    by_boolean: vector[Handle]
    by_variable: vector[Handle]

    def __init__(self, b: Builder, count: i32) -> None:
        self.b = b
        self.by_boolean.resize(b.store.booleans.size(), NONE)
        self.by_variable.resize(b.store.encodings.size(), NONE)
        for handle in range(count - 1, -1, -1):
            root = b.views[b.views[handle].root]
            kind: i32 = b.model.variables[handle].type
            if b.views[handle].scale == 0 or (kind != INT and kind != BOOL):
                continue
            if root.is_boolean and root.lit != NONE:
                self.by_boolean[unsigned_index(root.lit)] = handle
            elif not root.is_boolean and root.var != NONE:
                self.by_variable[unsigned_index(root.var)] = handle

    def condition(self, key: i32, value: i64) -> tuple[int, str, int] | None:
        """What an atom says of one of those variables, if that is all that it says."""
        s = self.b.store
        if key < 0:
            return self.bound(~key, value)
        boolean: i32 = unsigned_index(key)
        if boolean < cast(i32, self.by_boolean.size()) and self.by_boolean[boolean] != NONE:
            handle: Handle = self.by_boolean[boolean]
            lit: Lit = self.b.views[self.b.views[handle].root].lit
            return handle, "=" if key == lit else "!=", self.shown(handle, 1)
        owner: Var = s.owner_of(key)
        if owner < NONE:
            meaning = s.meaning(key)
            return self.bound(~meaning.key, meaning.value)
        holder: Handle = NONE if owner == NONE else self.holder(owner)
        if holder == NONE:
            return None
        taken = s.value_at(owner, (key - s.encodings[unsigned_index(owner)].first) >> 1)
        return holder, "!=" if is_negative(key) else "=", self.shown(holder, taken)

    def bound(self, var: Var, value: int) -> tuple[int, str, int] | None:
        handle: Handle = self.holder(var)
        if handle == NONE:
            return None
        is_lower = (self.b.views[handle].scale > 0) != is_negative(var)
        limit = self.shown(handle, -value if is_negative(var) else value)
        return handle, ">=" if is_lower else "<=", limit

    def holder(self, var: Var) -> int:
        index: i32 = unsigned_index(var)
        return self.by_variable[index] if index < cast(i32, self.by_variable.size()) else NONE

    def shown(self, handle: Handle, value: object) -> int:
        """The handle's value when its root has this one."""
        return value * self.b.views[handle].scale + self.b.views[handle].offset

"""Handles: the integers and Booleans of a model, as views on the engine's variables and literals.

A handle stands for `scale * root + offset`. A root is an engine variable or a literal, created at
first use; until then presolve may turn it into a view of another root, or bind a Boolean to a
literal that exists already. The model's variables are the handles 0, 1, ...
"""

# ruff: noqa: F821 (the .pxd declares those names, and Cython checks them)
from cython import NULL, address, bint, cast, declare, p_char, pointer, void
from cython.cimports.fzn_tree.engine.clauses import PERMANENT
from cython.cimports.fzn_tree.engine.engine import Engine
from cython.cimports.fzn_tree.engine.store import (
    FALSE,
    NONE,
    TRUE,
    Lit,
    Var,
    is_negative,
    minus,
    minus_if,
    negation,
    negation_if,
)
from cython.cimports.fzn_tree.float_codes import LARGEST_CODE
from cython.cimports.fzn_tree.graph.memory import reserve_large
from cython.cimports.fzn_tree.model.flat_model import ABSENT, BOOL, FLOAT, INT, SET, FlatModel
from cython.cimports.fzn_tree.numeric import (
    LIMIT,
    ceil_div,
    clamp,
    floor_div,
    i32,
    i64,
    i128,
    u64,
    wide,
)
from cython.cimports.fzn_tree.propagators.linear import Linear, Term
from cython.cimports.libcpp.vector import vector

from fzn_tree.errors import ConstraintError

# Asking for one equality literal encodes a domain up to this size; a larger one gets that literal.
EAGER_SIZE = declare(u64, 512)
# A declared domain with holes is encoded if it has at most this many values per range.
VALUES_PER_RANGE = declare(u64, 256)
MAX_ENCODING = declare(u64, 1 << 26)
MAX_BOOLEANS = declare(u64, 1 << 29)  # leaves as many again for search, within 32-bit literals
MAX_SCALE = declare(i64, 1 << 31)


class Builder:
    """`clipped` holds the variables that were given a narrower range than they declare."""

    def __init__(self, model: FlatModel) -> None:
        self.engine = Engine()
        self.store = self.engine.store
        self.model = model
        self.constants = {}
        self.equalities = {}
        self.clipped: set[int] = set()
        reserve_large(self.views, 2 * model.variables.size())
        for _ in range(model.variables.size()):
            self.declare(self.add_root(NONE, NONE))

    # Making handles.

    def add_root(self, var: Var, lit: Lit) -> Handle:
        self.views.push_back(View(1, 0, self.views.size(), var, lit, lit != NONE, False))
        return self.views.size() - 1

    def declare(self, handle: Handle) -> void:
        variable = self.model.variables[handle]
        view = address(self.views[handle])
        view.is_boolean = variable.type == BOOL
        if variable.type == SET:
            view.scale = 0
        elif variable.domain.kind == ABSENT:
            if variable.type == INT:
                self.clipped.add(handle)
        elif variable.domain.size == 0:
            view.scale = 0
            self.engine.infeasible = True
        else:
            lower = self.model.bounds[variable.domain.data]
            upper = self.model.bounds[variable.domain.data + 2 * variable.domain.size - 1]
            view.is_boolean = variable.type == INT and lower == 0 and upper == 1
            if lower == upper:
                view.scale = 0
                view.offset = lower
            elif lower < -LIMIT or upper > LIMIT:
                self.clipped.add(handle)
                self.engine.infeasible |= upper < -LIMIT

    def constant(self, value: i64) -> Handle:
        handle = self.constants.get(value)
        if handle is None:
            handle = self.constants[value] = self.add_root(NONE, NONE)
            self.views[handle].scale = 0
            self.views[handle].offset = value
        return handle

    def of_literal(self, lit: Lit) -> Handle:
        return self.add_root(NONE, lit)

    def of_variable(self, var: Var) -> Handle:
        handle = self.add_root(minus_if(var, is_negative(var)), NONE)
        return self.shifted(handle, -1, 0) if is_negative(var) else handle

    def new_literal(self) -> Lit:
        return self.store.new_literal()

    def new_boolean(self) -> Handle:
        """Like one of the model's, it gets its literal at first use, unless it is bound to one."""
        handle = self.add_root(NONE, NONE)
        self.views[handle].is_boolean = True
        return handle

    def new_integer(self, lower: i128, upper: i128) -> Handle:
        """A fresh variable; the part of its range beyond that of the engine is lost."""
        low, high = max(clamp(lower), -LIMIT), min(clamp(upper), LIMIT)
        if low >= high:
            self.engine.infeasible |= low > high
            return self.constant(low)
        return self.add_root(self.store.new_variable(low, high), NONE)

    def new_choice(self, values: vector[i64]) -> Handle:
        """A fresh encoded variable over ascending values."""
        if values.empty():
            return self.new_integer(1, 0)
        var = self.store.new_variable(values.front(), values.back())
        self.encode(var, address(values))
        return self.add_root(var, NONE)

    def shifted(self, handle: Handle, scale: i64, offset: i64) -> Handle:
        """A handle for scale * handle + offset, where both are small."""
        view = self.views[handle]
        self.views[view.root].has_views = True
        total: i128 = wide(scale) * view.offset + offset
        if total != clamp(total):
            raise ConstraintError("an intermediate value does not fit in 64 bits")
        self.views.push_back(View(scale * view.scale, total, view.root, NONE, NONE, False, False))
        return self.views.size() - 1

    # Creating roots.

    def root_of(self, handle: Handle) -> pointer[View]:
        root = self.views[handle].root
        if self.views[root].var == NONE and self.views[root].lit == NONE:
            self.create(root)
        return address(self.views[root])

    def create(self, root: Handle) -> void:
        if self.views[root].is_boolean:
            self.views[root].lit = self.store.new_literal()
        else:
            self.create_integer(root)

    def create_integer(self, root: Handle) -> void:
        domain = self.model.variables[root].domain
        var = self.store.new_variable(self.root_lb(root, 0), -self.root_lb(root, 1))
        self.views[root].var = var
        if domain.kind == ABSENT or domain.size < 2:
            return
        bounds = address(self.model.bounds[domain.data])
        count: i128 = 0
        for index in range(domain.size):
            count += wide(bounds[2 * index + 1]) - bounds[2 * index] + 1
        is_clipped: bint = bounds[0] < -LIMIT or bounds[2 * domain.size - 1] > LIMIT
        is_large: bint = count > VALUES_PER_RANGE * domain.size or count > MAX_ENCODING
        if domain.kind != SET or is_large or is_clipped:
            for index in range(1, domain.size):
                self.imply(
                    self.ge(root, bounds[2 * index - 1] + 1), self.ge(root, bounds[2 * index])
                )
            return
        values = vector[i64]()
        values.reserve(count)
        for index in range(domain.size):
            for value in range(bounds[2 * index], bounds[2 * index + 1] + 1):
                values.push_back(value)
        self.encode(var, address(values))

    def create_remaining(self) -> None:
        for handle in range(cast(i32, self.model.variables.size())):
            if self.views[handle].scale:
                self.root_of(handle)

    # Reading domains.

    def root_lb(self, root: Handle, sign: i32) -> i64:
        """The lower bound of a root, or with `sign` of its negation. Creates nothing."""
        view = self.views[root]
        if view.is_boolean:
            if view.lit == NONE:
                return -sign
            return self.store.is_true(negation_if(view.lit, sign)) - sign
        if view.var != NONE:
            return self.store.lb(minus_if(view.var, sign))
        variable = self.model.variables[root]
        limit: i64 = LARGEST_CODE if variable.type == FLOAT else LIMIT
        if variable.domain.kind == ABSENT:
            return -limit
        bound = self.model.bounds[variable.domain.data + sign * (2 * variable.domain.size - 1)]
        bound = min(max(bound, -limit), limit)
        return -bound if sign else bound

    def lb(self, handle: Handle) -> i64:
        view = self.views[handle]
        if view.scale == 0:
            return view.offset
        scale = max(view.scale, -view.scale)
        return clamp(wide(scale) * self.root_lb(view.root, view.scale < 0) + view.offset)

    def ub(self, handle: Handle) -> i64:
        view = self.views[handle]
        if view.scale == 0:
            return view.offset
        scale = max(view.scale, -view.scale)
        return clamp(view.offset - wide(scale) * self.root_lb(view.root, view.scale > 0))

    def is_fixed(self, handle: Handle) -> bint:
        return self.lb(handle) == self.ub(handle)

    def size(self, handle: Handle) -> int:
        if self.is_fixed(handle):
            return 1
        root = self.root_of(handle)
        return 2 if root.is_boolean else self.store.size(root.var)

    def has_equalities(self, handle: Handle) -> bool:
        """Whether `eq` costs nothing new."""
        if self.is_fixed(handle):
            return True
        root = self.root_of(handle)
        return root.is_boolean or self.store.is_encoded(root.var)

    def values(self, handle: Handle) -> list[int]:
        """The domain, ascending. Encodes the root, so `eq` is then exact and cheap."""
        s = self.store
        view = self.views[handle]
        if self.is_fixed(handle) or self.root_of(handle).is_boolean:
            return sorted({self.lb(handle), self.ub(handle)})
        var = self.encoded(view.root)
        values = [
            cast(i64, wide(view.scale) * s.value_at(var, index) + view.offset)
            for index in range(s.value_index(var, s.lb(var)), s.value_index(var, s.ub(var)) + 1)
            if not s.is_false(s.literal_at(var, index))
        ]
        return values if view.scale > 0 else values[::-1]

    def choices(self, handle: Handle) -> list[tuple[int, Lit]]:
        """(value, equality literal) for each value of the domain."""
        return [(value, self.eq(handle, value)) for value in self.values(handle)]

    def snapshot(self) -> bytes:
        """The lower bound of each of the model's variables, as 64-bit integers."""
        values = vector[i64](self.model.variables.size() + 1)
        for handle in range(cast(i32, self.model.variables.size())):
            values[handle] = self.lb(handle)
        return cast(p_char, values.data())[: 8 * self.model.variables.size()]

    def parts(self, handle: Handle) -> tuple[int, Handle, int]:
        """(scale, root, offset)."""
        return self.views[handle].scale, self.views[handle].root, self.views[handle].offset

    def views_by_root(self) -> dict[Handle, list[int]]:
        """The model's variables that are views of another."""
        found = {}
        for handle in range(cast(i32, self.model.variables.size())):
            if self.views[handle].root != handle:
                found.setdefault(self.views[handle].root, []).append(handle)
        return found

    def keys(self, handles: list[Handle]) -> list[int]:
        """For each handle that is not fixed, the literal or ~variable that rises with it."""
        keys = []
        handle: Handle
        for handle in handles:
            if not self.is_fixed(handle):
                root = self.root_of(handle)
                sign: i32 = self.views[handle].scale < 0
                keys.append(
                    negation_if(root.lit, sign) if root.is_boolean else ~(minus_if(root.var, sign))
                )
        return keys

    def encode_small(self, handles: list[Handle], largest: u64) -> None:
        for key in self.keys(handles):
            if key < 0 and not self.store.is_encoded(~key) and self.store.size(~key) <= largest:
                self.encode(minus_if(~key, is_negative(~key)), NULL)

    def encode_within(self, handles: list[Handle], lower: i64, upper: i64) -> list[Var]:
        """Restrict handles to a range, and return an encoded variable for each."""
        for handle in handles:
            self.limit(handle, lower, upper)
        return [] if self.engine.infeasible else [self.encoded(handle) for handle in handles]

    def is_boolean(self, handle: Handle) -> bool:
        """Whether the handle is a view on a literal."""
        return self.views[handle].scale != 0 and self.views[self.views[handle].root].is_boolean

    # Literals and variables for a handle.

    def ge(self, handle: Handle, value: i128) -> Lit:
        view = self.views[handle]
        if view.scale == 0:
            return TRUE if view.offset >= value else FALSE
        sign: i32 = view.scale < 0
        bound = clamp(ceil_div(value - view.offset, max(view.scale, -view.scale)))
        if bound <= self.root_lb(view.root, sign):
            return TRUE
        if bound > -self.root_lb(view.root, not sign):
            return FALSE
        root = self.root_of(handle)[0]
        if root.is_boolean:
            return negation_if(root.lit, sign)
        s = self.store
        var = minus_if(root.var, sign)
        if s.is_encoded(var):  # share one literal among the bounds that a hole makes equal
            edge = s.value_at(root.var, s.value_index(root.var, 1 - bound if sign else bound))
            return negation_if(s.threshold(root.var, edge, False), sign)
        return s.threshold(var, bound, False)

    def le(self, handle: Handle, value: i128) -> Lit:
        return negation(self.ge(handle, value + 1))

    def lit(self, handle: Handle) -> Lit:
        return self.ge(handle, 1)

    def eq(self, handle: Handle, value: i128) -> Lit:
        view = self.views[handle]
        if not self.lb(handle) <= value <= self.ub(handle):
            return FALSE
        if self.is_fixed(handle):
            return TRUE
        target = clamp(floor_div(value - view.offset, view.scale))
        if wide(target) * view.scale + view.offset != value:
            return FALSE
        root = self.root_of(handle)[0]
        return (
            negation_if(root.lit, target == 0)
            if root.is_boolean
            else self.equality(root.var, target)
        )

    def equality(self, var: Var, value: i64) -> Lit:
        s = self.store
        if not s.is_encoded(var) and s.size(var) <= EAGER_SIZE:
            if value in self.equalities.get(var, ()):  # asking again makes nothing new
                return self.equalities[var][value]
            self.encode(var, NULL)
        if s.is_encoded(var):
            return s.equality(var, value)
        known = self.equalities.setdefault(var, {})
        if value not in known:
            above, below = s.threshold(var, value, False), s.threshold(minus(var), -value, False)
            known[value] = self.conjunction([above, below])
        return known[value]

    def encode(self, var: Var, values: pointer[vector[i64]]) -> void:
        s = self.store
        count: u64 = values.size() if values else s.size(var)
        if count > MAX_ENCODING:
            cause = f"needs a literal for each of a variable's {count} values"
            raise ConstraintError(f"{cause}; the limit is {MAX_ENCODING}")
        if s.booleans.size() + count > MAX_BOOLEANS:
            raise ConstraintError(f"takes the model past {MAX_BOOLEANS} Booleans and listed values")
        s.encode(var, values)
        for value, lit in self.equalities.pop(var, {}).items():
            self.equate(lit, s.equality(var, value))

    def encode_as(self, handle: Handle, values: list[int]) -> None:
        """Restrict a handle to some ascending values, at a cost that follows their number."""
        if values:
            self.limit(handle, values[0], values[-1])
        view = self.views[handle]
        if self.has_equalities(handle):
            allowed = set(values)
            for value, lit in self.choices(handle):
                if value not in allowed:
                    self.require(negation(lit))
            return
        low, high = self.lb(handle), self.ub(handle)
        inside = [v - view.offset for v in values if low <= v <= high]
        kept: vector[i64] = sorted([v // view.scale for v in inside if v % view.scale == 0])
        if kept.empty():
            self.require(FALSE)
            return
        self.limit(view.root, kept.front(), kept.back())
        self.encode(self.views[view.root].var, address(kept))

    def var(self, handle: Handle) -> Var:
        """An engine variable that equals the handle."""
        view = self.views[handle]
        if view.var != NONE:
            return view.var
        s = self.store
        low, high = self.lb(handle), self.ub(handle)
        if low < -LIMIT or high > LIMIT:
            raise ConstraintError(f"needs values within -{LIMIT}..{LIMIT}")
        if low == high:
            var = s.new_variable(low, high)
        elif self.root_of(handle).is_boolean:
            var = s.new_variable(low, high)
            self.equate(s.threshold(var, high, False), self.ge(handle, high))
            self.equate(s.threshold(var, low + 1, False), self.ge(handle, high))
        elif view.offset == 0 and -1 <= view.scale <= 1:
            var = minus_if(self.views[view.root].var, view.scale < 0)
        else:
            var = s.new_variable(low, high)
            literals = vector[Term]()
            terms = vector[Term](2)
            for sign in range(2):
                source = minus_if(self.views[view.root].var, (view.scale > 0) != sign)
                terms[0] = Term(1, minus_if(var, sign))
                terms[1] = Term(max(view.scale, -view.scale), source)
                limit: i128 = wide(view.offset) * (-1 if sign else 1)
                self.engine.post(Linear.create(s, address(literals), address(terms), limit, TRUE))
        self.views[handle].var = var
        return var

    def encoded(self, handle: Handle) -> Var:
        """A positive, encoded engine variable that equals the handle, holes included."""
        s = self.store
        view = self.views[handle]
        if view.scale == 1 and view.offset == 0 and not self.root_of(handle).is_boolean:
            var = self.var(handle)
            if not s.is_encoded(var):
                self.encode(var, NULL)
            return var
        var = self.var(self.new_choice(self.values(handle)))
        for value, lit in self.choices(handle):
            self.equate(lit, s.equality(var, value))
        return var

    # Clauses.

    def emit(self) -> void:
        self.engine.add_clause(address(self.lits), PERMANENT)
        self.lits.clear()

    def clause(self, lits: list[Lit]) -> void:
        self.lits.clear()
        for lit in lits:
            self.lits.push_back(lit)
        self.emit()

    def require(self, lit: Lit) -> void:
        self.imply(TRUE, lit)

    def imply(self, premise: Lit, conclusion: Lit) -> void:
        self.lits.push_back(negation(premise))
        self.lits.push_back(conclusion)
        self.emit()

    def equate(self, left: Lit, right: Lit) -> void:
        self.imply(left, right)
        self.imply(right, left)

    def conjunction(self, lits: list[Lit]) -> Lit:
        """A literal that holds exactly when all of `lits` do."""
        open_lits = [lit for lit in lits if not self.store.is_true(lit)]
        if any(self.store.is_false(lit) for lit in open_lits):
            return FALSE
        if len(open_lits) <= 1:
            return open_lits[0] if open_lits else TRUE
        result = self.store.new_literal()
        for lit in open_lits:
            self.imply(result, lit)
        self.clause([result, *[negation(lit) for lit in open_lits]])
        return result

    def disjunction(self, lits: list[Lit]) -> Lit:
        return negation(self.conjunction([negation(lit) for lit in lits]))

    def truth(self, lit: Lit) -> int:
        """1 or -1 for a literal that is true or false; otherwise 0."""
        return self.store.truth[lit]

    def limit(self, handle: Handle, lower: i128, upper: i128) -> void:
        self.require(self.ge(handle, lower))
        self.require(self.le(handle, upper))

    # Presolve.

    def bind(self, handle: Handle, lit: Lit) -> void:
        """Make a Boolean handle equal to a literal."""
        view = self.views[handle]
        root = address(self.views[view.root])
        if view.scale and root.is_boolean and root.lit == NONE:
            root.lit = negation_if(lit, view.scale < 0)
        else:
            self.equate(self.lit(handle), lit)

    def alias(self, handle: Handle, scale: i128, other: Handle, offset: i128) -> bint:
        """Make `handle` the view scale * other + offset, if it is still free to become one."""
        view, target = self.views[handle], self.views[other]
        if view.root != handle or view.scale == 0 or target.root == handle or view.has_views:
            return False
        if view.var != NONE or view.lit != NONE or scale == 0:
            return False
        domain = self.model.variables[handle].domain
        if (domain.kind != ABSENT and domain.size > 1) or not -MAX_SCALE <= scale <= MAX_SCALE:
            return False
        offset += scale * target.offset
        scale *= target.scale
        if not (-MAX_SCALE <= scale <= MAX_SCALE and -LIMIT <= offset <= LIMIT):
            return False
        low, high = self.lb(handle), self.ub(handle)
        self.views[handle] = View(scale, offset, target.root, NONE, NONE, False, False)
        self.views[target.root].has_views = True
        self.limit(handle, low, high)
        return True

"""A model's soft parts, the pieces that may be to blame, and its hard parts, the definitions.

MiniZinc writes `x * y <= 5` as a new variable of at most 5, and a constraint that defines it. The
*definition* rules nothing out, and other constraints may share it. What rules something out is the
*limit*: the part of the variable's domain that is narrower than the values of the function.

A *piece* is the number of a constraint, or `~variable` for that variable's limit.
"""

from collections.abc import Iterable, Mapping
from math import inf

from fzn_tree.model.flat_model import MADE_UP, FlatModel
from fzn_tree.model.values import RANGE, Ranges, Reference
from fzn_tree.solve.clash.images import (
    EVERYTHING,
    TRUTH,
    Arguments,
    Span,
    hull,
    image,
    span_of_ranges,
    variables_in,
)

Domain = Ranges | None
# MiniZinc may leave out the `defines_var` of these.
UNMARKED_DEFINERS = (
    "set_card",
    "int_mod",
    "float_sqrt",
    "float_floor",
    "float_ceil",
    "float_round",
)
SET_OPERATIONS = ("set_union", "set_intersect", "set_diff", "set_symdiff")
MOST_MEMBERS = 100_000
LARGEST_FLOAT = 1.7976931348623157e308
ROUNDING = 1e-14  # how far MiniZinc's bounds on a float may lie from ours, relatively


class SoftAndHardParts:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.constraints: list[tuple[str, Arguments]] = list(model.shared_constraints())
        variables = range(model.variable_count())
        self.types = [model.variable_type(variable) for variable in variables]
        self.domains = [model.variable_domain(variable) for variable in variables]
        self.mentioned: dict[int, list[int]] = {}  # a cache, by constraint
        self.definers = self.find_definers()  # of the variables that MiniZinc made, by variable
        # The variables of the definitions, by an order in which each follows its inputs.
        self.ranks: dict[int, int] = {}
        self.limits: dict[int, Ranges] = {}  # an end is infinite on a side that is not limited
        # The domain that an undefined variable has without its limit, if it has been given one.
        self.lifted: dict[int, Domain] = {}
        self.find_definitions()

    def is_made_up(self, variable: int) -> bool:
        model = self.model
        is_marked = model.is_marked_introduced(variable)
        if not model.variable_name(variable).startswith(MADE_UP):
            return is_marked
        is_goal = Reference(variable) == model.objective
        return (is_marked or is_goal) and model.user_name(variable) is None

    def find_definers(self) -> dict[int, int]:
        definers: dict[int, int] = {}
        for number in range(len(self.constraints)):
            variable = self.model.defined_variable(number)
            if variable is not None and self.is_made_up(variable):
                definers.setdefault(variable, number)
        for number in self.model.constraints_named(UNMARKED_DEFINERS):
            result = self.constraints[number][1][-1]
            is_free = isinstance(result, Reference) and self.model.defined_variable(number) is None
            if is_free and self.is_made_up(result.number):
                definers.setdefault(result.number, number)
        return definers

    def pieces(self) -> list[int]:
        defining = {self.definers[variable] for variable in self.ranks}
        constraints = [number for number in range(len(self.constraints)) if number not in defining]
        return sorted(constraints + [~variable for variable in self.limits], key=self.origin)

    def origin(self, piece: int) -> int:
        """The constraint whose labels say where the piece came from."""
        return piece if piece >= 0 else self.definers[~piece]

    def variables_of(self, number: int) -> list[int]:
        if number not in self.mentioned:
            self.mentioned[number] = variables_in(self.constraints[number][1])
        return self.mentioned[number]

    def cone(self, pieces: Iterable[int]) -> list[int]:
        """The variables of the pieces and of the definitions that they use, inputs first."""
        found: set[int] = set()
        for piece in pieces:
            found.update(self.variables_of(piece) if piece >= 0 else (~piece,))
        stack = list(found)
        while stack:
            if (variable := stack.pop()) in self.ranks:
                inputs = set(self.variables_of(self.definers[variable])) - found
                found |= inputs
                stack += inputs
        return sorted(found, key=lambda variable: (self.ranks.get(variable, -1), variable))

    def image(self, variable: int, wider: Mapping[int, Domain]) -> Span | None:
        """Of the variable's definer, where some domains are wider than declared."""

        def span(item: object) -> Span:
            if not isinstance(item, Reference):
                return (item, item) if isinstance(item, int | float) else EVERYTHING
            if self.types[item.number] == "bool":
                return TRUTH
            low, high = span_of_ranges(wider.get(item.number, self.domains[item.number]))
            end = self.end(item.number)
            return -inf if low <= -end else low, inf if high >= end else high

        found = image(*self.constraints[self.definers[variable]], Reference(variable), span)
        return EVERYTHING if found and not found[0] <= found[1] else found  # infinity - infinity

    def end(self, variable: int) -> float:
        return LARGEST_FLOAT if self.types[variable] == "float" else RANGE

    def wider_domains(self, cone: list[int], limited: set[int]) -> dict[int, Domain]:
        """Those that differ from the declared ones, when only some variables keep their limits."""
        wider = {
            variable: self.limits[variable] if variable in limited else self.lifted[variable]
            for variable in cone
            if variable in self.lifted
        }
        for variable in cone:
            if variable in self.ranks:
                self.widen(variable, wider, variable in limited)
        return wider

    def widen(self, variable: int, wider: dict[int, Domain], is_limited: bool) -> None:
        if self.types[variable] in ("bool", "set of int"):
            return
        has_own_domain = is_limited or variable not in self.limits
        if has_own_domain and wider.keys().isdisjoint(self.variables_of(self.definers[variable])):
            return
        declared = self.domains[variable]
        span = self.image(variable, wider) or EVERYTHING
        if declared is None or (span == EVERYTHING and not is_limited):
            wider[variable] = None
            return
        low, high = hull([span, span_of_ranges(declared)])
        if self.types[variable] == "float":
            low, high = low - abs(low) * ROUNDING, high + abs(high) * ROUNDING
        end = self.end(variable)
        pairs = self.limits[variable].pairs if is_limited else [EVERYTHING]
        wider[variable] = Ranges([(max(a, low, -end), min(b, high, end)) for a, b in pairs])

    def find_definitions(self) -> None:
        """A definer counts only if it has a value for any inputs, even with every limit lifted."""
        widest: dict[int, Domain] = {}
        for variable in self.inputs_first():
            if self.types[variable] == "set of int":
                if self.holds_members(variable):
                    self.ranks[variable] = len(self.ranks)
            elif self.image(variable, widest) is not None:
                self.ranks[variable] = len(self.ranks)
                if limit := self.limit(variable):
                    self.limits[variable] = limit
                self.widen(variable, widest, False)

    def forget_definitions(self) -> None:
        """Make every constraint a piece."""
        self.ranks.clear()
        self.limits.clear()

    def inputs_first(self) -> list[int]:
        """The defined variables, but for those in a cycle of definitions or after one."""
        users: dict[int, list[int]] = {variable: [] for variable in self.definers}
        waiting = {}
        for variable, number in self.definers.items():
            inputs = [other for other in self.variables_of(number) if other in users]
            if inputs.count(variable) == 1:
                inputs.remove(variable)
                waiting[variable] = len(inputs)
                for other in inputs:
                    users[other].append(variable)
        order = [variable for variable, count in waiting.items() if not count]
        for variable in order:
            for user in users[variable]:
                waiting[user] -= 1
                if not waiting[user]:
                    order.append(user)
        return order

    def limit(self, variable: int) -> Ranges | None:
        domain, span = self.domains[variable], self.image(variable, {})
        if domain is None or span is None or not domain.pairs or self.holds_entries(variable):
            return None
        pairs: list[Span] = list(domain.pairs)
        slack = ROUNDING if self.types[variable] == "float" else 0
        if pairs[0][0] - slack * abs(pairs[0][0]) <= span[0]:
            pairs[0] = (-inf, pairs[0][1])
        if pairs[-1][1] + slack * abs(pairs[-1][1]) >= span[1]:
            pairs[-1] = (pairs[-1][0], inf)
        return None if pairs == [EVERYTHING] else Ranges(pairs)

    def holds_entries(self, variable: int) -> bool:
        """Whether it is an element of constants, and its domain has each one that can be chosen."""
        name, arguments = self.constraints[self.definers[variable]]
        if name != "array_int_element" or not isinstance(arguments[0], Reference):
            return False
        indices, domain = self.domains[arguments[0].number], self.domains[variable]
        assert indices is not None and domain is not None
        return all(arguments[1][index - 1] in domain for index in indices)

    def holds_members(self, variable: int) -> bool:
        """Whether it is the result of an operation on sets, and may hold whatever that gives."""
        name, arguments = self.constraints[self.definers[variable]]
        if name not in SET_OPERATIONS or arguments[2] != Reference(variable):
            return False
        universes = [self.domains[x.number] if isinstance(x, Reference) else x for x in arguments]
        if (
            None in universes
            or max(universe.size() for universe in universes if universe) > MOST_MEMBERS
        ):
            return False
        left, right, own = (set(universe or ()) for universe in universes)
        return own >= {"set_intersect": left & right, "set_diff": left}.get(name, left | right)

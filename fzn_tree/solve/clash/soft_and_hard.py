"""A model's soft parts, the pieces that may be to blame, and its hard parts, the definitions.

MiniZinc writes `x * y <= 5` as a new variable of at most 5, and a constraint that defines it. The
*definition* rules nothing out, and other constraints may share it. What rules something out is the
*limit*: the part of the variable's domain that is narrower than the values of the function.

A *piece* is the number of a constraint, or `~variable` for that variable's limit.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import inf

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.canonical.definitions import sort
from fzn_tree.model.canonical.intervals import Intervals
from fzn_tree.model.flat_model import MADE_UP, FlatModel
from fzn_tree.model.kinds.arithmetic import Remainder
from fzn_tree.model.kinds.constraint import ANY_NUMBER, Constraint, variables_in
from fzn_tree.model.kinds.elements import Element
from fzn_tree.model.kinds.floats import FloatFunction, Rounding
from fzn_tree.model.kinds.sets import SetOperation, SetSize
from fzn_tree.model.values import RANGE, Ranges, Reference

Domain = Ranges | None
Span = tuple[float, float]  # an end is infinite where there is no bound
# MiniZinc may leave out the `defines_var` of these.
UNMARKED_DEFINERS: tuple[type[Constraint], ...] = (SetSize, Remainder, FloatFunction, Rounding)
MOST_MEMBERS = 100_000
LARGEST_FLOAT = 1.7976931348623157e308
ROUNDING = 1e-14  # how far MiniZinc's bounds on a float may lie from ours, relatively


def hull(spans: Sequence[Span]) -> Span:
    return min(low for low, _ in spans), max(high for _, high in spans)


def span_of(domain: Domain) -> Span:
    return (domain.pairs[0][0], domain.pairs[-1][1]) if domain and domain.pairs else ANY_NUMBER


class Widened:
    """The bounds of the variables, where some domains are wider than declared."""

    def __init__(self, parts: "SoftAndHardParts", wider: Mapping[int, Domain]) -> None:
        self.parts, self.wider = parts, wider

    def is_integer(self, variable: int) -> bool:
        return self.parts.types[variable] in ("int", "bool")

    def bounds(self, variable: int) -> Span:
        if self.parts.types[variable] == "bool":
            return 0, 1
        low, high = span_of(self.wider.get(variable, self.parts.domains[variable]))
        end = self.parts.end(variable)
        return -inf if low <= -end else low, inf if high >= end else high


class SoftAndHardParts:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.constraints = model.shared_constraints()  # as written, for the submodels
        self.canonical = CanonicalModel(model, resolves=False)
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
        for function in self.canonical.constraints(UNMARKED_DEFINERS):
            result = function.defined_variable()
            if function.defines < 0 <= result and self.is_made_up(result):
                definers.setdefault(result, function.number)
        return definers

    def constraint(self, number: int) -> Constraint:
        found = self.canonical.constraint(number)
        assert found is not None, "the model has been compiled, so it is well formed"
        return found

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
        definer = self.constraint(self.definers[variable])
        found = definer.total_image(variable, Intervals(Widened(self, wider)))
        if found and self.types[variable] == "bool":
            return found if hull([found, (0, 1)]) == (0, 1) else None
        return ANY_NUMBER if found and not found[0] <= found[1] else found  # infinity - infinity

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
        span = self.image(variable, wider) or ANY_NUMBER
        if declared is None or (span == ANY_NUMBER and not is_limited):
            wider[variable] = None
            return
        low, high = hull([span, span_of(declared)])
        if self.types[variable] == "float":
            low, high = low - abs(low) * ROUNDING, high + abs(high) * ROUNDING
        end = self.end(variable)
        pairs = self.limits[variable].pairs if is_limited else [ANY_NUMBER]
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
        reads = {v: list(self.variables_of(number)) for v, number in self.definers.items()}
        for variable, inputs in reads.items():
            if inputs.count(variable) == 1:
                inputs.remove(variable)
            else:  # it is no result, so let it wait for itself
                inputs.append(variable)
        return sort(reads)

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
        return None if pairs == [ANY_NUMBER] else Ranges(pairs)

    def holds_entries(self, variable: int) -> bool:
        """Whether it is an element of constants, and its domain has each one that can be chosen."""
        own = self.constraint(self.definers[variable])
        if not (
            isinstance(own, Element) and own.is_told_by_rows() and type(own.index) is Reference
        ):
            return False
        indices, domain = self.domains[own.index.number], self.domains[variable]
        assert indices is not None and domain is not None
        return all(type(x := own.entries[index - 1]) is int and x in domain for index in indices)

    def holds_members(self, variable: int) -> bool:
        """Whether it is the result of an operation on sets, and may hold whatever that gives."""
        own = self.constraint(self.definers[variable])
        if not isinstance(own, SetOperation) or own.result != Reference(variable):
            return False
        sets = own.x, own.y, own.result
        universes = [self.domains[x.number] if isinstance(x, Reference) else x for x in sets]
        if any(universe is None or universe.size() > MOST_MEMBERS for universe in universes):
            return False
        left, right, result = (set(universe or ()) for universe in universes)
        return result >= own.possible_members(left, right)

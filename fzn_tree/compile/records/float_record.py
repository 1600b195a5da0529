"""What the float posters share: each variable's role, and the linear constraints so far."""

from __future__ import annotations

from math import inf

from fzn_tree.compile.views.builder import Builder
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import Literal, Variable, minus_if
from fzn_tree.model.float_roles import CONTINUOUS, DISCRETE, WHOLE, roles_of
from fzn_tree.propagators.floats.horizon import Horizon
from fzn_tree.propagators.floats.linear import FloatLinear
from fzn_tree.propagators.floats.sum_value import SumValue
from fzn_tree.search.branching.float_order import decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.propagators.floats.feasibility import Feasibility

Terms = list[tuple[float, Handle]]  # weight and term

UNBOUNDED_WIDTH = 1e19  # bounds this far apart were written to stand for none
# A sum may pass its limit by these shares of its smallest part.
UNBOUNDED_SHARE = 1e-7
BOUNDED_SHARE = 0.5


class FloatRecord:
    """`barred` holds the variables whose far values the search has given up on."""

    def __init__(self, builder: Builder) -> None:
        self.b = builder
        self.roles = roles_of(builder.model)
        self.inequalities: list[tuple[Terms, float, bool, Literal]] = []
        # For the linear relaxation: every inequality, and what else it can use.
        self.rows: list[tuple[Terms, float, bool, Literal]] = []
        self.conversions: list[tuple[Handle, Handle]] = []  # an integer and its float
        self.elements: list[tuple[list[tuple[Literal, Handle]], Handle]] = []
        self.products: list[tuple[Handle, Handle, Handle]] = []
        self.barred: set[int] = set()
        self.feasibility: Feasibility | None = None
        self.system_size = 0  # its terms
        self.may_bar = False
        self.has_skipped_values = False  # whether some function may leave its computed value

    def role(self, handle: Handle) -> int:
        return self.roles[handle] if handle < len(self.roles) else DISCRETE

    def is_continuous(self, handle: Handle) -> bool:
        return self.role(handle) == CONTINUOUS

    def is_unbounded(self, handle: Handle) -> bool:
        width = decode(self.b.ub(handle)) - decode(self.b.lb(handle))
        return width >= UNBOUNDED_WIDTH and self.is_continuous(handle)

    def signed(self, terms: Terms) -> tuple[list[float], list[Variable]]:
        """Positive weights, and variables that carry the signs."""
        variables = [minus_if(self.b.var(handle), weight < 0) for weight, handle in terms]
        return [abs(weight) for weight, _ in terms], variables

    def post_inequality(
        self, terms: Terms, limit: float, is_strict: bool, has_result: bool, condition: Literal
    ) -> None:
        terms = [term for term in terms if term[0]]
        weights, variables = self.signed(terms)
        self.b.engine.post(FloatLinear(weights, variables, limit, is_strict, has_result, condition))
        self.note(terms, limit, is_strict, condition)
        if is_strict:
            return
        unbounded = {i: int(h) for i, (_, h) in enumerate(terms) if self.is_unbounded(h)}
        huge = {i: h for i, h in self.huge_terms(terms, limit).items() if i not in unbounded}
        for suspects, share in ((unbounded, UNBOUNDED_SHARE), (huge, BOUNDED_SHARE)):
            if suspects:
                self.may_bar = True
                horizon = Horizon(
                    weights, variables, limit, share, condition, suspects, self.barred
                )
                self.b.engine.post(horizon)

    def huge_terms(self, terms: Terms, limit: float) -> dict[int, int]:
        """The continuous ones, by index, if rounding could swallow a whole part of the sum."""
        b = self.b
        sizes = {
            index: abs(weight) * decode(max(-b.lb(handle), b.ub(handle)))
            for index, (weight, handle) in enumerate(terms)
            if self.is_continuous(handle)
        }
        swallowed = (len(terms) + 8) * 2.0**-51 * sum(sizes.values())
        if swallowed < BOUNDED_SHARE * min(max(abs(limit) or 1.0, 1e-3), 1.0):
            return {}
        return {index: int(terms[index][1]) for index in sizes}

    def post_value(self, terms: Terms, limit: float, result: Handle) -> None:
        domain = self.b.model.variable_domain(result)
        pairs = domain.pairs if domain is not None and domain.pairs else [(-inf, inf)]
        weights, variables = self.signed([term for term in terms if term[0]])
        value = SumValue(weights, variables, limit, self.b.var(result), pairs[0][0], pairs[-1][1])
        self.b.engine.post(value)

    def note(self, terms: Terms, limit: float, is_strict: bool, condition: Literal) -> None:
        """Keep condition -> sum <= limit. The system takes it if a variable in it is continuous."""
        if self.b.truth(condition) >= 0:
            self.rows.append((terms, limit, is_strict, condition))
            if any(self.is_continuous(h) for _, h in terms):
                self.inequalities.append(self.rows[-1])

    def note_equal(self, x: Handle, y: Handle, condition: Literal) -> None:
        for sign in (1.0, -1.0):
            self.note([(sign, x), (-sign, y)], 0.0, False, condition)

    def is_bound(self, terms: Terms) -> bool:
        return len(terms) <= 2 and sum(not self.b.is_fixed(handle) for _, handle in terms) <= 1

    def post_system(self) -> None:
        """Once every constraint has been posted."""
        b = self.b
        if all(self.is_bound(terms) for terms, _, _, _ in self.inequalities):
            return
        from fzn_tree.propagators.floats.feasibility import Feasibility
        from fzn_tree.propagators.floats.system import System

        self.system_size = sum(len(row[0]) for row in self.inequalities)
        system = System()
        columns: dict[Variable, int] = {}
        for handle in [h for row in self.inequalities for _, h in row[0]]:
            if b.var(handle) not in columns:
                columns[b.var(handle)] = len(columns)
                is_real = b.is_fixed(handle) or self.role(handle) in (CONTINUOUS, WHOLE)
                system.add_column(is_rounded=not is_real)
        for terms, limit, is_strict, _ in self.inequalities:
            system.add_inequality([(w, columns[b.var(h)]) for w, h in terms], limit, is_strict)
        self.feasibility = Feasibility(system, list(columns), [row[3] for row in self.inequalities])
        b.engine.post(self.feasibility)
        self.inequalities = []

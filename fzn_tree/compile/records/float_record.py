"""What the float posters share: each variable's role, and the linear constraints so far."""

from __future__ import annotations

from functools import cached_property
from math import frexp, inf, log10

from fzn_tree.compile.views.builder import Builder
from fzn_tree.compile.views.handles import Handle, handles_of
from fzn_tree.engine.terms import Literal, Variable, minus_if
from fzn_tree.model.evaluation.float_roles import CONTINUOUS, DISCRETE, WHOLE, roles_of
from fzn_tree.model.float_values import decode
from fzn_tree.propagators.floats.linear import FloatLinear
from fzn_tree.propagators.floats.magnitude_guard import AIM, SHARE, MagnitudeGuard
from fzn_tree.propagators.floats.sum_value import SumValue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.float_scales import FloatScales
    from fzn_tree.propagators.floats.feasibility import Feasibility

Terms = list[tuple[float, Handle]]  # weight and term

UNBOUNDED_WIDTH = 1e19  # bounds this far apart were written to stand for none
ORDINARY = 1e-3, 1e9  # the sizes for which absolute tolerances do
SIMPLEX_SIZE = 2.0**10  # to which a larger size is brought down


def unit_for(least: float, most: float) -> float:
    """A power of two to divide the sizes by, if they are all small or all large; else 1."""
    if most < ORDINARY[0]:
        return 2.0 ** frexp(most)[1]
    return 2.0 ** frexp(least)[1] / SIMPLEX_SIZE if least >= ORDINARY[1] else 1.0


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
        # The sums that may hold by a tie: terms, limit, whether of an equation, and condition.
        self.tying: list[tuple[Terms, float, bool, Literal]] = []
        self.barred: set[int] = set()
        self.feasibility: Feasibility | None = None
        self.system_size = 0  # its terms
        self.may_bar = False
        self.has_skipped_values = False  # whether some function may leave its computed value

    @cached_property
    def scales(self) -> FloatScales:
        """Once every constraint has been posted."""
        from fzn_tree.model.float_scales import FloatScales

        return FloatScales(self.b.model, self.roles)

    @cached_property
    def units(self) -> dict[int, float]:
        """Of the variables of an unusual scale."""
        sizes = {variable: scale.typical() for variable, scale in self.scales.scales.items()}
        return {v: unit for v, size in sizes.items() if (unit := unit_for(size, size)) != 1}

    def unit(self, handle: Handle) -> float:
        return self.units.get(handle, 1.0)

    def float_roles(self) -> set[int]:
        return {self.roles[variable] for variable in self.b.model.variables_of_type("float")}

    def decimal_units(self) -> dict[int, float]:
        """A power of ten for each continuous variable of an unusual scale, under both its signs."""
        units: dict[int, float] = {}
        for handle in handles_of(list(self.units) if CONTINUOUS in self.float_roles() else []):
            if self.is_continuous(handle):
                var, power = self.b.var(handle), round(log10(self.scales[handle].typical()))
                units[var] = units[minus_if(var, True)] = 10.0**power
        return units

    def role(self, handle: Handle) -> int:
        return self.roles[handle] if handle < len(self.roles) else DISCRETE

    def is_continuous(self, handle: Handle) -> bool:
        return self.role(handle) == CONTINUOUS

    def is_unbounded(self, handle: Handle) -> bool:
        width = decode(self.b.ub(handle)) - decode(self.b.lb(handle))
        return width >= UNBOUNDED_WIDTH * max(self.unit(handle), 1.0) and self.is_continuous(handle)

    def signed(self, terms: Terms) -> tuple[list[float], list[Variable]]:
        """Positive weights, and variables that carry the signs."""
        variables = [minus_if(self.b.var(handle), weight < 0) for weight, handle in terms]
        return [abs(weight) for weight, _ in terms], variables

    def post_inequality(
        self, terms: Terms, limit: float, relation: str, condition: Literal
    ) -> None:
        """`relation` is "<", "<=", or for one side of an equation "=" or, with a result, ":="."""
        is_strict, is_equation, has_result = (
            relation == "<",
            relation in ("=", ":="),
            relation == ":=",
        )
        terms = [term for term in terms if term[0]]
        weights, variables = self.signed(terms)
        self.b.engine.post(FloatLinear(weights, variables, limit, is_strict, has_result, condition))
        self.note(terms, limit, is_strict, condition)
        if not is_strict and any(self.is_continuous(handle) for _, handle in terms):
            self.tying.append((terms, limit, is_equation, condition))

    def post_guard(self, terms: Terms, limit: float, is_equation: bool, condition: Literal) -> None:
        """If the continuous terms can grow until their rounding rivals the smallest part."""
        b, scales = self.b, self.scales
        suspects = {i: h for i, (_, h) in enumerate(terms) if self.is_continuous(h)}
        sizes = (abs(terms[i][0]) * decode(max(-b.lb(h), b.ub(h))) for i, h in suspects.items())
        swallowed = (len(terms) + 8) * 2.0**-51 * sum(sizes)
        parts = [(w, decode(b.lb(h))) for w, h in terms if b.is_fixed(h)] + [(1.0, limit)]
        least = min(
            [abs(w * value) for w, value in parts if scales.is_meant(w * value)]
            + [abs(w) * scales[h].typical() for w, h in terms if not b.is_fixed(h)],
            default=inf,
        )
        is_unbounded = any(map(self.is_unbounded, suspects.values()))
        may_bar = is_unbounded or swallowed >= SHARE * least
        if may_bar or (swallowed >= AIM * least and not is_equation):
            self.may_bar |= may_bar
            row = (*self.signed(terms), limit, is_equation, condition)
            numbers = {index: int(handle) for index, handle in suspects.items()}
            b.engine.post(
                MagnitudeGuard(*row, min(least, 1e300), is_unbounded, numbers, self.barred)
            )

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
        while self.tying:
            self.post_guard(*self.tying.pop())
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
                system.add_column(is_rounded=not is_real, unit=self.unit(handle))
        for terms, limit, is_strict, _ in self.inequalities:
            system.add_inequality([(w, columns[b.var(h)]) for w, h in terms], limit, is_strict)
        self.feasibility = Feasibility(system, list(columns), [row[3] for row in self.inequalities])
        b.engine.post(self.feasibility)
        self.inequalities = []

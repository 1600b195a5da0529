"""Post a linear constraint in the cheapest form that fits: a literal, a clause, or a propagator."""

from cython import address, bint, cast, cclass, cfunc, declare, double, final, pointer, void
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.compile.views.collected import Collected, Part
from cython.cimports.fzn_tree.compile.views.definitions import Definitions
from cython.cimports.fzn_tree.engine.store import (
    FALSE,
    NONE,
    TRUE,
    Lit,
    minus,
    minus_if,
    negation,
    negation_if,
)
from cython.cimports.fzn_tree.numeric import clamp, floor_div, i32, i64, i128, u64, wide
from cython.cimports.fzn_tree.propagators.linear import Linear, Term
from cython.cimports.libc.math import sqrt
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector

from fzn_tree.engine.terms import Literal

PAIRWISE_SIZE = declare(i32, 5)  # at-most-one up to this size is binary clauses
CHANNEL_SIZE = declare(i32, 12)  # x = y and x != y are clauses on domains up to this size
HOLES_SIZE = declare(i32, 512)  # x != y makes holes in domains up to this size
LONG_EQUATION = declare(i32, 30)  # terms
LARGEST_SUBTOTALLED = declare(double, 2.0**40)  # term


@final
@cclass
class Sums:
    """Each constraint is `condition -> sum(weights * handles) ~ constant`."""

    b: Builder
    sum: Collected
    definitions: Definitions
    has_subtotals = declare(bint, visibility="public")
    literals: vector[Term]
    variables: vector[Term]
    posted: unordered_map[u64, i32]

    def __init__(self, builder: Builder) -> None:
        self.b = builder
        self.sum = Collected(builder)
        self.definitions = Definitions(self.sum)

    def at_most(
        self, weights: list[int], handles: list[Handle], limit: i128, condition: Lit = TRUE
    ) -> None:
        self.shorten(weights, handles, limit)
        self.post_at_most(condition)

    def at_least(
        self, weights: list[int], handles: list[Handle], limit: i128, condition: Lit = TRUE
    ) -> None:
        self.shorten(weights, handles, limit)
        self.sum.negate()
        self.post_at_most(condition)

    def equal(
        self,
        weights: list[int],
        handles: list[Handle],
        total: i128,
        condition: Lit = TRUE,
        defined: Handle = NONE,
    ) -> None:
        """The variable `defined` may stand for the other terms in later sums."""
        self.sum.collect(weights, handles, total)
        earlier: i32 = self.definitions.known.size()
        if defined != NONE and condition == TRUE:
            self.definitions.define(self.b.views[defined].root)
        if self.sum.parts.size() > 2:  # a pair may be channelled, which is stronger
            self.definitions.substitute(earlier)
        if self.sum.parts.size() <= 1:
            self.b.imply(condition, self.equality_literal())
        elif not self.sum.reduce_exactly():
            self.b.require(negation(condition))
        elif self.is_small_pair():
            self.channel(0, condition, True)
            self.channel(1, condition, True)
        else:
            is_long: bint = cast(i32, self.sum.parts.size()) > LONG_EQUATION
            if is_long and self.has_subtotals and defined != NONE:
                self.add_subtotals()
            self.post_equation(condition)

    def differ(
        self, weights: list[int], handles: list[Handle], total: i128, condition: Lit = TRUE
    ) -> None:
        b = self.b
        self.sum.collect(weights, handles, total)
        if self.sum.parts.size() <= 1:
            b.imply(condition, negation(self.equality_literal()))
        elif b.store.is_false(condition) or not self.sum.reduce_exactly():
            return
        elif self.is_small_pair():
            self.channel(0, condition, False)
        else:
            from fzn_tree.propagators.linear_ne import LinearNe

            variables = []
            for part in self.sum.parts:
                if self.sum.parts.size() == 2 and b.size(part.root) <= HOLES_SIZE:
                    b.values(part.root)
                variables.append(b.var(part.root))
            weights = [part.weight for part in self.sum.parts]
            b.engine.post(LinearNe(weights, variables, self.sum.limit, condition))

    def at_most_literal(
        self, weights: list[int], handles: list[Handle], limit: i128
    ) -> Literal | None:
        """The literal for sum <= limit if the sum has at most one variable; otherwise None."""
        self.sum.collect(weights, handles, limit)
        return self.bound_literal() if self.sum.parts.size() <= 1 else None

    def equal_literal(
        self, weights: list[int], handles: list[Handle], total: i128
    ) -> Literal | None:
        self.sum.collect(weights, handles, total)
        return self.equality_literal() if self.sum.parts.size() <= 1 else None

    def at_most_one(self, lits: list[Lit]) -> None:
        lits = [lit for lit in lits if not self.b.store.is_false(lit)]
        if len(lits) > PAIRWISE_SIZE:
            from fzn_tree.propagators.at_most_one import AtMostOne

            self.b.engine.post(AtMostOne(lits))
            return
        for index, lit in enumerate(lits):
            for other in lits[:index]:
                self.b.imply(lit, negation(other))

    def exactly_one(self, lits: list[Lit]) -> None:
        self.b.clause(lits)
        self.at_most_one(lits)

    @cfunc
    def shorten(self, weights: list[int], handles: list[Handle], limit: i128) -> void:
        self.sum.collect(weights, handles, limit)
        self.definitions.substitute(self.definitions.known.size())

    @cfunc
    def post_equation(self, condition: Lit) -> void:
        self.post_at_most(condition)
        self.sum.negate()
        self.post_at_most(condition)

    @cfunc
    def add_subtotals(self) -> void:
        """Give each run of about sqrt(n) terms a variable, so that reasons name few bounds.

        The widest term, which is usually the total, stays as it is.
        """
        b, collected = self.b, self.sum
        whole: vector[Part] = collected.parts
        limit: i128 = collected.limit
        widest: i32 = 0
        spans = vector[i128]()
        for part in whole:
            low, high = b.lb(part.root), b.ub(part.root)
            if abs(cast(double, part.weight)) * max(high, -low) > LARGEST_SUBTOTALLED:
                return
            spans.push_back(wide(max(part.weight, -part.weight)) * (high - low))
            if spans.back() > spans[widest]:
                widest = spans.size() - 1
        weights, handles = [whole[widest].weight], [whole[widest].root]
        whole.erase(whole.begin() + widest)
        count: i32 = whole.size()
        length: i32 = cast(i32, sqrt(count)) + 1
        for run in range((count + length - 1) // length):
            weights.append(1)
            handles.append(
                self.subtotal(address(whole), run * length, min(count, (run + 1) * length))
            )
        collected.collect(weights, handles, limit)

    @cfunc
    def subtotal(self, whole: pointer[vector[Part]], first: i32, end: i32) -> Handle:
        b, collected = self.b, self.sum
        low: i64 = 0
        high: i64 = 0
        collected.collect([], [], 0)
        for index in range(first, end):
            part = whole[0][index]
            low += part.weight * (b.lb(part.root) if part.weight > 0 else b.ub(part.root))
            high += part.weight * (b.ub(part.root) if part.weight > 0 else b.lb(part.root))
            collected.add(part.weight, part.root)
        total = b.new_integer(low, high)
        collected.add(-1, total)
        self.post_equation(TRUE)
        return total

    @cfunc
    def bound_literal(self) -> Lit:
        if self.sum.parts.empty():
            return TRUE if self.sum.limit >= 0 else FALSE
        part = self.sum.parts[0]
        if part.weight > 0:
            return self.b.le(part.root, floor_div(self.sum.limit, part.weight))
        return self.b.ge(part.root, -floor_div(self.sum.limit, -part.weight))

    @cfunc
    def equality_literal(self) -> Lit:
        if self.sum.parts.empty():
            return TRUE if self.sum.limit == 0 else FALSE
        value: i128 = floor_div(self.sum.limit, self.sum.parts[0].weight)
        if value * self.sum.parts[0].weight != self.sum.limit:
            return FALSE
        return self.b.eq(self.sum.parts[0].root, value)

    @cfunc
    def is_small_pair(self) -> bint:
        return self.sum.parts.size() == 2 and (
            max(self.b.size(self.sum.parts[0].root), self.b.size(self.sum.parts[1].root))
            <= CHANNEL_SIZE
        )

    @cfunc
    def channel(self, side: i32, condition: Lit, equal: bint) -> void:
        """Each value of one variable of a pair demands, or forbids, a value of the other."""
        b = self.b
        part, other = self.sum.parts[side], self.sum.parts[1 - side]
        for value in b.values(part.root):
            rest: i128 = self.sum.limit - wide(part.weight) * cast(i64, value)
            match: Lit = FALSE
            if floor_div(rest, other.weight) * other.weight == rest:
                match = b.eq(other.root, floor_div(rest, other.weight))
            b.clause(
                [
                    negation(condition),
                    negation(b.eq(part.root, value)),
                    negation_if(match, not equal),
                ]
            )

    @cfunc
    def post_at_most(self, condition: Lit) -> void:
        b = self.b
        if b.store.is_false(condition):
            return
        if self.sum.parts.size() <= 1:
            b.imply(condition, self.bound_literal())
            return
        self.sum.reduce_exactly()
        linear = self.make_linear(condition)
        lowest: i128 = 0
        highest: i128 = 0
        for index in range(cast(i32, linear.terms.size())):
            term = linear.terms[index]
            low: i64 = 0 if index < linear.literal_count else b.store.lb(term.item)
            high: i64 = 1 if index < linear.literal_count else b.store.ub(term.item)
            lowest += wide(term.weight) * low
            highest += wide(term.weight) * high
        if lowest > linear.limit:
            b.require(negation(condition))
        elif highest > linear.limit and not self.post_as_clauses(linear, highest):
            self.post_once(linear)

    @cfunc
    def make_linear(self, condition: Lit) -> Linear:
        """The collected constraint with positive weights."""
        b = self.b
        limit: i128 = self.sum.limit
        self.literals.clear()
        self.variables.clear()
        for part in self.sum.parts:
            if b.root_of(part.root).is_boolean:
                lit = negation_if(b.views[part.root].lit, part.weight < 0)
                self.literals.push_back(Term(abs(part.weight), lit))
                limit -= min(part.weight, 0)
            else:
                var = minus_if(b.views[part.root].var, part.weight < 0)
                self.variables.push_back(Term(abs(part.weight), var))
        return Linear.create(
            b.store, address(self.literals), address(self.variables), limit, condition
        )

    @cfunc
    def post_as_clauses(self, linear: Linear, highest: i128) -> bint:
        b = self.b
        terms = address(linear.terms)
        count = linear.literal_count
        if count == 1 and terms.size() == 2:
            limit: i128 = linear.limit
            for chosen in range(2):
                bound = clamp(floor_div(limit - chosen * terms[0][0].weight, terms[0][1].weight))
                within = b.store.threshold(minus(terms[0][1].item), -bound, False)
                b.clause(
                    [
                        negation(linear.condition),
                        negation(terms[0][0].item) if chosen else FALSE,
                        within,
                    ]
                )
            return True
        if count < cast(i32, terms.size()):
            return False
        if highest - terms.back().weight <= linear.limit:
            b.clause([negation(linear.condition)] + [negation(term.item) for term in terms[0]])
            return True
        lightest_pair: i128 = wide(terms.back().weight) + terms[0][count - 2].weight
        if b.store.is_true(linear.condition) and terms[0][0].weight <= linear.limit < lightest_pair:
            self.at_most_one([term.item for term in terms[0]])
            return True
        return False

    @cfunc
    def post_once(self, linear: Linear) -> void:
        """Keep only the strongest of the constraints with the same terms and condition."""
        engine = self.b.engine
        key: u64 = linear.condition
        for term in linear.terms:
            key = (key * 1000003 + term.item) * 998244353 + term.weight
        number: i32 = self.posted[key] - 1
        if number != NONE and self.same_terms(linear, engine.owned[number]):
            known: Linear = engine.owned[number]
            if known.limit <= linear.limit:
                return
            if engine.propagate_clauses():
                known.lower_limit(linear.limit)
                engine.schedule(number)
            return
        engine.post(linear)
        if not engine.infeasible:
            self.posted[key] = linear.number + 1

    @cfunc
    def same_terms(self, one: Linear, other: Linear) -> bint:
        if one.condition != other.condition or one.literal_count != other.literal_count:
            return False
        if one.terms.size() != other.terms.size() or one.narrow != other.narrow:
            return False
        for index in range(one.terms.size()):
            mine, theirs = one.terms[index], other.terms[index]
            if mine.item != theirs.item or mine.weight != theirs.weight:
                return False
        return True

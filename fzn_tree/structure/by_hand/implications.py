"""What follows from each *choice*, a variable with a value, in a model that names no graph.

Any variable that a row looks up by, or tests, may select arcs. Of the relations that a choice
leaves, a *rise* is `high - low >= step` with a step above zero. Only rises rule out a cycle.
"""

from __future__ import annotations

from collections import defaultdict
from math import inf

from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.algebra import DEEPEST, demands, is_equality_test, suppose, walk
from fzn_tree.model.canonical.definitions import Definitions
from fzn_tree.model.canonical.terms import ARRAY, ELEMENT, LOOKUP, RANGE, SUM, VARIABLE, Term
from fzn_tree.model.kinds.constraint import Constraint
from fzn_tree.model.kinds.counting import AllDifferent
from fzn_tree.structure.network import Relation
from fzn_tree.structure.supposition import busy_values, linear, read
from fzn_tree.structure.translation import ExactTranslation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable

    from fzn_tree.model.canonical.algebra import Limited
    from fzn_tree.model.canonical.terms import Value
    from fzn_tree.structure.by_hand.facts import Choice, Facts
    from fzn_tree.structure.network import RangedRow

    Rise = tuple[int, int, float | None]  # low, high, and the step if it is exact

MOST_PARTS = 30  # terms in a row that is supposed
MOST_LINKS = 4  # rows on a Boolean, through which a choice that forces it is followed


def is_global(constraint: Constraint) -> bool:
    return not (constraint.is_function or constraint.relations)


def survey(term: Term) -> tuple[list[Term], bool]:
    """The variables that may select in a short term, and whether it could relate two labels."""
    parts, indexed, labels = [term], [False], 0
    selectors: dict[Term, bool] = {}  # and whether each is an index
    for part, is_index in zip(parts, indexed, strict=False):  # both grow
        operation = part.operation
        if len(parts) > MOST_PARTS:
            return [], False
        if operation == VARIABLE:
            labels += not (is_index or part.is_boolean() or part.number < 0)
            if is_index or part.is_boolean():
                selectors[part] = selectors.get(part, False) or is_index
        elif operation == ARRAY:
            labels += not (part.is_integer and part.low == 0 and part.high == 1)
        elif is_equality_test(part) and not is_index:
            selectors.setdefault(part.arguments[0], False)  # type: ignore[arg-type]
        else:
            for place, argument in enumerate(part.arguments):
                if isinstance(argument, Term):
                    parts.append(argument)
                    indexed.append(is_index or (place == 0 and operation in (ELEMENT, LOOKUP)))
    indices = [selector for selector, is_index in selectors.items() if is_index]
    return [] if len(indices) > 1 else indices or list(selectors), labels >= 2


class Implications:
    def __init__(self, facts: Facts) -> None:
        self.facts, model = facts, facts.model
        halves = [c.truth() >> 1 for c in model.definitions().values() if c.is_half_reified()]
        own = model.flat.decision_variables() + model.flat.variables_of_type("float")
        wide = [v for v in map(model.representative, own) if not model.is_binary(v)]
        definitions = Definitions(model, {*halves, *filter(model.is_decision, wide)})
        self.translation = ExactTranslation(definitions)
        self.translation.constrain(c for c in definitions.others() if not is_global(c))
        self.rows: dict[Choice, list[RangedRow]] = defaultdict(list)  # that each choice bears on
        self.known: dict[Choice, list[Limited]] = {}
        self.known_rises: dict[Choice, list[Rise]] = {}
        self.steepest: dict[int, float] = {}  # by label: the largest step up to it
        self.gentlest: dict[int, float] = {}  # by label: the smallest step up to it or from it
        self.has_named_root = False  # whether some rise holds since a root would be its own parent
        promising = self.index_rows()
        self.rising = {choice: found for choice in promising if (found := self.rises(choice))}
        self.selectors = {variable for variable, _ in self.rising if not facts.is_binary(variable)}

    def index_rows(self) -> Iterable[Choice]:
        """Returns the choices that may give a rise."""
        promising: dict[Choice, None] = {}
        for row in self.translation.rows:
            selectors, has_labels = survey(row.term)
            for selector in selectors if row.term.depth <= DEEPEST else ():
                selector.values = self.facts.values(selector.number)
                is_small = len(selector.values) <= 2
                for value in busy_values(row.term, selector, lambda _: not is_small):  # noqa: B023
                    self.rows[selector.number, value].append(row)
                    if has_labels:
                        promising[selector.number, value] = None
        return promising

    def demands(self, value: Value, low: float, high: float) -> list[Limited]:
        return demands(value, low, high, ExactTranslation.gap)

    def direct(self, choice: Choice) -> list[Limited]:
        """The limits that a choice sets, itself included, and those that the rows are left with."""
        found = self.known.get(choice)
        if found is None:
            term, value = self.translation.variable(choice[0]), choice[1]
            found = self.known[choice] = self.demands(term, value, value)
            for row in self.rows.get(choice, ()):
                assert isinstance(term, Term)
                found += self.demands(suppose(row.term, term, value, {}), row.low, row.high)
        return found

    def implied(self, choice: Choice) -> list[Limited]:
        """Those, and what follows from the Booleans or the value that they fix."""
        found = self.direct(choice)
        for other in self.fixed_by(choice).items():
            is_defined = choice[0] in self.translation.definitions.of
            is_link = self.facts.is_binary(other[0]) and len(self.rows.get(other, ())) <= MOST_LINKS
            if other != choice and (is_link or (is_defined and len(found) == 1)):
                found = found + self.direct(other)
        return found

    def fixed_by(self, choice: Choice) -> dict[int, int]:
        fixed = {}
        for term, low, high in self.direct(choice):
            is_integer = isinstance(term, Term) and term.operation == VARIABLE and term.is_integer
            if is_integer and (value := max(low, term.low)) == min(high, term.high):  # type: ignore[union-attr]
                fixed[term.number] = int(value)  # type: ignore[union-attr]
        return fixed

    def is_impossible(self, choice: Choice) -> bool:
        return not all(isinstance(term, Term) for term, _, _ in self.direct(choice))

    def possible_values(self, variable: int) -> list[int]:
        values = self.facts.values(variable)
        return [
            v
            for v in values
            if (variable, v) not in self.rows or not self.is_impossible((variable, v))
        ]

    def excludes(self, one: Choice, other: Choice) -> bool:
        variable = self.translation.variable(other[0])
        if not isinstance(variable, Term):
            return False
        for term, low, high in self.implied(one):
            is_short = isinstance(term, Term) and variable in (term, *term.arguments[:1])
            rest = suppose(term, variable, other[1], {}) if is_short else variable
            if not isinstance(rest, Term) and not low <= rest <= high:
                return True
        return False

    def forces(self, choice: Choice, lit: int) -> bool:
        """Whether a literal holds wherever the choice is made."""
        if (denied := self.facts.choice(lit ^ 1)) and self.excludes(choice, denied):
            return True
        truth, variable = self.translation.true_count([lit]), self.translation.variable(choice[0])
        if isinstance(variable, Term) and variable.operation == VARIABLE:
            truth = suppose(truth, variable, choice[1], {})
        known = [
            (term, max(low, term.low), min(high, term.high))
            for term, low, high in self.implied(choice)
            if isinstance(term, Term)
        ]
        return all(
            any(term is own and least <= low and high <= most for term, low, high in known)
            for own, least, most in self.demands(truth, 1, 1)
        )

    def names(self, choice: Choice) -> set[int]:
        """Other variables, of which one has the choice's value if it is made. Perhaps none."""
        for variable, value in self.fixed_by(choice).items():
            if variable != choice[0] and value == choice[1] and not self.facts.is_binary(variable):
                return {variable}
        for term, low, _ in self.direct(choice):
            tests, constant = linear(term)
            is_disjunction = low > constant and all(map(is_equality_test, tests))
            if tests and is_disjunction and {test.limits[0] for test in tests} == {choice[1]}:
                return {test.arguments[0].number for test in tests}  # type: ignore[union-attr]
        return set()

    def rises(self, choice: Choice) -> list[Rise]:
        found = self.known_rises.get(choice)
        if found is None:
            found = self.known_rises[choice] = []
            for limited in self.implied(choice):
                if not self.add_rise(found, limited):
                    self.add_excused_rise(found, limited, choice)
        return found

    def add_rise(self, rises: list[Rise], limited: Limited) -> bool:
        relation = Relation(None, None, 0)
        if not isinstance(limited[0], Term) or limited[0].operation != SUM:
            return False
        if not read(relation, limited) or relation.feed or len(relation.labels) != 2:
            return False
        (high, low), (weight, other) = [label.number for label in relation.labels], relation.weights
        if weight != -other:
            return False
        least, most = sorted(terms.ratio(end, weight) for end in (relation.low, relation.high))
        if most < 0:
            low, high, least, most = high, low, -most, -least
        if least > 0:
            rises.append((low, high, least if least == most else None))
            self.steepest[high] = max(self.steepest.get(high, 0), least)
            for label in low, high:
                self.gentlest[label] = min(self.gentlest.get(label, inf), least)
        return least > 0

    def add_excused_rise(self, rises: list[Rise], limited: Limited, choice: Choice) -> None:
        """In `v = root or a rise`, the choice of a parent may rule the excuse out."""
        rest, is_named = limited[0], False
        if not isinstance(rest, Term) or rest.operation != SUM or not survey(rest)[1]:
            return
        for test in [part for part in walk([rest]) if part.operation == RANGE]:
            if is_equality_test(test) and choice[0] not in self.translation.definitions.of:
                excuse = test.arguments[0].number, int(test.limits[0])  # type: ignore[union-attr]
                is_barred = self.excludes(excuse, choice)
                if is_barred or self.excludes(choice, excuse):
                    rest, is_named = suppose(rest, test, 0, {}), is_named or is_barred
        for part in self.demands(rest, *limited[1:]) if rest is not limited[0] else ():
            self.has_named_root |= self.add_rise(rises, part) and is_named

    def are_idle(self, labels: Collection[int]) -> bool:
        """Whether labels seem only to rule out cycles. A wrong guess costs speed alone."""
        model, own = self.facts.model, set(map(self.translation.variable, labels))
        bounds = [model.bounds(label) for label in labels]
        room = min(high for _, high in bounds) - max(low for low, _ in bounds)
        steps = sorted(self.steepest.get(label, 0) for label in set(labels))
        if room + 1 < sum(steps[1:]):
            return False
        rising = {row for choice in self.rising for row in self.rows[choice]}
        others = [row.term for row in self.translation.rows if row not in rising]
        goal = self.translation.objective()
        for term in walk([goal, *others]):
            if term.operation not in (ARRAY, RANGE) and not own.isdisjoint(term.arguments):
                return False
        holding = model.constraints(Constraint, model.occurrences(labels))
        return goal not in own and all(isinstance(c, AllDifferent) for c in holding if is_global(c))

"""What follows from each *choice*, a variable with a value, in a model that names no graph.

Any variable that a row looks up by, or tests, may select arcs. Of the relations that a choice
leaves, a *rise* is `high - low >= step` with a step above zero. Only rises rule out a cycle.
"""

from __future__ import annotations

from cython import bint, cast, cclass, cfunc, declare, final
from cython.cimports.fzn_tree.model.canonical.algebra import (
    demands,
    is_equality_test,
    suppose,
    telling_values,
)
from cython.cimports.fzn_tree.model.canonical.terms import (
    ARRAY,
    ELEMENT,
    LOOKUP,
    RANGE,
    SUM,
    VARIABLE,
    Term,
    ratio,
)
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.fzn_tree.structure.supposition import RangedRow, linear, relation_of
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.canonical.algebra import walk
from fzn_tree.model.canonical.definitions import Definitions
from fzn_tree.model.kinds.constraint import Constraint
from fzn_tree.model.kinds.counting import AllDifferent
from fzn_tree.structure.translation import ExactTranslation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_tree.model.canonical.terms import Number
    from fzn_tree.structure.by_hand.facts import Choice, Facts

    Rise = tuple[int, int, Number | None]  # low, high, and the step if it is exact

MOST_PARTS = declare(i32, 30)  # terms in a row that is supposed
MOST_LINKS = declare(i32, 4)  # rows on a Boolean, through which a choice that forces it is followed
GAP = ExactTranslation.gap


def is_global(constraint: Constraint) -> bool:
    return not (constraint.is_function or constraint.relations)


@cfunc
def survey(term: Term, indices: list, selectors: list) -> i32:
    """List a short term's indices, and its other selectors. Returns how many labels it may have."""
    parts, is_indexing = [term], vector[bint](1)
    labels: i32 = 0
    at: i32 = 0
    while at < len(parts) <= MOST_PARTS:
        part, is_index = cast(Term, parts[at]), cast(bint, is_indexing[at])
        at += 1
        if part.operation == ARRAY:
            labels += not part.is_boolean()
        elif part.operation == VARIABLE and (is_index or part.is_boolean()):
            (indices if is_index else selectors).append(part)
        elif part.operation == VARIABLE:
            labels += part.number >= 0
        elif is_equality_test(part) and not is_index:
            selectors.append(part.arguments[0])
        else:
            looks_up: bint = part.operation == ELEMENT or part.operation == LOOKUP
            for place in range(len(part.arguments)):
                if type(part.arguments[place]) is Term:
                    parts.append(part.arguments[place])
                    is_indexing.push_back(is_index | (looks_up & (place == 0)))
    return labels if len(parts) <= MOST_PARTS else -1


@final
@cclass
class Implications:
    """`rising` has the rises of the choices that rows select, and `selectors` their integers."""

    facts = declare(object, visibility="readonly")
    rising = declare(dict, visibility="readonly")
    selectors = declare(set, visibility="readonly")
    steepest = declare(dict, visibility="readonly")  # by label: the largest step up to it
    gentlest = declare(dict, visibility="readonly")  # and the smallest step up to it or from it
    # Whether some rise holds only because a named root would be its own parent.
    has_named_root = declare(bint, visibility="readonly")
    translation: object
    defined: dict
    rows: dict  # by selector and then by value, or by None for all: those that it bears on
    known: dict
    known_rises: dict

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        model = facts.model
        free = {c.truth() >> 1 for c in model.definitions().values() if c.is_half_reified()}
        for variable in model.flat.decision_variables() + model.flat.variables_of_type("float"):
            if not model.is_binary(first := model.representative(variable)):
                free.update([first] * model.is_decision(first))
        definitions = Definitions(model, free)
        self.translation, self.defined = ExactTranslation(definitions), definitions.of
        self.translation.constrain([c for c in definitions.others() if not is_global(c)])
        self.rows, self.known, self.known_rises = {}, {}, {}
        self.steepest: dict[int, Number] = {}
        self.gentlest: dict[int, Number] = {}
        self.rising: dict[Choice, list[Rise]] = {}
        for choice in self.index_rows():
            if rises := self.rises(choice):
                self.rising[choice] = rises
        integers = {variable for variable, _ in self.rising}
        self.selectors: set[int] = {v for v in integers if not model.is_binary(v)}

    @cfunc
    def index_rows(self) -> dict:
        """Returns the choices that may give a rise."""
        promising = {}
        row: RangedRow
        selector: Term
        for row in self.translation.rows:
            indices, selectors = [], []
            labels = survey(row.term, indices, selectors)
            if labels < 0 or (indices and indices.count(indices[0]) < len(indices)):
                continue
            for selector in dict.fromkeys(indices or selectors):
                if selector.values is None:
                    selector.values = self.facts.values(selector.number)
                    self.rows[selector.number] = {}
                values = selector.values
                if len(values) > 2:
                    values = telling_values(row.term, selector)[0]
                    if values is selector.values and not indices:  # it is a label here
                        continue
                own: dict = self.rows[selector.number]
                for value in [None] if values is selector.values else values:
                    own.setdefault(value, []).append(row)
                for value in values if labels >= 2 else ():
                    promising[selector.number, value] = None
        return promising

    @cfunc
    def rows_at(self, choice: tuple) -> list:
        own = self.rows.get(choice[0])
        if own is None:
            return []
        return cast(dict, own).get(None, []) + cast(dict, own).get(choice[1], [])

    @cfunc
    def direct(self, choice: tuple) -> list:
        """The limits that a choice sets, itself included, and those that the rows are left with."""
        found = self.known.get(choice)
        if found is None:
            term, value = self.translation.variable(choice[0]), choice[1]
            found = self.known[choice] = demands(term, value, value, GAP)
            row: RangedRow
            for row in self.rows_at(choice):
                found.extend(demands(suppose(row.term, term, value), row.low, row.high, GAP))
        return found

    @cfunc
    def implied(self, choice: tuple) -> list:
        """Those, and what follows from the Booleans or the value that they fix."""
        found = self.direct(choice)
        is_alias: bint = len(found) == 1 and choice[0] in self.defined
        for limited in self.direct(choice):
            other = fixed_choice(limited)
            if other is not None and other != choice:
                is_link: bint = cast(Term, limited[0]).is_boolean() and self.is_link(other)
                found = found + self.direct(other) if is_link or is_alias else found
        return found

    @cfunc
    def is_link(self, choice: tuple) -> bint:
        own = self.rows.get(choice[0])
        return own is not None and len(cast(dict, own).get(None, ())) <= MOST_LINKS

    def fixed_by(self, choice: Choice) -> dict[int, int]:
        return dict(filter(None, [fixed_choice(limited) for limited in self.direct(choice)]))

    def is_impossible(self, choice: Choice) -> bool:
        for limited in self.direct(choice):
            if type(limited[0]) is not Term:
                return True
        return False

    def possible_values(self, variable: int) -> list[int]:
        return [v for v in self.facts.values(variable) if not self.is_impossible((variable, v))]

    @cfunc
    def excludes(self, one: tuple, other: tuple) -> bint:
        variable = self.translation.variable(other[0])
        for term, low, high in self.implied(one) if type(variable) is Term else ():
            if type(term) is Term and (term is variable or variable in term.arguments[:1]):
                rest = suppose(term, variable, other[1])
                if type(rest) is not Term and not low <= rest <= high:
                    return True
        return False

    def forces(self, choice: Choice, lit: int) -> bool:
        """Whether a literal holds wherever the choice is made."""
        denied = self.facts.choice(lit ^ 1)
        if denied is not None and self.excludes(choice, denied):
            return True
        truth = self.translation.true_count([lit])
        if choice[0] not in self.defined:
            truth = suppose(truth, self.translation.variable(choice[0]), choice[1])
        for own, least, most in demands(truth, 1, 1, GAP):
            for term, low, high in self.implied(choice) if type(own) is Term else ():
                if term is own and least <= max(low, term.low) and min(high, term.high) <= most:
                    break
            else:
                return False
        return True

    def names(self, choice: Choice) -> set[int]:
        """Other variables, of which one has the choice's value if it is made. Perhaps none."""
        for variable, value in self.fixed_by(choice).items():
            if variable != choice[0] and value == choice[1] and not self.facts.is_binary(variable):
                return {variable}
        for term, low, _ in self.direct(choice):
            tests, constant = linear(term)
            values = {test.limits[0] if is_equality_test(test) else None for test in tests}
            if low > constant and values == {choice[1]}:
                return {test.arguments[0].number for test in tests}
        return set()

    def rises(self, choice: Choice) -> list[Rise]:
        found = self.known_rises.get(choice)
        if found is None:
            found = self.known_rises[choice] = []
            for limited in self.implied(choice):
                is_sum: bint = type(limited[0]) is Term and cast(Term, limited[0]).operation == SUM
                if is_sum and not self.add_rise(found, limited) and choice[0] not in self.defined:
                    self.add_excused_rise(found, limited, choice)
        return found

    @cfunc
    def add_rise(self, rises: list, limited: tuple) -> bint:
        relation = relation_of(limited, [0], None, None)
        if relation is None or relation.extension is not None or len(relation.labels) != 2:
            return False
        weight, other = relation.weights
        high, low = [cast(Term, column[0]).number for column in relation.labels]
        least, most = ratio(relation.low, abs(weight)), ratio(relation.high, abs(weight))
        if weight != -other or least <= 0 <= most:
            return False
        if (most < 0) != (weight < 0):
            low, high = high, low
        step = min(abs(least), abs(most))
        rises.append((low, high, step if least == most else None))
        self.steepest[high] = max(self.steepest.get(high, 0), step)
        for label in low, high:
            self.gentlest[label] = min(self.gentlest.get(label, step), step)
        return True

    @cfunc
    def add_excused_rise(self, rises: list, limited: tuple, choice: tuple) -> object:
        """In `v = root or a rise`, the choice of a parent may rule the excuse out."""
        rest, selectors = limited[0], []
        is_named: bint = False
        test: Term
        for test in walk([rest]) if survey(rest, [], selectors) >= 2 and selectors else ():
            if is_equality_test(test):
                excuse = test.arguments[0].number, test.limits[0]
                is_barred: bint = self.excludes(excuse, choice)
                if is_barred or self.excludes(choice, excuse):
                    rest, is_named = suppose(rest, test, 0), is_named or is_barred
        for part in demands(rest, limited[1], limited[2], GAP) if rest is not limited[0] else ():
            self.has_named_root |= self.add_rise(rises, part) and is_named

    def are_idle(self, labels: Collection[int]) -> bool:
        """Whether labels seem only to rule out cycles. A wrong guess costs speed alone."""
        model, own = self.facts.model, set(map(self.translation.variable, labels))
        lows, highs = zip(*map(model.bounds, labels), strict=True)
        steps = sorted([self.steepest.get(label, 0) for label in set(labels)])
        if min(highs) - max(lows) + 1 < sum(steps[1:]):
            return False
        rising = {row for choice in self.rising for row in self.rows_at(choice)}
        others = [row.term for row in self.translation.rows if row not in rising]
        goal = self.translation.objective()
        term: Term
        for term in walk([goal, *others]):
            is_use: bint = term.operation != ARRAY and term.operation != RANGE
            if is_use and not own.isdisjoint(term.arguments):
                return False
        for constraint in model.constraints(Constraint, model.occurrences(labels)):
            if is_global(constraint) and not isinstance(constraint, AllDifferent):
                return False
        return goal not in own


@cfunc
def fixed_choice(limited: tuple) -> object:
    """If a limit leaves an integer variable one value."""
    if type(limited[0]) is not Term:
        return None
    term = cast(Term, limited[0])
    if term.operation != VARIABLE or not term.is_integer:
        return None
    value = max(limited[1], term.low)
    return (term.number, value) if value == min(limited[2], term.high) else None

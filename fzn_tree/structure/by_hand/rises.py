"""Suppose that a variable takes a value, and simplify: which label then exceeds which?

An element, an if-then-else, a reified comparison and a big-M row all become
`variable = value -> high - low >= step`. Only a step above zero counts, since only those rule out
a cycle.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.canonical.terms import ratio
from fzn_tree.model.shapes import array, variables_in
from fzn_tree.structure.by_hand.facts import ALWAYS, RELATIONS, Facts, Sum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Sequence

    from fzn_tree.structure.by_hand.facts import Guard, Lit

    Choice = tuple[int, int]  # a variable and a value
    Rise = tuple[int, int, float | None]  # low, high, and the step if it is exact
    Terms = dict[int, int]

ELEMENTS = ["array_int_element", "array_float_element"] + [
    f"array_var_{kind}_element{shift}"
    for kind in ("int", "float", "bool")
    for shift in ("", "_nonshifted")
]
INTEGER_ELEMENTS = [name for name in ELEMENTS if "var_int" in name]
PLAIN_ENDINGS = ("_eq", "_le", "_lt", "_ne", "_reif", "element", "shifted", "different", "2float")
MOST_TERMS = 5
MOST_SUBSTITUTIONS = 4


class Lookup:
    """Its result is entries[selector + shift - 1], where the selector is among `values`."""

    def __init__(self, selector: int, entries: Sequence[object]) -> None:
        self.selector, self.shift = selector, 0
        self.values: frozenset[int] | None = None  # all
        self.entries = entries

    def at(self, value: int) -> object:
        """None where nothing is known."""
        is_known = self.values is None or value in self.values
        place = value + self.shift - 1
        return self.entries[place] if is_known and 0 <= place < len(self.entries) else None


def is_broken(row: Sum, rest: tuple[Terms, float] | None) -> bool:
    """Whether what is left of a row holds no variable, and is false."""
    if rest is None or rest[0]:
        return False
    return (abs(rest[1]) if row.is_equation else -rest[1]) > row.doubt


def exact(number: float) -> float:
    if not isinstance(number, float):
        return number
    return ratio(*number.as_integer_ratio())


class Rises:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.of: dict[Choice, list[Rise]] = defaultdict(list)
        self.rows: set[Sum] = set()  # those that gave a rise
        self.steepest: dict[int, float] = {}  # by label: the largest step up to it
        self.gentlest: dict[int, float] = {}  # by label: the smallest step up to it or from it
        self.looking_up: dict[int, list[Sum]] = defaultdict(list)  # by selector, with a condition
        self.impossible: set[Choice] = set()
        self.pinned: dict[Choice, int] = {}  # a variable that makes the choice by having its value
        self.named_by: dict[Choice, int] = {}  # those of which the converse holds too
        self.lookups: dict[int, Lookup] = {}  # by result
        self.entries: set[int] = set()
        self.definitions: dict[int, Sum] = {}  # an equation in which it has the weight 1 or -1
        self.read_lookups()
        short = [row for row in facts.sums if 2 <= len(row.terms) <= MOST_TERMS]
        self.trace_indices(short)
        self.truths: dict[int, list[int]] = defaultdict(list)  # the results, by selector
        for result, lookup in self.lookups.items():
            if facts.is_binary(result):
                self.truths[lookup.selector].append(result)
        self.rule_out_constants()
        self.rule_out_indices()
        self.define(short)
        for row in short:
            self.read(row)
        self.selectors = {variable for variable, _ in self.of if not facts.is_binary(variable)}

    def possible_values(self, variable: int) -> list[int]:
        return [v for v in self.facts.values(variable) if (variable, v) not in self.impossible]

    def are_idle(self, labels: Collection[int]) -> bool:
        """Whether labels seem only to rule out cycles. A wrong guess costs speed alone."""
        facts, own = self.facts, set(labels)
        bounds = [facts.bounds(label) for label in own]
        room = min(high for _, high in bounds) - max(low for low, _ in bounds)
        steps = sorted(self.steepest.get(label, 0) for label in own)
        if room + 1 < sum(steps[1:]) or facts.variable(facts.model.objective) in own:
            return False
        sources = {row.constraint for row in self.rows}
        sources.update(row.constraint for row in self.definitions.values())
        for row in facts.sums:
            if (
                len(row.terms) > 1
                and row.constraint not in sources
                and not own.isdisjoint(row.terms)
            ):
                return False
        others = [name for name in facts.model.names if not name.endswith(PLAIN_ENDINGS)]
        arguments = [argument for _, _, given in facts.named(*others) for argument in given]
        return own.isdisjoint(map(facts.root, variables_in(arguments)))

    def read_lookups(self) -> None:
        facts = self.facts
        for _, name, (index, entries, result) in facts.named(*ELEMENTS):
            selector, variable = facts.variable(index), facts.variable(result)
            if selector is not None and variable is not None:
                self.lookups.setdefault(variable, Lookup(selector, array(entries)))
                if "_var_" in name and facts.variable(array(entries)[-1]) not in self.entries:
                    self.entries.update(
                        v for v in map(facts.variable, array(entries)) if v is not None
                    )

    def trace_indices(self, rows: list[Sum]) -> None:
        """An index that MiniZinc made up follows another variable, where that is in range."""
        by_index: dict[int, list[Lookup]] = defaultdict(list)
        for lookup in self.lookups.values():
            by_index[lookup.selector].append(lookup)
        model = self.facts.model
        for row in rows:
            if row.doubt or not (row.is_equation and sorted(row.terms.values()) == [-1, 1]):
                continue
            for index, source in (list(row.terms), list(row.terms)[::-1]):
                if index not in by_index or model.user_name(index) is not None or index < source:
                    continue
                guards = self.facts.guards(row.condition) if row.condition else [ALWAYS]
                guards = [guard for guard in guards if guard is ALWAYS or guard[0] == source]
                for lookup in by_index.pop(index) if guards else ():
                    lookup.selector, lookup.shift = source, row.limit * row.terms[index]
                    if ALWAYS not in guards:
                        lookup.values = frozenset(v for _, values in guards for v in values)

    def rule_out_constants(self) -> None:
        """A case that gives a looked-up label a value that its entry lacks does not hold."""
        facts = self.facts
        for truth, (variable, relation, constant) in facts.tests.items():
            lookup = self.lookups.get(variable)
            if lookup is None or relation != "eq" or not facts.clauses_with.get((truth, True)):
                continue
            pairs = ((v, facts.variable(lookup.at(v))) for v in facts.values(lookup.selector))
            values = [v for v, entry in pairs if entry is not None and self.lacks(entry, constant)]
            for clause in facts.clauses_with[truth, True] if values else ():
                for lit in clause if len(clause) == 2 else ():
                    if lit[0] != truth:
                        facts.also_forced[lit].append((lookup.selector, values))
        facts.known_guards.clear()

    def rule_out_indices(self) -> None:
        """As in `parent[root] = root`: an entry with another value is not the one looked up."""
        facts = self.facts
        barring: dict[tuple[int, int], list[Guard]] = defaultdict(list)  # by index and value
        for _, _, (index, entries, result) in facts.named(*INTEGER_ELEMENTS):
            selector, own, items = facts.variable(index), facts.variable(result), array(entries)
            for value in facts.values(selector) if selector is not None and own == selector else ():
                entry = facts.variable(items[value - 1]) if 0 < value <= len(items) else None
                if entry is not None and selector is not None:
                    self.pinned[entry, value] = selector
                    barring[selector, value].append(
                        (entry, [v for v in facts.values(entry) if v != value])
                    )
        for truth, (variable, relation, constant) in facts.tests.items() if barring else ():
            if relation in ("eq", "ne"):
                facts.also_forced[truth, relation == "ne"] += barring.get((variable, constant), ())
        facts.known_guards.clear()

    def lacks(self, variable: int, value: int) -> bool:
        low, high = self.facts.bounds(variable)
        return not low <= value <= high or value in self.facts.barred.get(variable, ())

    def define(self, rows: list[Sum]) -> None:
        """The variables that MiniZinc made up for the parts of an expression."""
        model = self.facts.model
        for row in rows:
            if row.is_equation and row.condition is None:
                for variable in sorted(row.terms, reverse=True):
                    weight = row.terms[variable]
                    is_taken = variable in self.lookups or variable in self.entries
                    is_taken |= variable in self.definitions or self.facts.is_binary(variable)
                    if abs(weight) == 1 and not is_taken and model.user_name(variable) is None:
                        self.definitions[variable] = row
                        break

    def expanded(self, row: Sum) -> Sum:
        for _ in range(MOST_SUBSTITUTIONS):
            variable = next((v for v in row.terms if v in self.definitions), None)
            if variable is None or self.definitions[variable].constraint == row.constraint:
                break
            equation = self.definitions[variable]
            factor = row.terms[variable] * equation.terms[variable]
            row = Sum(row, dict(row.terms), row.limit - factor * equation.limit, row.condition)
            row.doubt += abs(factor) * equation.doubt if factor else 0
            for part, weight in equation.terms.items():
                row.terms[part] = row.terms.get(part, 0) - factor * weight
            del row.terms[variable]
        return row

    def read(self, row: Sum) -> None:
        facts = self.facts
        row = self.expanded(row)
        terms = row.terms
        selectors = {self.lookups[v].selector for v in terms if v in self.lookups}
        switches = [v for v in terms if facts.is_binary(v) and v not in self.lookups]
        if len(terms) - len(switches) < 2 or len(selectors) > 1:
            return
        if selectors and row.condition:
            self.looking_up[min(selectors)].append(row)
        guards: list[Guard] = facts.guards(row.condition) if row.condition else [ALWAYS]
        if ALWAYS in guards:
            guards = [(selector, facts.values(selector)) for selector in selectors]
            for switch in [] if selectors else switches:
                lit = switch, terms[switch] > 0
                tested = facts.tested(lit)
                guards += [(switch, (int(lit[1]),)), *([tested] if tested else [])]
        for variable, values in guards:
            is_label = variable in terms and variable not in switches and not selectors
            if selectors <= {variable} and not is_label:
                for value in values:
                    self.suppose(row, (variable, value))
            elif selectors and self.pinned:
                others = set(facts.values(variable)).difference(values)
                choice = min(selectors), min(others, default=0)
                is_pinned = len(others) == 1 and self.pinned.get(choice) == variable
                if is_pinned and is_broken(row, self.simplified(row, choice)):
                    self.named_by[choice] = variable

    def simplified(self, row: Sum, choice: Choice) -> tuple[Terms, float] | None:
        facts = self.facts
        selector, value = choice
        labels: Terms = {}
        limit: float = row.limit
        for variable, weight in row.terms.items():
            lookup, test = self.lookups.get(variable), facts.tests.get(variable)
            if variable == selector:
                limit -= weight * value
            elif test is not None and test[0] == selector:
                limit -= weight * RELATIONS[test[1]](value, test[2])
            elif lookup is None:
                labels[variable] = labels.get(variable, 0) + weight
            elif (entry := lookup.at(value)) is None:
                return None
            elif (label := facts.variable(entry)) is None:
                limit -= weight * exact(facts.constant(entry))
            else:
                labels[label] = labels.get(label, 0) + weight
        return {label: weight for label, weight in labels.items() if weight}, limit

    def suppose(self, row: Sum, choice: Choice) -> None:
        rest = self.simplified(row, choice)
        if rest is None:
            return
        if is_broken(row, rest):
            self.impossible.add(choice)
        labels, limit = rest
        if len(labels) != 2 or min(labels.values()) != -max(labels.values()):
            return
        (low, weight), (high, _) = sorted(labels.items(), key=lambda pair: -pair[1])
        if row.is_equation and limit > 0:
            low, high, limit = high, low, -limit
        if -limit > row.doubt or (limit == 0 and row.is_strict):
            step = ratio(-limit, weight)  # high - low is at least this, but for the doubt
            self.of[choice].append((low, high, step if row.is_equation else None))
            self.rows.add(row)
            self.steepest[high] = max(self.steepest.get(high, 0), step)
            sure = ratio(-limit - row.doubt, weight) if limit else 0
            for label in low, high:
                self.gentlest[label] = min(self.gentlest.get(label, sure), sure)

    def refuted_by(self, choice: Choice) -> list[Lit]:
        """The conditions of the rows that a choice breaks."""
        return [
            row.condition
            for row in self.looking_up.get(choice[0], ())
            if row.condition and is_broken(row, self.simplified(row, choice))
        ]

    def forces(self, choice: Choice, lit: tuple[int, bool]) -> bool:
        """Directly, or as an entry of an array that the choice looks a truth up in."""
        if self.facts.forces(*choice, lit):
            return True
        return any(
            self.facts.variable(self.lookups[result].at(choice[1])) == lit[0]
            and self.facts.forces(*choice, (result, lit[1]))
            for result in self.truths.get(choice[0], ())
        )

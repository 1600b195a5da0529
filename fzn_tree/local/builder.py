"""Put a network's terms, labels, rows and prices into an evaluator."""

from __future__ import annotations

from math import inf

from fzn_tree.local import evaluator as cells
from fzn_tree.local.evaluator import IncrementalEvaluator
from fzn_tree.local.weights import Weights
from fzn_tree.model.canonical import terms
from fzn_tree.model.canonical.terms import Term, Value
from fzn_tree.structure import prices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from fzn_tree.structure.network import Label, Network
    from fzn_tree.structure.supposition import RangedRow

NOTHING = -1
MOST_SLOTS = 2000  # of a label whose values are told apart
LONGEST_SHORT_ROW = 20
WITH_ARGUMENTS = {
    terms.PRODUCT: cells.PRODUCT,
    terms.MAXIMUM: cells.MAXIMUM,
    terms.QUOTIENT: cells.QUOTIENT,
    terms.REMAINDER: cells.REMAINDER,
    terms.RATIO: cells.RATIO,
}


class EvaluatorBuilder:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.evaluator = IncrementalEvaluator()
        self.weights = Weights(self.evaluator)
        self.cells: dict[Term, int] = {}
        self.levels: list[int] = []  # by cell
        self.slots: dict[Term, tuple[int, dict[int, int] | None]] = {}  # see `slots_of`
        self.first_slots: list[int] = []  # by input
        self.groups: dict[object, int] = {}
        self.voids: dict[int, int] = {}  # successor: a slot for none of its values
        self.counters: list[int] = []  # see `add_counter`
        self.has_guide = self.has_costly_labels = False
        self.add_inputs()
        self.add_labels(network.labels())
        for variable, meaning in network.meanings.items():
            self.cells[variable] = self.add_sum(cells.SUM, meaning)
        for row in network.rows:
            self.add_row(row)
        self.add_objective()

    def add_inputs(self) -> None:
        network, evaluator = self.network, self.evaluator
        successors = {variable for graph in network.graphs for variable in graph.successors}
        self.inputs = [t for t in network.inputs.values() if t not in network.predecessors]
        self.inputs += network.choices
        for term in self.inputs:
            values = list(term.values)
            has_void = term.number in successors
            cell = self.cells[term] = evaluator.add_input(values + values[:has_void])
            self.levels.append(0)
            self.first_slots.append(first := evaluator.first_slot(cell))
            if has_void:
                self.voids[term.number] = first + len(values)
            if values[-1] - values[0] < len(values):
                self.slots[term] = first - values[0], None
            else:
                self.slots[term] = (
                    0,
                    dict(zip(values, range(first, first + len(values)), strict=True)),
                )
        for term, meaning in network.predecessors.items():
            self.cells[term] = self.add_sum(cells.SUM, meaning)

    def slots_of(self, variable: Term, values: Iterable[int]) -> list[int]:
        """A variable's slots are its values plus a number, or else are in a dictionary."""
        if variable not in self.slots:
            cell, low = self.cells[variable], int(variable.low)
            self.evaluator.add_slots(cell, list(range(low, int(variable.high) + 1)))
            self.slots[variable] = self.evaluator.first_slot(cell) - low, None
        shift, places = self.slots[variable]
        return list(map(shift.__add__ if places is None else places.__getitem__, values))

    def values_at(self, slots: list[int]) -> list[int]:
        """Given a slot of each input. The evaluator's values are doubles, and may be rounded."""
        found = zip(self.inputs, slots, self.first_slots, strict=True)
        return [term.values[(slot - first) % len(term.values)] for term, slot, first in found]

    def slot(self, number: int, value: int | None) -> int:
        """Of an input."""
        if value is None:
            return NOTHING
        shift, places = self.slots[self.network.inputs[number]]
        return shift + value if places is None else places[value]

    def new_cell(
        self, operation: int, reads: Iterable[int], *numbers: float, level: int | None = None
    ) -> int:
        """The labels have their level to themselves."""
        lowest = 1 + max(map(self.levels.__getitem__, reads), default=0)
        self.levels.append(level or lowest + (lowest == self.evaluator.label_level))
        return self.evaluator.add_cell(operation, self.levels[-1], *numbers)

    def is_entry(self, term: Term) -> bool:
        """Whether a term is read from the slots of a variable, and needs no cell."""
        if term.operation == terms.TABLE:
            return True
        if term.operation != terms.RANGE or term.limits[0] != term.limits[1]:
            return False
        inner = term.arguments[0]
        assert isinstance(inner, Term)
        is_small = inner.is_integer and inner.high - inner.low < MOST_SLOTS
        return inner.operation == terms.VARIABLE and is_small

    def summands(self, value: Value) -> tuple[Iterable[tuple[float, Term]], float]:
        if not isinstance(value, Term):
            return [], value
        if value.operation == terms.SUM and value not in self.cells:
            return list(terms.summands(value)), value.constant
        return [(1, value)], 0

    def add_sum(
        self,
        operation: int,
        value: Value,
        limits: tuple[float, float] = (0, 0),
        arguments: Sequence[int] = (),
        level: int | None = None,
    ) -> int:
        """A cell whose total is the value."""
        parts, constant = self.summands(value)
        uses, entries = [], []
        for weight, term in parts:
            if not self.is_entry(term):
                uses.append((self.cell_of(term), weight))
                continue
            variable = term.arguments[0]
            assert isinstance(variable, Term)
            table, other = (
                ({int(term.limits[0]): 1.0}, 0.0) if term.is_open else terms.tabulate(term)
            )
            known = getattr(variable, "values", None)
            if term.is_open and known is not None and not table.keys() <= set(known):
                continue
            constant += weight * other
            entries.append(
                (variable, table, [weight * (entry - other) for entry in table.values()])
            )
        reads = [cell for cell, _ in uses] + [self.cells[variable] for variable, _, _ in entries]
        cell = self.new_cell(operation, [*reads, *arguments], constant, *limits, level=level)
        for source, weight in uses:
            self.evaluator.add_use(cell, source, weight)
        for variable, table, weights in entries:
            self.evaluator.add_entries(cell, self.slots_of(variable, table), weights)
        return cell

    def reads(self, term: Term) -> list[Term]:
        """The terms that need cells before this one can have its own."""
        found = []
        arguments = term.arguments
        for place, argument in enumerate(arguments):
            if not isinstance(argument, Term):
                continue
            is_total = place == 0 and term.operation not in (terms.SUM, *WITH_ARGUMENTS)
            if argument.operation == terms.ARRAY:
                found += [entry for entry in argument.arguments if isinstance(entry, Term)]
            elif is_total or term.operation == terms.SUM:
                parts = self.summands(argument)[0] if is_total else [(1, argument)]
                found += [part for _, part in parts if not self.is_entry(part)]
            else:
                found.append(argument)
        return [part for part in found if part not in self.cells]

    def cell_of(self, value: Value) -> int:
        if not isinstance(value, Term):
            return self.new_cell(cells.SUM, (), value)
        stack = [value]
        while value not in self.cells:
            term = stack[-1]
            if term not in self.cells and (missing := self.reads(term)):
                stack += missing
            elif stack.pop() not in self.cells:
                self.cells[term] = self.add_term(term)
        return self.cells[value]

    def add_term(self, term: Term) -> int:
        operation, first = term.operation, term.arguments[0]
        if operation == terms.SUM or self.is_entry(term):
            return self.add_sum(cells.SUM, term)
        if operation == terms.RANGE:
            return self.add_sum(cells.RANGE, first, term.limits)
        if operation == terms.LOOKUP:
            cell = self.add_sum(cells.LOOKUP, first)
            self.evaluator.set_table(cell, list(term.weights))
            return cell
        if operation in WITH_ARGUMENTS:
            arguments = [self.cell_of(argument) for argument in term.arguments]
            cell = self.new_cell(WITH_ARGUMENTS[operation], arguments)
        else:
            outcomes = term.arguments[1:]
            if operation == terms.ELEMENT:
                assert isinstance(outcomes[0], Term)
                outcomes = outcomes[0].arguments
            arguments = [self.cell_of(outcome) for outcome in outcomes]
            kind = cells.ELEMENT if operation == terms.ELEMENT else cells.CHOICE
            cell = self.add_sum(kind, first, arguments=arguments)
        self.evaluator.set_arguments(cell, arguments)
        return cell

    def add_labels(self, labels: list[Label]) -> None:
        """Their bases read no label, so one level above all those serves them all."""
        for label in labels:
            for _, term in self.summands(label.base)[0]:
                if not self.is_entry(term):
                    self.cell_of(term)
        level = self.evaluator.label_level = 1 + max(self.levels, default=0) if labels else NOTHING
        for label in labels:
            operation = cells.GATHERED if label.is_sum else cells.GREATEST
            # A late arrival is one fault, and not one for each stop after it.
            limits = label.floor, label.ceiling if label.is_sum else label.variable.high
            self.cells[label.variable] = self.add_sum(operation, label.base, limits, level=level)
        for own in self.network.extensions():
            slots = self.slots_of(own.selector, own.values) if own.selector else [NOTHING]
            sources = [self.cells[source] for source in own.sources or ()]
            targets = [self.cells[target] for target in own.targets]
            self.evaluator.add_extensions(
                slots, sources, targets, own.carry, own.steps, own.floors, own.ceilings
            )

    def add_row(self, row: RangedRow) -> None:
        term = row.term
        is_shared = term.operation != terms.VARIABLE or term.selector is not None
        is_taken = term in self.cells and (is_shared or self.evaluator.has_row(self.cells[term]))
        if is_taken or term.operation == terms.SUM or self.is_entry(term):
            cell = self.add_sum(cells.SUM, term)
        else:
            cell = self.cell_of(term)
        size = len(term.arguments) if term.operation == terms.SUM else 1
        unit = max(map(abs, term.weights)) if size > 1 else 1
        group = (row.family, term.is_open) if size <= LONGEST_SHORT_ROW else (row.family, "long")
        self.limit(cell, row.low, row.high, group, unit)

    def limit(self, cell: int, low: float, high: float, group: object, unit: float = 1) -> None:
        self.evaluator.add_row(cell, low, high)
        self.weights.add_row(self.groups.setdefault(group, len(self.groups)), unit)

    def add_counter(self, group: str) -> int:
        """A cell that the moves add to, and that should be 0."""
        cell = self.new_cell(cells.SUM, ())
        self.limit(cell, -inf, 0, group)
        self.counters.append(cell)
        return cell

    def open_gaps(self) -> int:
        """How many neighbours on a route no arc joins at present."""
        return round(sum(map(self.evaluator.value, self.counters)))

    def forbid(self, slots: list[int]) -> None:
        """Add a row against taking all of these slots of inputs."""
        cell = self.new_cell(cells.SUM, ())
        for slot in slots:
            self.evaluator.add_entries(cell, [slot], [1])
        self.limit(cell, -inf, len(slots) - 1, "refuted")

    def add_objective(self) -> None:
        tables, rest, self.evaluator.offset = prices.separate(self.network.objective)
        for term, weight in rest.items():
            self.evaluator.add_gain(self.cell_of(term), weight)
        self.has_costly_labels = bool(self.network.resources) and any(t.is_open for t in rest)
        hints = prices.hints(rest) + prices.route_hints(self.network, rest)
        guide = prices.guide(self.network, tables + hints)
        self.has_guide = bool(guide)
        for kind, priced in (("cost", tables), ("hint", hints), ("guide", guide)):
            for variable, table, scale in priced:
                slots = self.slots_of(variable, table)
                self.evaluator.add_prices(kind, slots, list(table.values()), scale)
        for slot in self.voids.values():
            self.evaluator.price_as_dearest(slot)

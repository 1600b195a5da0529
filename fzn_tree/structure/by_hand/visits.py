"""An order of visits under all_different, with a table on each two neighbours.

Each place gets a successor, and the successors form a circuit; an order that does not return gets
one more node to close it. A table on neighbours is then one on arcs, which is far smaller, and a
sum of its results over the order is the same sum over the places.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.kinds import sequences
from fzn_tree.model.kinds.constraint import Constraint
from fzn_tree.model.kinds.counting import AllDifferent
from fzn_tree.model.kinds.elements import Element, MatrixElement
from fzn_tree.model.kinds.graphs import Circuit
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.facts import variable_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from fzn_tree.model.kinds.constraint import Operand
    from fzn_tree.structure.by_hand.restatement import Restatement

FEWEST_PLACES = 4
MANY_PLACES = 30  # with more, moving the tables pays whatever they are for


class Table:
    """The same function of two neighbours, or the same relation, wherever it is used.

    At (one, other) it reads cells[width * one + other + shift].
    """

    def __init__(self, cells: Sequence[object], width: int, shift: int) -> None:
        self.cells, self.width, self.shift = cells, width, shift
        self.uses: dict[tuple[int, int], Element | MatrixElement] = {}  # by positions

    def at(self, one: int, other: int) -> int | None:
        place = self.width * one + other + self.shift
        cell = self.cells[place] if 0 <= place < len(self.cells) else None
        return cell if type(cell) is int else None


def find_visits(to: Restatement) -> None:
    for distinct in to.facts.model.constraints(AllDifferent):
        if len(distinct.items) >= FEWEST_PLACES and not distinct.spared.pairs:
            Visits(to, distinct.items).state()


class Visits:
    def __init__(self, to: Restatement, items: list[Operand]) -> None:
        self.to, self.model, self.items = to, to.facts.model, items
        self.position = {item: at for at, item in enumerate(items)}
        self.tables: dict[object, Table] = {}
        self.relations: dict[tuple[int, ...], set[tuple[int, int]]] = defaultdict(set)

    def positions(self, one: Operand, other: Operand) -> tuple[int, int] | None:
        first, second = self.position.get(one), self.position.get(other)
        return None if first is None or second is None or first == second else (first, second)

    def near(self, variables: list[int]) -> list[Constraint]:
        return self.model.constraints(Constraint, self.model.occurrences(variables))

    def state(self) -> None:
        to = self.to
        variables = [item.number for item in self.items if isinstance(item, Reference)]
        ends = [*map(self.model.bounds, variables), *((k, k) for k in self.items if type(k) is int)]
        low, high = min(end[0] for end in ends), max(end[1] for end in ends)
        if high - low + 1 != len(self.position) or len(self.position) < len(self.items):
            return
        if (low != 1 and low != 0) or not to.used.isdisjoint(variables):
            return
        self.places = range(int(low), int(high) + 1)
        self.read_tables(self.near(variables))
        links = [set(table.uses) for table in self.tables.values()] + list(self.relations.values())
        order = self.order(max(links, key=len, default=set()))
        is_summed = any(map(self.sums_of, self.tables.values()))  # if not, a circuit helps little
        if order is None or not (self.relations or is_summed or len(self.places) > MANY_PLACES):
            return
        self.state_circuit(*order)
        to.used.update(variables)
        to.reports.append(
            f"{to.name(variables)} is an order of visits, so a circuit ({len(self.items)} nodes)"
        )

    def sums_of(self, table: Table) -> list[Linear]:
        """Those that hold all the results of a table."""
        results = {variable_of(use.result) for use in table.uses.values()}
        near = [] if None in results else self.near([min(map(int, results))])  # type: ignore[arg-type]
        sums = (c for c in near if isinstance(c, Linear) and c.is_plain())
        return [c for c in sums if results <= c.terms.keys()]

    def read_tables(self, near: list[Constraint]) -> None:
        contents: dict[int, tuple[object, ...]] = {}

        def use(
            lookup: Element | MatrixElement, width: int, shift: int, pair: tuple[int, int]
        ) -> None:
            cells = contents.get(id(lookup.entries)) or tuple(lookup.entries)
            key = id(contents.setdefault(id(lookup.entries), cells)), width, shift
            self.tables.setdefault(key, Table(cells, width, shift)).uses[pair] = lookup

        for c in near:
            if isinstance(c, MatrixElement) and (pair := self.positions(c.row, c.column)):
                is_whole = all(p in c.row_range and p in c.column_range for p in self.places)
                if is_whole and (layout := c.layout()):
                    use(c, layout[2], -layout[2] * layout[0] - layout[1], pair)
            elif isinstance(c, Linear) and (found := self.computed_index(c)):
                for lookup in self.tables_among(self.near([found[0]])):
                    if lookup.index == Reference(found[0]):
                        use(lookup, found[2], found[3] - 1, found[1])
            elif isinstance(c, sequences.Table) and len(c.items) == 2:
                for pair in filter(None, [self.positions(*c.items)]):
                    self.relations[tuple(c.cells)].add(pair)
        for lookup in self.tables_among(near):
            self.read_slice(lookup)

    @staticmethod
    def tables_among(constraints: list[Constraint]) -> list[Element]:
        lookups = (c for c in constraints if isinstance(c, Element) and not c.is_real())
        return [c for c in lookups if c.entries and type(c.entries[0]) is int]

    def computed_index(self, row: Linear) -> tuple[int, tuple[int, int], int, int] | None:
        """index = width * one + other + shift: gives index, positions, width and shift."""
        indices = [v for v in row.terms if Reference(v) not in self.position]
        if not (row.is_equation and row.is_plain() and len(row.terms) == 3 and len(indices) == 1):
            return None
        sign = -row.terms[indices[0]]
        parts = sorted((sign * w, v) for v, w in row.terms.items() if v != indices[0])
        pair = self.positions(Reference(parts[1][1]), Reference(parts[0][1]))
        if abs(sign) == 1 == parts[0][0] and parts[1][0] >= len(self.places) and pair:
            return indices[0], pair, parts[1][0], -sign * row.limit
        return None

    def read_slice(self, lookup: Element) -> None:
        """Where one of the two is a constant, MiniZinc leaves a row or a column of the table."""
        at, entries = self.position.get(lookup.index), lookup.entries
        constants = [(key, place) for key, place in self.position.items() if isinstance(key, int)]
        if at is None or self.places.start != 1 or len(entries) < len(self.places):
            return
        for table in self.tables.values():
            for value, place in constants:
                for is_row, pair in ((True, (place, at)), (False, (at, place))):
                    is_free = all(pair[s] != used[s] for used in table.uses for s in (0, 1))
                    cells = (
                        table.at(value, p) if is_row else table.at(p, value) for p in self.places
                    )
                    if is_free and all(
                        cell == entry for cell, entry in zip(cells, entries, strict=False)
                    ):
                        table.uses[pair] = lookup
                        return

    def order(self, links: set[tuple[int, int]]) -> tuple[list[int], bool] | None:
        """The positions in turn, and whether the last leads back to the first.

        Links at a constant may have been compiled away, so the array's own order is tried first.
        """
        size = len(self.items)
        cycle = {(at, (at + 1) % size) for at in range(size)}
        if 2 * len(links) < size or not links <= cycle:
            return None
        is_open = (size - 1, 0) not in links and None not in map(
            variable_of, self.items[:: size - 1]
        )
        is_open |= (size - 1, 0) not in links and len(links) == size - 1
        return list(range(size)), not is_open

    def state_circuit(self, order: list[int], returns: bool) -> None:
        to, places = self.to, self.places
        visits = [to.as_integer(self.items[at]) for at in order] + [places.stop] * (not returns)
        nodes = range(places.start, places.start + len(visits))
        links = {(at, (at + 1) % len(order)) for at in order[: len(order) - (not returns)]}
        allowed = {node: set(nodes) - {node} for node in nodes}
        for cells, pairs in self.relations.items():
            self.restrict(allowed, set(zip(cells[::2], cells[1::2], strict=True)), links - pairs)
        successors = [to.integer(allowed[node] or [node]) for node in nodes]
        to.on_successors(Circuit, successors, nodes.start)
        indices = [self.index(visit, nodes) for visit in visits]
        for index, following in zip(indices, [*visits[1:], visits[0]], strict=True):
            to.element(index, successors, following)
        for table in self.tables.values():
            if set(table.uses) == links:
                self.move_table(table, successors, indices)
        to.hide((v for item in self.items if (v := variable_of(item)) is not None), False)
        self.add_filling(visits, dict(zip(nodes, successors, strict=True)))

    def restrict(
        self,
        allowed: dict[int, set[int]],
        pairs: set[tuple[int, int]],
        unchecked: set[tuple[int, int]],
    ) -> None:
        """A link without the relation must have a constant end, whose arcs are then left alone."""
        tails = {self.items[one] for one, _ in unchecked}
        heads = {self.items[other] for _, other in unchecked}
        if all(any(isinstance(self.items[at], int) for at in link) for link in unchecked):
            for node in self.places:
                if node not in tails:
                    allowed[node] -= {
                        h for h in self.places if (node, h) not in pairs and h not in heads
                    }

    def index(self, visit: Operand, nodes: range) -> Operand:
        """Counted from 1."""
        if nodes.start == 1:
            return visit
        if not isinstance(visit, Reference):
            return visit + 1
        index = self.to.integer(range(1, len(nodes) + 1))
        self.to.linear([1, -1], [index, visit], 1, True, index)
        return index

    def move_table(self, table: Table, successors: list[Reference], indices: list[Operand]) -> None:
        to, places = self.to, self.places
        rows = [[table.at(one, other) for other in places] for one in places]
        if any(None in row for row in rows):
            return
        spare = [0] * (len(successors) - len(places))
        nodes = range(places.start, places.start + len(successors))
        prices = []
        for row, successor in zip(rows, successors, strict=False):
            cells = [cell or 0 for cell in row] + spare
            prices.append(to.integer(range(min(cells), max(cells) + 1), True))
            to.element(self.index(successor, nodes), cells, prices[-1])
        for (one, _), use in table.uses.items():
            result = to.as_integer(use.result)
            to.instead_of(use.number).element(indices[one], [*prices, *spare], result)
        results = {variable_of(use.result) for use in table.uses.values()}
        for total in self.sums_of(table) if len(results) == len(table.uses) else ():
            weights = {weight for v, weight in total.terms.items() if v in results}
            if len(weights) == 1:
                terms = {to.typed(v, "int"): w for v, w in total.terms.items() if v not in results}
                terms |= dict.fromkeys(prices, weights.pop())
                arguments = [*terms.values()], [*terms], total.limit, total.is_equation
                to.instead_of(total.number).linear(*arguments)

    def add_filling(self, visits: list[Operand], successors: dict[int, Reference]) -> None:
        variables = [variable_of(visit) for visit in visits]
        anchor = variables.index(None) if None in variables else 0
        start = first if isinstance(first := visits[anchor], int) else self.places.start

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            node, found = start, []
            for variable in variables[anchor:] + variables[:anchor]:
                found += [] if variable is None else [(variable, node)]
                node = values.get(successors[node].number, node)
            return found

        self.to.fillings.append(fill)

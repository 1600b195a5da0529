"""An order of visits under all_different, with a table on each two neighbours.

Each place gets a successor, and the successors form a circuit; an order that does not return gets
one more node to close it. A table on neighbours is then one on arcs, which is far smaller, and a
sum of its results over the order is the same sum over the places.
"""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.shapes import array, integers, ranges
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from fzn_tree.model.values import Argument
    from fzn_tree.structure.by_hand.restatement import Restatement

FEWEST_PLACES = 4
MANY_PLACES = 30  # with more, moving the tables pays whatever they are for


class Table:
    """The same function of two neighbours, or the same relation, wherever it is used.

    At (one, other) it reads cells[width * one + other + shift].
    """

    def __init__(self, cells: Sequence[object], width: int, shift: int) -> None:
        self.cells, self.width, self.shift = cells, width, shift
        self.uses: dict[tuple[int, int], tuple[int, object]] = {}  # positions: constraint, result

    def at(self, one: int, other: int) -> int | None:
        place = self.width * one + other + self.shift
        cell = self.cells[place] if 0 <= place < len(self.cells) else None
        return cell if type(cell) is int else None


def find_visits(to: Restatement) -> None:
    for _, _, (items,) in to.facts.named("fzntree_all_different"):
        if len(array(items)) >= FEWEST_PLACES:
            Visits(to, list(array(items))).state()


class Visits:
    def __init__(self, to: Restatement, items: list[Argument]) -> None:
        self.to, self.facts, self.items = to, to.facts, items
        self.position: dict[object, int] = {self.key(item): at for at, item in enumerate(items)}
        self.tables: dict[object, Table] = {}
        self.relations: dict[tuple[int, ...], set[tuple[int, int]]] = defaultdict(set)

    def key(self, item: object) -> object:
        variable = self.facts.variable(item)
        return self.facts.constant(item) if variable is None else Reference(variable)

    def positions(self, one: object, other: object) -> tuple[int, int] | None:
        pair = self.position.get(self.key(one)), self.position.get(self.key(other))
        return (
            None if pair[0] is None or pair[1] is None or pair[0] == pair[1] else (pair[0], pair[1])
        )

    def state(self) -> None:
        facts, to = self.facts, self.to
        variables = [v for item in self.items if (v := facts.variable(item)) is not None]
        ends = [facts.bounds(v) for v in variables] + [
            (k, k) for k in self.position if isinstance(k, int)
        ]
        low, high = min(end[0] for end in ends), max(end[1] for end in ends)
        if high - low + 1 != len(self.position) or len(self.position) < len(self.items):
            return
        if (low != 1 and low != 0) or not to.used.isdisjoint(variables):
            return
        self.places = range(int(low), int(high) + 1)
        self.read_tables()
        links = [set(table.uses) for table in self.tables.values()] + list(self.relations.values())
        order = self.order(max(links, key=len, default=set()))
        if order is None or not (
            self.relations or self.is_summed() or len(self.places) > MANY_PLACES
        ):
            return
        self.state_circuit(*order)
        to.used.update(variables)
        to.reports.append(
            f"{to.name(variables)} is an order of visits, so a circuit ({len(self.items)} nodes)"
        )

    def is_summed(self) -> bool:
        """Whether a row adds up a table's results. If none does, a circuit helps little."""
        for table in self.tables.values():
            results = {self.facts.variable(result) for _, result in table.uses.values()}
            if any(results <= row.terms.keys() for row in self.facts.sums if not row.condition):
                return True
        return False

    def read_tables(self) -> None:
        facts = self.facts
        shared: list[Sequence[object]] = []

        def use(
            cells: Argument, width: int, shift: int, pair: tuple[int, int], *what: object
        ) -> None:
            if cells not in shared:
                shared.append(array(cells))
            key = shared.index(array(cells)), width, shift
            table = self.tables.setdefault(key, Table(shared[key[0]], width, shift))
            table.uses[pair] = what  # type: ignore[assignment]

        constraints = facts.model.shared_constraints()
        indices = self.computed_indices()
        for number, (name, arguments) in enumerate(constraints):
            if name == "fzntree_element_2d" and (
                pair := self.positions(arguments[0], arguments[2])
            ):
                _, rows, _, columns, cells, result = arguments
                width, top, left = (
                    ranges(columns).size(),
                    ranges(rows).pairs[0][0],
                    ranges(columns).pairs[0][0],
                )
                if all(p in ranges(rows) and p in ranges(columns) for p in self.places):
                    use(cells, width, -width * top - left, pair, number, result)
            elif name == "array_int_element" and (
                found := indices.get(facts.variable(arguments[0]))
            ):
                use(arguments[1], found[1], found[2] - 1, found[0], number, arguments[2])
            elif (
                name == "fzntree_table"
                and len(scope := array(arguments[0])) == 2
                and (pair := self.positions(*scope))
            ):
                self.relations[tuple(integers(arguments[1]))].add(pair)
        for number, (name, (*given, result)) in enumerate(constraints):
            if name == "array_int_element":
                self.read_slice(number, given[0], array(given[1]), result)

    def computed_indices(self) -> dict[int | None, tuple[tuple[int, int], int, int]]:
        """index = width * one + other + shift."""
        found: dict[int | None, tuple[tuple[int, int], int, int]] = {}
        for row in self.facts.sums:
            indices = [v for v in row.terms if Reference(v) not in self.position]
            is_exact = row.is_equation and not (row.condition or row.doubt)
            if not (is_exact and len(row.terms) == 3 and len(indices) == 1):
                continue
            sign = -row.terms[indices[0]]
            parts = sorted((sign * w, v) for v, w in row.terms.items() if v != indices[0])
            pair = self.positions(Reference(parts[1][1]), Reference(parts[0][1]))
            if abs(sign) == 1 == parts[0][0] and parts[1][0] >= len(self.places) and pair:
                found[indices[0]] = pair, parts[1][0], -sign * row.limit
        return found

    def read_slice(
        self, number: int, index: object, entries: Sequence[object], result: object
    ) -> None:
        """Where one of the two is a constant, MiniZinc leaves a row or a column of the table."""
        at = self.position.get(self.key(index))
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
                        table.uses[pair] = number, result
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
            self.facts.variable, self.items[:: size - 1]
        )
        is_open |= (size - 1, 0) not in links and len(links) == size - 1
        return list(range(size)), not is_open

    def state_circuit(self, order: list[int], returns: bool) -> None:
        to, places = self.to, self.places
        visits: list[Argument] = [self.items[at] for at in order] + [places.stop] * (not returns)
        nodes = range(places.start, places.start + len(visits))
        links = {(at, (at + 1) % len(order)) for at in order[: len(order) - (not returns)]}
        allowed = {node: set(nodes) - {node} for node in nodes}
        for cells, pairs in self.relations.items():
            self.restrict(allowed, set(zip(cells[::2], cells[1::2], strict=True)), links - pairs)
        successors = [to.new_integer(allowed[node] or [node]) for node in nodes]
        to.post_graph("fzntree_circuit", successors, nodes.start)
        indices = [self.index(visit, nodes) for visit in visits]
        for index, following in zip(indices, [*visits[1:], visits[0]], strict=True):
            to.post("array_var_int_element", index, successors, following)
        for table in self.tables.values():
            if set(table.uses) == links:
                self.move_table(table, successors, indices)
        to.hide((v for item in self.items if (v := self.facts.variable(item)) is not None), False)
        self.add_filling(visits, dict(zip(nodes, successors, strict=True)))

    def restrict(
        self,
        allowed: dict[int, set[int]],
        pairs: set[tuple[int, int]],
        unchecked: set[tuple[int, int]],
    ) -> None:
        """A link without the relation must have a constant end, whose arcs are then left alone."""
        tails = {self.key(self.items[one]) for one, _ in unchecked}
        heads = {self.key(self.items[other]) for _, other in unchecked}
        if all(any(isinstance(self.key(self.items[at]), int) for at in link) for link in unchecked):
            for node in self.places:
                if node not in tails:
                    allowed[node] -= {
                        h for h in self.places if (node, h) not in pairs and h not in heads
                    }

    def index(self, visit: Argument, nodes: range) -> Argument:
        """Counted from 1."""
        if nodes.start == 1:
            return visit
        if not isinstance(visit, Reference):
            return int(self.facts.constant(visit)) + 1
        index = self.to.new_integer(range(1, len(nodes) + 1))
        self.to.post("int_lin_eq", [1, -1], [index, visit], 1, defines=index)
        return index

    def move_table(
        self, table: Table, successors: list[Reference], indices: list[Argument]
    ) -> None:
        to, places = self.to, self.places
        rows = [[table.at(one, other) for other in places] for one in places]
        if any(None in row for row in rows):
            return
        spare = [0] * (len(successors) - len(places))
        nodes = range(places.start, places.start + len(successors))
        prices = []
        for row, successor in zip(rows, successors, strict=False):
            cells = [cell or 0 for cell in row] + spare
            prices.append(
                to.model.add_variable("int", Ranges([(min(cells), max(cells))]), is_introduced=True)
            )
            to.post(
                "array_int_element",
                self.index(successor, nodes),
                cells,
                prices[-1],
                defines=prices[-1],
            )
        results = []
        for (one, _), (number, result) in table.uses.items():
            assert isinstance(result, int | Reference)
            to.model.replace_constraint(
                number, "array_var_int_element", [indices[one], [*prices, *spare], result]
            )
            results.append(result)
        self.move_sums(results, prices)

    def move_sums(self, results: list[int | Reference], prices: list[Reference]) -> None:
        to = self.to
        variables = {result.number for result in results if isinstance(result, Reference)}
        if len(variables) < len(results):
            return
        for number, name, (weights, items, limit) in self.facts.named("int_lin_eq", "int_lin_le"):
            pairs = list(zip(integers(weights), array(items), strict=True))
            own = [
                (w, item)
                for w, item in pairs
                if isinstance(item, Reference) and item.number in variables
            ]
            if (
                len({item for _, item in own}) == len(own) == len(variables)
                and len({w for w, _ in own}) == 1
            ):
                pairs = [pair for pair in pairs if pair not in own] + [
                    (own[0][0], price) for price in prices
                ]
                to.model.replace_constraint(
                    number, name, [[w for w, _ in pairs], [item for _, item in pairs], limit]
                )

    def add_filling(self, visits: list[Argument], successors: dict[int, Reference]) -> None:
        variables = [self.facts.variable(visit) for visit in visits]
        anchor = variables.index(None) if None in variables else 0
        start = int(self.facts.constant(visits[anchor]))

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            node, found = start, []
            for variable in variables[anchor:] + variables[:anchor]:
                found += [] if variable is None else [(variable, node)]
                node = values.get(successors[node].number, node)
            return found

        self.to.fillings.append(fill)

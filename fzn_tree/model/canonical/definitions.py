"""Which constraint defines which variable, and an order in which to work them out.

To the functions and reified relations of the canonical model, this adds if-then-elses, and the
equations that have one unknown. A load or a depth is defined in terms of its own kind, round a
cycle that only the chosen arcs break. Such variables are left undefined.
"""

from __future__ import annotations

from cython import cast
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.kinds.constraint import Constraint, variables_in
from fzn_tree.model.kinds.elements import Lookup
from fzn_tree.model.kinds.floats import FloatLinear
from fzn_tree.model.kinds.linear import Linear
from fzn_tree.model.kinds.logic import Clause, IfThenElse
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterator

    from fzn_tree.model.canonical.canonical_model import CanonicalModel

PASSES = 4  # over the equations, each of which may leave another with one unknown


class Definitions:
    """The `free` variables get no definition, and the constraints that are `spent` give none.

    `order` lists the defined variables, each after those that it reads. With a `goal`, an equation
    of several unknowns defines the one that the model marks, or in the later passes the goal.
    """

    def __init__(
        self,
        model: CanonicalModel,
        free: Collection[int] = (),
        spent: Collection[Constraint] = (),
        goal: int | None = None,
    ) -> None:
        self.model, self.free = model, free
        self.spent = set(spent)  # and the clauses of each if-then-else
        self.of = dict(model.definitions())
        self.meant_for: dict[Constraint, int] = {}  # what one that was cut would define
        for variable in free:
            self.undefine(variable)
        self.define_choices()
        sums: list[Linear | FloatLinear] = model.constraints((Linear, FloatLinear))
        equations = [c for c in sums if c.is_equation and c.is_plain() and c not in self.spent]
        self.follows_marks = goal is not None
        for turn in range(PASSES):
            wanted = goal if turn >= PASSES // 2 else None
            equations = [own for own in equations if not self.solve_for_one(own, wanted)]
        self.order = self.break_cycles()

    def others(self) -> list[Constraint]:
        """The constraints that are neither spent nor a definition."""
        used = self.spent.union(self.of.values())
        choices = [c for c in self.meant_for if isinstance(c, IfThenElse)]
        return [c for c in self.model.constraints(Constraint) if c not in used] + choices

    def undefine(self, variable: int) -> None:
        if constraint := self.of.pop(variable, None):
            self.meant_for[constraint] = variable

    def solve_for_one(self, equation: Linear | FloatLinear, wanted: int | None) -> bool:
        solvable = equation.solvable()
        unknown = [v for v in solvable if v not in self.of and v not in self.free]
        if self.follows_marks:
            unknown = [v for v in (equation.defines, wanted) if v in unknown][:1] or unknown
        if len(unknown) > 1:
            unknown = list(filter(self.model.is_introduced, unknown))
        if len(unknown) != 1 or not solvable[unknown[0]]:
            return False
        if isinstance(equation, FloatLinear) and self.model.is_integer(unknown[0]):
            return False
        self.of[unknown[0]] = equation
        return True

    def define_choices(self) -> None:
        """An if-then-else reaches us as `c -> x = a` and `not c -> x = b`."""
        branches: dict[tuple[int, int], dict[int, tuple[object, Clause]]] = {}
        for clause in self.model.constraints(Clause):
            literals = clause.literals
            if len(literals) == 2 and clause.is_plain() and min(literals) >= 0:
                for test, other in (literals, literals[::-1]):
                    for variable, outcome in self.assignments(test):
                        sides = branches.setdefault((variable, other >> 1), {})
                        sides[other & 1] = outcome, clause
        for (variable, guard), sides in branches.items():
            if len(sides) == 2 and variable not in self.of:
                self.spent.update(clause for _, clause in sides.values())
                outcomes = sides[1][0], sides[0][0]
                self.of[variable] = IfThenElse(Reference(guard), *outcomes, Reference(variable))
                self.of[variable].name = "if-then-else"

    def assignments(self, test: int) -> Iterator[tuple[int, object]]:
        """If a literal implies `x = y`: each of the two that is yet undefined, with the other."""
        equation = self.of.get(test >> 1)
        if isinstance(equation, Linear | FloatLinear) and equation.holds == test:
            sides = equation.equated()
            for one, other in (sides, sides[::-1]) if sides else ():
                variable = one.number if isinstance(one, Reference) else None
                if variable is not None and variable not in self.of and variable not in self.free:
                    yield variable, other

    def break_cycles(self) -> list[int]:
        """Cut at what elements look up, or at the modeller's own variables, or else at more."""
        reads = self.dependence()
        entries = {variable for node, read in reads.items() if node < 0 for variable in read}
        tests: list[Callable[[int], bool]] = [
            entries.__contains__,
            lambda variable: not self.model.is_introduced(variable),
            self.is_sum,
            lambda variable: True,
        ]
        order = sort(reads)
        for test in tests:
            if len(order) == len(reads):
                break
            core = cyclic_core(reads, set(order))
            cut = [variable for variable in core if variable >= 0 and test(variable)]
            for variable in cut + (self.feeders(reads, core) if cut else []):
                self.undefine(variable)
                reads.pop(variable, None)
            order = sort(reads)
        return [variable for variable in order if variable >= 0]

    def is_sum(self, variable: int) -> bool:
        return isinstance(own := self.of[variable], Linear | FloatLinear) and own.is_plain()

    def dependence(self) -> dict[int, list[int]]:
        """What each defined variable reads. An element's array is a node too, numbered below 0."""
        reads: dict[int, list[int]] = {}
        arrays: dict[int, int] = {}
        for variable, constraint in self.of.items():
            if isinstance(constraint, Lookup):
                *indices, entries, _ = constraint.arguments
                if id(entries) not in arrays:
                    arrays[id(entries)] = ~len(arrays)
                    reads[arrays[id(entries)]] = variables_in([entries])
                reads[variable] = [*variables_in(indices), arrays[id(entries)]]
            else:
                reads[variable] = constraint.variables()
                reads[variable].remove(variable)
        return reads

    def feeders(self, reads: dict[int, list[int]], core: set[int]) -> list[int]:
        """Loads that lie on no cycle themselves, but that those on one gather."""
        found, seen, stack = [], set(core), list(core)
        while stack:
            for variable in reads.get(stack.pop(), ()):
                if variable in reads and variable not in seen:
                    seen.add(variable)
                    stack.append(variable)
                    is_sum = variable >= 0 and self.is_sum(variable)
                    if is_sum and not self.model.is_introduced(variable):
                        found.append(variable)
        return found


def sort(reads: dict[int, list[int]]) -> list[int]:
    """The nodes that no cycle leads to, each after those that it reads."""
    nodes = list(reads)
    places = dict(zip(nodes, range(len(nodes)), strict=True))
    readers, waiting, order = (
        vector[vector[i32]](len(nodes)),
        vector[i32](len(nodes)),
        vector[i32](),
    )
    for node in range(cast(i32, len(nodes))):
        for source in reads[nodes[node]]:
            if (place := places.get(source)) is not None:
                readers[cast(i32, place)].push_back(node)
                waiting[node] += 1
        if not waiting[node]:
            order.push_back(node)
    done: i32 = 0
    while done < order.size():
        for reader in readers[order[done]]:
            waiting[reader] -= 1
            if not waiting[reader]:
                order.push_back(reader)
        done += 1
    return [nodes[node] for node in order]


def cyclic_core(reads: dict[int, list[int]], settled: set[int]) -> set[int]:
    """The nodes that lie on a cycle, or between two."""
    readers: dict[int, list[int]] = {node: [] for node in reads if node not in settled}
    for node in readers:
        for source in reads[node]:
            if source in readers:
                readers[source].append(node)
    return readers.keys() - set(sort(readers))

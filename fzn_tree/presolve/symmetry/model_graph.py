"""A coloured graph whose automorphisms are symmetries of a model.

Each variable is the vertex of its number, and each constraint and part is a vertex with an edge to
each of its variables. An integer that is only ever compared for equality is a *label*. Labels that
are compared with each other form a *family*, which has a vertex for each value.
"""

from __future__ import annotations

from cython import ccall, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.numeric import i32
from cython.cimports.libcpp.vector import vector

from fzn_tree.model.canonical.shapes import Shape
from fzn_tree.model.kinds.constraint import FALSE, Constraint
from fzn_tree.model.values import Reference
from fzn_tree.presolve.symmetry.automorphisms import Automorphisms, ColouredGraph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterator

    from fzn_tree.model.canonical.canonical_model import CanonicalModel
    from fzn_tree.model.canonical.shapes import Slot

    Form = tuple[int, tuple[tuple[int, int], ...]]  # a colour, and (vertex, role) for each edge

NUMBER = Shape.NUMBER
ITEM_STEPS = 5  # what a variable, a constraint or a part costs, where a slot costs 1
SLICE = 300_000  # edges
PASSES, LEAST_EDGES = 200, 10_000_000  # over the graph, before the search is given up


@final
@cclass
class ModelGraph:
    """Complete once `build` has ended."""

    model = declare(object, visibility="readonly")
    colours = declare(list, visibility="readonly")
    no_family = declare(i32, visibility="readonly")
    value_vertices = declare(dict, visibility="readonly")
    generators = declare(list, visibility="readonly")
    goal: object
    edges: list
    numbers: dict
    parents: vector[i32]
    mentioned: set
    stated: set

    def __init__(self, model: CanonicalModel) -> None:
        self.model = model
        self.goal = model.operand(model.flat.objective)
        self.colours: list[int] = []
        self.edges: list[int] = []  # two ends and a colour for each
        self.numbers: dict[Hashable, int] = {}  # of colours, roles and constants
        # A union-find forest of families. The last entry gathers all that are not labels.
        self.no_family = model.flat.variable_count()
        self.parents = list(range(self.no_family + 1))
        self.value_vertices: dict[tuple[int, int], int] = {}  # by family and value
        self.mentioned: set[int] = set()  # the variables of the constraints
        self.stated: set[Hashable] = set()
        self.generators: list[dict[int, int]] = []  # once `search` has ended

    def build(self) -> Iterator[int]:
        """Yields the steps that each piece of the job took."""
        shapes = []
        for number in range(self.model.flat.constraint_count()):
            if constraint := self.model.constraint(number):
                shape, is_false = shape_of(constraint), constraint.holds == FALSE
                kind: tuple[object, ...] = type(constraint), is_false, constraint.fails == FALSE
                shapes.append((self.number(kind), shape))
                self.join_families(shape)
                yield steps_of(shape)
        for variable in range(self.no_family):
            if not self.may_be_label(variable):
                self.join(variable, self.no_family)
            yield ITEM_STEPS
        self.colours += [0] * self.no_family
        for variable in range(self.no_family):
            yield ITEM_STEPS + self.add_variable(variable)
        for colour, shape in shapes:
            self.add_constraint(colour, shape)
            yield steps_of(shape)

    def search(self, base: list[int]) -> Iterator[int]:
        """For automorphisms that move the `base`. Yields the edges that each piece looked at."""
        search, counted = Automorphisms(ColouredGraph(self.colours, self.edges), base), 0
        while not search.is_done and counted < LEAST_EDGES + PASSES * len(self.edges):
            search.advance(SLICE)
            yield search.work() - counted
            counted = search.work()
        self.generators = search.found[::-1]

    @ccall
    def family(self, variable: i32) -> i32:
        parents = self.parents.data()
        while self.parents.at(variable) != variable:
            parents[variable] = parents[parents[variable]]
            variable = parents[variable]
        return variable

    def is_label(self, variable: int) -> bool:
        return self.family(variable) != self.no_family

    @cfunc
    def join(self, one: i32, other: i32) -> void:
        one, other = self.family(one), self.family(other)
        self.parents[min(one, other)] = max(one, other)

    def join_families(self, shape: Shape) -> None:
        firsts = {NUMBER: self.no_family}
        for slots in (shape.slots, *shape.parts):
            for _, value, group in slots:
                if type(value) is Reference:
                    self.mentioned.add(value.number)
                    self.join(value.number, firsts.setdefault(group, value.number))

    def may_be_label(self, variable: int) -> bool:
        """There is no gain in moving a variable that nothing reads."""
        if variable not in self.mentioned or self.model.flat.variable_type(variable) != "int":
            return False
        size = sum(high - low + 1 for low, high in self.model.domain(variable).pairs)
        return size <= Shape.MOST_VALUES and Reference(variable) != self.goal

    @ccall
    def number(self, thing: Hashable) -> int:
        return self.numbers.setdefault(thing, len(self.numbers))

    @ccall
    def value_vertex(self, family: int, value: Hashable) -> int:
        if (family, value) not in self.value_vertices:
            self.value_vertices[family, value] = self.add_vertex((self.number("value"), ()))
        return self.value_vertices[family, value]

    def add_vertex(self, form: Form) -> int:
        vertex = len(self.colours)
        self.colours.append(form[0])
        for other, role in form[1]:
            self.edges += vertex, other, role
        return vertex

    def add_variable(self, variable: int) -> int:
        """Returns how many edges that took."""
        if variable not in self.mentioned:
            self.colours[variable] = self.number(("idle", variable))
            return 0
        domain = self.model.domain(variable)
        if not self.is_label(variable):
            kind = self.model.flat.variable_type(variable)
            is_goal = Reference(variable) == self.goal
            self.colours[variable] = self.number(("variable", kind, domain, is_goal))
            return 0
        self.colours[variable] = self.number("label")
        family, role = self.family(variable), self.number("may take")
        for value in domain:
            self.edges += variable, self.value_vertex(family, value), role
        return domain.size()

    def add_constraint(self, kind: int, shape: Shape) -> None:
        """One that is stated twice counts once."""
        families = {
            group: self.family(value.number)
            for some in (shape.slots, *shape.parts)
            for _, value, group in some
            if group != NUMBER and type(value) is Reference
        }
        whole = self.form(kind, shape.slots, families)
        pieces = tuple(sorted([self.form("part", part, families) for part in shape.parts]))
        if (whole, pieces) not in self.stated:
            self.stated.add((whole, pieces))
            vertex = self.add_vertex(whole)
            for piece in pieces:
                self.edges += vertex, self.add_vertex(piece), self.number("has")

    def form(self, kind: Hashable, slots: list[Slot], families: dict[int, int]) -> Form:
        links, constants = [], []
        for role, value, group in slots:
            if type(value) is Reference:
                links.append((value.number, self.number(role)))
            elif families.get(group, self.no_family) != self.no_family:
                links.append((self.value_vertex(families[group], value), self.number(role)))
            else:
                constants.append((self.number(role), self.number(value)))
        return self.number(("constraint", kind, *sorted(constants))), tuple(sorted(links))


def shape_of(constraint: Constraint) -> Shape:
    shape = Shape()
    (Constraint if constraint.is_real() else type(constraint)).shape(constraint, shape)
    if (truth := constraint.truth()) >= 0:
        shape.literals("truth", [truth])
    return shape


def steps_of(shape: Shape) -> int:
    return ITEM_STEPS * (1 + len(shape.parts)) + shape.size()

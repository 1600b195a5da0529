"""A coloured graph whose automorphisms are symmetries of a model.

Each variable is the vertex of its number, and each constraint and part is a vertex with an edge to
each of its variables. An integer that is only ever compared for equality is a *label*. Labels that
are compared with each other form a *family*, which has a vertex for each value.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference
from fzn_tree.presolve.symmetry.shapes import MOST_VALUES, NUMBER, shape_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable, Iterator

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.presolve.symmetry.shapes import Shape, Term

    Form = tuple[int, tuple[tuple[int, int], ...]]  # a colour, and (vertex, role) for each edge

ITEM_STEPS = 5  # what a variable, a constraint or a part costs, where a term costs 1


class ModelGraph:
    """Complete once `build` has ended."""

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.colours: list[int] = []
        self.edges: list[int] = []  # two ends and a colour for each
        self.numbers: dict[Hashable, int] = {}  # of colours, roles and constants
        # A union-find forest of families. The last entry gathers all that are not labels.
        self.no_family = model.variable_count()
        self.parents = list(range(self.no_family + 1))
        self.value_vertices: dict[tuple[int, int], int] = {}  # by family and value
        self.mentioned: set[int] = set()  # the variables of the constraints
        self.stated: set[Hashable] = set()

    def build(self) -> Iterator[int]:
        """Yields the steps that each piece of the job took."""
        model = self.model
        shapes = []
        for number in range(model.constraint_count()):
            shapes.append(shape := shape_of(*model.constraint(number)))
            self.join_families(shape)
            yield steps_of(shape)
        for variable in range(self.no_family):
            if not self.may_be_label(variable):
                self.join(variable, self.no_family)
            yield ITEM_STEPS
        self.colours += [0] * self.no_family
        for variable in range(self.no_family):
            yield ITEM_STEPS + self.add_variable(variable)
        for shape in shapes:
            self.add_constraint(shape)
            yield steps_of(shape)

    def family(self, variable: int) -> int:
        parents = self.parents
        while parents[variable] != variable:
            parents[variable] = parents[parents[variable]]
            variable = parents[variable]
        return variable

    def is_label(self, variable: int) -> bool:
        return self.family(variable) != self.no_family

    def join(self, one: int, other: int) -> None:
        one, other = self.family(one), self.family(other)
        self.parents[min(one, other)] = max(one, other)

    def join_families(self, shape: Shape) -> None:
        firsts = {NUMBER: self.no_family}
        for terms in (shape[1], *shape[2]):
            for _, value, group in terms:
                if type(value) is Reference:
                    self.mentioned.add(value.number)
                    self.join(value.number, firsts.setdefault(group, value.number))

    def may_be_label(self, variable: int) -> bool:
        model = self.model
        if model.variable_type(variable) != "int" or Reference(variable) == model.objective:
            return False
        domain = model.variable_domain(variable)
        return domain is not None and domain.size() <= MOST_VALUES

    def number(self, thing: Hashable) -> int:
        return self.numbers.setdefault(thing, len(self.numbers))

    def value_vertex(self, family: int, value: int) -> int:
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
        """Returns how many edges that took. There is no gain in moving one that nothing reads."""
        if variable not in self.mentioned:
            self.join(variable, self.no_family)
            self.colours[variable] = self.number(("idle", variable))
            return 0
        model = self.model
        domain = model.variable_domain(variable)
        if domain is None or not self.is_label(variable):
            is_goal = Reference(variable) == model.objective
            kind = model.variable_type(variable)
            self.colours[variable] = self.number(("variable", kind, domain, is_goal))
            return 0
        self.colours[variable] = self.number("label")
        family, role = self.family(variable), self.number("may take")
        for value in domain:
            self.edges += variable, self.value_vertex(family, value), role
        return domain.size()

    def add_constraint(self, shape: Shape) -> None:
        """One that is stated twice counts once."""
        name, terms, parts = shape
        families = {
            group: self.family(value.number)
            for some in (terms, *parts)
            for _, value, group in some
            if group != NUMBER and type(value) is Reference
        }
        whole = self.form(name, terms, families)
        pieces = tuple(sorted([self.form("part", part, families) for part in parts]))
        if (whole, pieces) not in self.stated:
            self.stated.add((whole, pieces))
            vertex = self.add_vertex(whole)
            for piece in pieces:
                self.edges += vertex, self.add_vertex(piece), self.number("has")

    def form(self, name: str, terms: list[Term], families: dict[int, int]) -> Form:
        number = self.number
        links, constants = [], []
        for role, value, group in terms:
            if type(value) is Reference:
                links.append((value.number, number(role)))
            elif families.get(group, self.no_family) != self.no_family:
                links.append((self.value_vertex(families[group], value), number(role)))
            else:
                constants.append((number(role), number(value)))
        return number(("constraint", name, *sorted(constants))), tuple(sorted(links))


def steps_of(shape: Shape) -> int:
    return ITEM_STEPS * (1 + len(shape[2])) + len(shape[1]) + sum(map(len, shape[2]))

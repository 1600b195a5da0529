"""Make pieces of the domains in a clash, to find those that take part.

MiniZinc folds a constraint such as `x[3] <= 5` into a domain, or into a constant in an array. What
was declared is lost, but an element that has fewer values than its array has in all was probably
*narrowed*.
"""

from __future__ import annotations

from dataclasses import dataclass

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.kinds.constraint import variables_in
from fzn_tree.model.names import subscript
from fzn_tree.model.values import Ranges, Reference
from fzn_tree.solve.clash.soft_and_hard import Domain, SoftAndHardParts, hull, span_of
from fzn_tree.solve.clash.sources import declared_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.values import Scalar

# Lifting a domain may cost a literal for each value. It is not tried beyond this many in an array.
MOST_LIFTED_VALUES = 300_000
LARGEST_LIFTED_ARRAY = 500  # a graph bounds each of its successors by the number of its nodes


@dataclass
class Holder:
    """An array of the model, or one variable."""

    name: str
    variables: list[int]  # those in the clash
    domain: Domain  # the range of all its elements; None for Booleans


class Domains:
    """Changes the parts, after which they serve only these pieces."""

    def __init__(self, parts: SoftAndHardParts, pieces: list[int]) -> None:
        self.parts = parts
        self.names: dict[int, str] = {}  # of the variables that stand for constants
        self.holders: list[Holder] = []
        self.edited = parts.model.copy()  # with those variables
        constraints = [piece for piece in pieces if piece >= 0]
        constraints += [parts.definers[v] for v in parts.cone(pieces) if v in parts.ranks]
        arrays = self.unpin(constraints)
        left = {variable for variable in parts.cone(pieces) if variable not in parts.definers}
        for name, elements in arrays:
            if own := [v for v in dict.fromkeys(variables_in(elements)) if v in left]:
                self.holders.append(Holder(name, own, self.range_of(elements)))
                left.difference_update(own)
        self.holders += [Holder(self.name(v), [v], parts.domains[v]) for v in sorted(left)]

    def name(self, variable: int) -> str:
        return self.names.get(variable) or variable_name(self.parts, variable)

    def unpin(self, constraints: list[int]) -> list[tuple[str, list[Scalar]]]:
        """The named arrays. The constants of one that a constraint takes become variables."""
        parts = self.parts
        uses: dict[tuple[object, ...], list[tuple[int, int]]] = {}
        for number in constraints:
            for place, argument in enumerate(parts.constraints[number][1]):
                if isinstance(argument, list):
                    uses.setdefault(tuple(argument), []).append((number, place))
        arrays, changed = [], set()
        for name, value, shape in parts.model.holders():
            if not isinstance(value, list):
                continue
            elements: list[Scalar] = list(value)
            if any(isinstance(item, Reference) for item in value) and tuple(value) in uses:
                for place, item in enumerate(value):
                    if isinstance(item, int):
                        label = name + subscript(place, shape or [(1, len(value))])
                        elements[place] = self.stand_in(item, label)
                for number, place in uses.pop(tuple(value)):
                    parts.constraints[number][1][place] = elements
                    changed.update([number] * (elements != value))
            arrays.append((name, elements))
        for number in changed:
            parts.mentioned.pop(number, None)
            self.edited.replace_constraint(number, *parts.constraints[number])
        parts.canonical = CanonicalModel(self.edited, resolves=False)
        return arrays

    def stand_in(self, constant: int, name: str) -> Reference:
        parts = self.parts
        self.names[len(parts.types)] = name
        parts.types.append("bool" if isinstance(constant, bool) else "int")
        parts.domains.append(Ranges([(int(constant), int(constant))]))
        return self.edited.add_variable(parts.types[-1])

    def range_of(self, elements: list[Scalar]) -> Domain:
        parts = self.parts
        variables = variables_in(elements)
        domains = [parts.domains[variable] for variable in variables]
        if parts.types[variables[0]] == "bool" or None in domains:
            return None
        constants = [(item, item) for item in elements if isinstance(item, int | float)]
        return Ranges([hull([*map(span_of, domains), *constants])])

    def narrowed(self, holder: Holder) -> list[int]:
        return [v for v in holder.variables if self.parts.domains[v] not in (None, holder.domain)]

    def can_lift(self, holder: Holder) -> bool:
        """Whether trials can afford the narrowed elements with the range of the whole array."""
        kind = self.parts.types[holder.variables[0]]
        if holder.domain is None or kind != "int":
            return kind != "set of int"
        count = len(self.narrowed(holder))
        return count <= LARGEST_LIFTED_ARRAY or count * holder.domain.size() <= MOST_LIFTED_VALUES

    def as_piece(self, variable: int, limit: Domain, lifted: Domain) -> int:
        """Give the variable a limit, and another domain to have without it."""
        assert limit is not None
        self.parts.limits[variable], self.parts.lifted[variable] = limit, lifted
        return ~variable


def variable_name(parts: SoftAndHardParts, variable: int) -> str:
    model = parts.model
    name = model.user_name(variable) or declared_name(model, variable)
    return name or model.variable_name(variable)

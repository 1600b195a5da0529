"""A model of some pieces of another, with just the variables and definitions that they use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.model.kinds.signatures import ENFORCED, PLAIN
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import RANGE, Call, Ranges, Reference
from fzn_tree.solve.clash.soft_and_hard import Domain, SoftAndHardParts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.values import Argument

SEARCHES = ("int_search", "bool_search", "set_search", "float_search")


def can_switch(parts: SoftAndHardParts, piece: int) -> bool:
    """Whether a Boolean can turn the piece off. A sum of floats would change its meaning."""
    if piece < 0:
        return parts.types[~piece] in ("int", "bool")
    return parts.canonical.signature(piece).form != PLAIN and not parts.constraint(piece).is_real()


class Submodel:
    """The `firm` pieces hold. Each of `switched` is a list of pieces that hold if its switch does.

    `seen` are constraints that do not hold, but whose variables are wanted.
    """

    def __init__(
        self,
        parts: SoftAndHardParts,
        firm: Sequence[int],
        switched: Sequence[Sequence[int]] = (),
        seen: Iterable[int] = (),
    ) -> None:
        self.parts = parts
        self.model = FlatModel(parts.model.path)
        self.writer = Writer(self.model)
        self.size = 0  # in variables and arguments
        cone = parts.cone([*firm, *(piece for item in switched for piece in item), *seen])
        wider = parts.wider_domains(cone, {~piece for piece in firm if piece < 0})
        self.references = {v: self.declare(v, wider.get(v, parts.domains[v])) for v in cone}
        definitions = [parts.definers[v] for v in cone if v in parts.ranks]
        for number in sorted(definitions + [piece for piece in firm if piece >= 0]):
            self.copy(number)
        self.switches = [self.model.add_variable("bool", is_introduced=True) for _ in switched]
        for item, switch in zip(switched, self.switches, strict=True):
            for piece in item:
                self.copy_under(piece, switch)

    def declare(self, variable: int, domain: Domain) -> Reference:
        parts, kind = self.parts, self.parts.types[variable]
        self.size += 1
        is_introduced = variable in parts.definers
        if kind != "bool":
            return self.model.add_variable(kind, domain, is_introduced=is_introduced)
        reference = self.model.add_variable(kind, is_introduced=is_introduced)
        if domain:
            self.writer.fix(reference, 1 in domain)
        return reference

    def translate(self, arguments: list[Argument]) -> list[Argument]:
        references = self.references
        translated: list[Argument] = []
        for argument in arguments:
            if isinstance(argument, list):
                self.size += len(argument)
                argument = [references[x.number] if type(x) is Reference else x for x in argument]
            elif isinstance(argument, Reference):
                argument = references[argument.number]
            translated.append(argument)
        self.size += len(arguments)
        return translated

    def copy(self, number: int) -> None:
        original = self.parts.model
        name, arguments = self.parts.constraints[number]
        defined = original.defined_variable(number)
        defines = None if defined is None else self.references.get(defined)
        strength = original.constraint_strength(number)
        self.model.add_constraint(name, self.translate(arguments), strength, defines)

    def copy_under(self, piece: int, switch: Reference) -> None:
        writer = self.writer
        if piece < 0:
            variable, limit = self.references[~piece], self.parts.limits[~piece]
            if self.parts.types[~piece] == "bool":
                writer.same_truth_if(switch, variable, 1 in limit)
            else:
                finite = Ranges([(max(a, -RANGE), min(b, RANGE)) for a, b in limit.pairs])
                writer.member_if(switch, variable, finite)
            return
        name, arguments = self.parts.constraints[piece]
        arguments = self.translate(arguments)
        if self.parts.canonical.signature(piece).form == ENFORCED:
            writer.post_if(switch, name, *arguments)
        else:
            writer.post(name, *arguments[:-1], truth := writer.boolean(is_introduced=True))
            writer.same_truth_if(switch, truth, arguments[-1])

    def keep_goal(self) -> None:
        """A limit on the objective may take the bounds and strategies that only a goal brings."""
        original = self.parts.model
        goal = original.objective
        if isinstance(goal, Reference) and goal.number in self.references:
            self.model.set_goal(original.method, self.references[goal.number])
        stack: list[object] = [*reversed(original.annotations)]
        while stack:
            call = stack.pop()
            if not (isinstance(call, Call) and call.arguments):
                continue
            first, *rest = call.arguments
            if isinstance(first, list) and call.name == "seq_search":
                stack += reversed(first)
            elif isinstance(first, list) and call.name in SEARCHES:
                numbers = [item.number for item in first if isinstance(item, Reference)]
                if kept := [self.references[v] for v in numbers if v in self.references]:
                    self.model.annotations.append(Call(call.name, [kept, *rest]))

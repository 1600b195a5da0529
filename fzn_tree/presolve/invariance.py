"""Decide whether a model stays the same when some variables, and some values, are permuted.

The permutation is first extended to the variables that are defined from those it moves. That step
only guesses: the answer comes from comparing every domain and every constraint with its image.
"""

from __future__ import annotations

from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Hashable
    from typing import Any

    from fzn_tree.model.flat_model import FlatModel

OUTPUT = -1  # stands for the variable that a constraint defines
COMPARISONS = ("int_eq", "int_ne")
COMMUTATIVE = (*COMPARISONS, "bool_eq", "bool_and", "bool_or", "bool_xor", "int_times", "int_plus")
ON_SETS = ("array_bool_", "bool_clause", "array_int_m", "fzntree_all_different")  # as prefixes


def variables_in(arguments: list[Any]) -> list[int]:
    arrays = [argument if isinstance(argument, list) else [argument] for argument in arguments]
    return [value.number for array in arrays for value in array if type(value) is Reference]


class Invariance:
    """`labels` are the variables whose values are permuted. They are not moved themselves."""

    def __init__(self, model: FlatModel, labels: set[int]) -> None:
        self.model = model
        self.labels = labels
        self.constraints: list[tuple[str, list[Any]]] = model.shared_constraints()
        self.variables = [variables_in(arguments) for _, arguments in self.constraints]
        self.forms = {self.form(number, {}, {}) for number in range(len(self.constraints))}
        self.definitions = self.ordered_definitions()
        self.defined_by = {self.form(n, {v: OUTPUT}, {}): v for v, n in self.definitions}

    def ordered_definitions(self) -> list[tuple[int, int]]:
        """(variable, constraint), each after those it reads. Any in a circle are left out."""
        defining = {self.model.defined_variable(n): n for n in range(len(self.constraints))}
        readers: dict[int, list[int]] = {}
        waits = {}
        for variable, number in defining.items():
            if variable is not None:
                inputs = {v for v in self.variables[number] if v in defining and v != variable}
                waits[variable] = len(inputs)
                for other in inputs:
                    readers.setdefault(other, []).append(variable)
        order = [variable for variable, count in waits.items() if not count]
        for variable in order:
            for reader in readers.get(variable, ()):
                waits[reader] -= 1
                if not waits[reader]:
                    order.append(reader)
        return [(variable, defining[variable]) for variable in order]

    def form(self, number: int, moves: dict[int, int], values: dict[int, int]) -> Hashable:
        """The image of a constraint, written so that the order of commuting terms is lost."""
        name, arguments = self.constraints[number]
        plain = name.removesuffix("_reif").removesuffix("_imp")

        def image(value: Any) -> Any:  # noqa: ANN401
            if type(value) is Reference:
                return "var", moves.get(value.number, value.number)
            return tuple(map(image, value)) if type(value) is list else ("is", repr(value))

        if plain in COMPARISONS and any(map(self.is_label, arguments[:2])):
            arguments = [values.get(a, a) if type(a) is int else a for a in arguments]
        parts = list(map(image, arguments))
        if plain.startswith(("int_lin_", "bool_lin_")):
            parts[:2] = [tuple(sorted(zip(parts[1], parts[0], strict=True)))]
        elif plain in COMMUTATIVE:
            parts[:2] = sorted(parts[:2])
        elif plain.startswith(ON_SETS) and "element" not in plain:
            pairs = zip(parts, arguments, strict=True)
            parts = [tuple(sorted(part)) if type(a) is list else part for part, a in pairs]
        return name, *parts

    def is_label(self, value: object) -> bool:
        return type(value) is Reference and value.number in self.labels

    def only_compares_labels(self, number: int) -> bool:
        """Whether all that it asks of a label is whether it equals another, or a constant."""
        name, arguments = self.constraints[number]
        plain = name.removesuffix("_reif").removesuffix("_imp")
        if plain in COMPARISONS:
            return all(self.is_label(a) or type(a) is int for a in arguments[:2])
        if plain in ("int_lin_eq", "int_lin_ne"):
            is_difference = sorted(arguments[0]) == [-1, 1] and arguments[2] == 0
            return is_difference and all(map(self.is_label, arguments[1]))
        return plain == "fzntree_all_different" and all(map(self.is_label, arguments[0]))

    def holds(self, moves: dict[int, int], values: dict[int, int]) -> bool:
        model, moves = self.model, dict(moves)
        for variable, number in self.definitions:
            if variable not in moves and variable not in self.labels:
                moves[variable] = OUTPUT
                moves[variable] = self.defined_by.get(self.form(number, moves, values), variable)
        moves = {old: new for old, new in moves.items() if old != new}
        if moves.keys() != set(moves.values()) or not self.labels.isdisjoint(moves):
            return False
        goal = model.objective
        if isinstance(goal, Reference) and (goal.number in moves or goal.number in self.labels):
            return False
        for old, new in moves.items():
            if any(of(old) != of(new) for of in (model.variable_type, model.variable_domain)):
                return False
        for domain in set(map(model.variable_domain, self.labels)):
            if domain is not None and len({value in domain for value in values}) > 1:
                return False
        for number, variables in enumerate(self.variables):
            has_label = not self.labels.isdisjoint(variables)
            if has_label and not self.only_compares_labels(number):
                return False
            is_changed = has_label or not moves.keys().isdisjoint(variables)
            if is_changed and self.form(number, moves, values) not in self.forms:
                return False
        return True

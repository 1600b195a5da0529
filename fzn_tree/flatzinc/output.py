"""Solutions and statistics as FlatZinc output."""

from __future__ import annotations

from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.solution import Solution
    from fzn_tree.model.values import Scalar

SEPARATOR = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"
UNBOUNDED = "=====UNBOUNDED=====\n"
TRUTHS = ("false", "true")


def show_set(elements: Ranges) -> str:
    if len(elements.pairs) == 1 and elements.size() > 1:
        return "{}..{}".format(*elements.pairs[0])
    return "{" + ",".join(map(str, elements)) + "}"


def show_constant(value: object) -> str:
    if isinstance(value, Ranges):
        return show_set(value)
    return TRUTHS[value] if isinstance(value, bool) else repr(value)


def show_statistics(statistics: dict[str, float]) -> str:
    return "".join(f"%%%mzn-stat: {name}={value}\n" for name, value in statistics.items())


class Printer:
    """The text of a solution is one template, with a place for each variable of the output."""

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.variables: list[int] = []
        # For the types that are not shown as integers: a run of places, and how to show a value.
        self.conversions: list[tuple[slice, Callable[[int], str]]] = []
        self.set_places: list[int] = []
        lines = []
        for name, values, shape in model.output_values():
            places = self.add(values)
            if shape is not None:
                ranges = "".join(f"{low}..{high}, " for low, high in shape)
                places = f"array{len(shape)}d({ranges}[{places}])"
            lines.append(f"{name.replace('%', '%%')} = {places};\n")
        self.template = "".join(lines) + SEPARATOR

    def add(self, values: list[Scalar]) -> str:
        """The template for some values of one type."""
        start = len(self.variables)
        self.variables += [value.number for value in values if isinstance(value, Reference)]
        end = len(self.variables)
        kind = self.model.variable_type(self.variables[start]) if start < end else "int"
        if kind == "bool":
            self.conversions.append((slice(start, end), TRUTHS.__getitem__))
        elif kind == "float":
            from fzn_tree.search.branching.float_order import decode

            self.conversions.append((slice(start, end), lambda code: repr(decode(code))))
        elif kind == "set of int":
            self.set_places += range(start, end)
        return ", ".join(["%s" if type(v) is Reference else show_constant(v) for v in values])

    def show(self, solution: Solution) -> str:
        values = solution.values
        numbers = [values[variable] for variable in self.variables]
        shown: list[int | str] = list(numbers)
        for places, convert in self.conversions:
            shown[places] = map(convert, numbers[places])
        for place in self.set_places:
            shown[place] = show_set(solution.sets[self.variables[place]])
        return self.template % tuple(shown)

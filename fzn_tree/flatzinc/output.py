"""Solutions and statistics as FlatZinc output."""

from __future__ import annotations

from fzn_tree.flatzinc.template import Template
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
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
        self.template = Template()
        self.spelt: list[tuple[int, str]] = []  # the floats and sets, with their types
        for name, values, shape in model.output_values():
            ranges = "".join(f"{low}..{high}, " for low, high in shape or ())
            opening = "" if shape is None else f"array{len(shape)}d({ranges}["
            self.template.add_text(f"{name} = {opening}")
            self.add(values)
            self.template.add_text(";\n" if shape is None else "]);\n")
        self.template.add_text(SEPARATOR)

    def add(self, values: list[Scalar]) -> None:
        """Add some values of one type."""
        template, kind = self.template, ""
        for place, value in enumerate(values):
            if place:
                template.add_text(", ")
            if type(value) is not Reference:
                template.add_text(show_constant(value))
                continue
            kind = kind or self.model.variable_type(value.number)
            template.add_place(value.number, kind)
            if kind not in ("int", "bool"):
                self.spelt.append((value.number, kind))

    def show(self, solution: Solution) -> bytes:
        return self.template.fill(solution.data, self.spell(solution) if self.spelt else [])

    def spell(self, solution: Solution) -> list[str]:
        from fzn_tree.model.float_values import decode

        values = solution.values
        return [
            repr(decode(values[variable])) if kind == "float" else show_set(solution.sets[variable])
            for variable, kind in self.spelt
        ]

"""Solutions and statistics as FlatZinc output."""

from __future__ import annotations

from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from fzn_tree.solve.problem import Problem

SEPARATOR = "----------\n"
COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNBOUNDED = "=====UNBOUNDED=====\n"


def show_set(elements: Ranges) -> str:
    if len(elements.pairs) == 1 and elements.size() > 1:
        return "{}..{}".format(*elements.pairs[0])
    return "{" + ",".join(map(str, elements)) + "}"


def show_statistics(statistics: dict[str, Any]) -> str:
    return "".join(f"%%%mzn-stat: {name}={value}\n" for name, value in statistics.items())


class Printer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.items = []
        for name, value, shape in problem.model.outputs:
            if shape is None:
                self.items.append((f"{name} = ", self.reader([value]), ";\n"))
            else:
                ranges = "".join(f"{low}..{high}, " for low, high in shape)
                start = f"{name} = array{len(shape)}d({ranges}["
                self.items.append((start, self.reader(value), "]);\n"))

    def reader(self, values: list[Any]) -> Callable[[], Iterable[str]]:
        """A function that shows the current value of each of `values`."""
        problem = self.problem
        kind = problem.type_of(values[0]) if values else "int"
        if kind == "set of int":
            return lambda: (
                show_set(problem.set_value(v.number) if isinstance(v, Reference) else v)
                for v in values
            )
        handles = problem.handles(values)
        solution = problem.builder.solution
        if kind == "float":
            from fzn_tree.search.branching.float_order import decode

            return lambda: (repr(decode(code)) for code in solution(handles))
        show = ("false", "true").__getitem__ if kind == "bool" else str
        return lambda: map(show, solution(handles))

    def solution(self) -> str:
        lines = [start + ", ".join(read()) + end for start, read, end in self.items]
        return "".join(lines) + SEPARATOR

"""Add variables and constraints to a flat model, with no need to know their FlatZinc names."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import INFINITY
from fzn_tree.model.kinds.graphs import Forest
from fzn_tree.model.kinds.signatures import GLOBAL, names_of, signatures_of
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.kinds.constraint import Constraint, Operand
    from fzn_tree.model.kinds.graphs import OnEdges, OnSuccessors
    from fzn_tree.model.values import Argument


class Writer:
    """Each operand must have the type that FlatZinc asks for. A `result` is defined by its call."""

    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.replaced: int | None = None  # the number of a constraint that the next one replaces

    def instead_of(self, number: int) -> Writer:
        other = Writer(self.model)
        other.replaced = number
        return other

    def post(self, name: str, *arguments: Argument, defines: Operand | None = None) -> None:
        if self.replaced is not None:
            self.model.replace_constraint(self.replaced, name, arguments)
        else:
            defined = defines if isinstance(defines, Reference) else None
            self.model.add_constraint(name, arguments, defines=defined)

    def integer(self, values: Iterable[int], is_introduced: bool = False) -> Reference:
        is_range = isinstance(values, range) and values.step == 1 and values
        domain = Ranges([(values[0], values[-1])]) if is_range else Ranges.of(values)  # type: ignore[index]
        return self.model.add_variable("int", domain, is_introduced=is_introduced)

    def boolean(self, is_introduced: bool = False) -> Reference:
        return self.model.add_variable("bool", is_introduced=is_introduced)

    def cast(self, truth: Operand, result: Reference) -> None:
        self.post("bool2int", truth, result, defines=result)

    def counter(self, truth: Reference) -> Reference:
        self.cast(truth, integer := self.integer(range(2), is_introduced=True))
        return integer

    def as_integer(self, operand: Operand) -> Operand:
        if not isinstance(operand, Reference):
            return int(operand)
        is_integer = self.model.variable_type(operand.number) == "int"
        return operand if is_integer else self.counter(operand)

    def fix(self, variable: Reference, value: int) -> None:
        if self.model.variable_type(variable.number) == "bool":
            self.post("bool_eq", variable, bool(value))
        else:
            self.post("int_le", value, variable)
            self.post("int_le", variable, value)

    def negation(self, truth: Operand, result: Reference) -> None:
        self.post("bool_not", truth, result, defines=result)

    def clause(self, positive: Sequence[Operand], negative: Sequence[Operand] = ()) -> None:
        self.post("bool_clause", positive, negative)

    def conjunction(self, parts: Sequence[Operand], result: Reference) -> None:
        self.post("array_bool_and", parts, result, defines=result)

    def disjunction(self, cases: Sequence[Operand], truth: Operand) -> None:
        self.post("array_bool_or", cases, truth)

    def test(self, item: Operand, low: int, high: float, result: Reference) -> None:
        """Whether an integer equals `low`, or if `high` is infinite, is at least that."""
        call = ("int_le_reif", low, item) if high == INFINITY else ("int_eq_reif", item, low)
        self.post(*call, result, defines=result)

    def difference_test(self, item: Operand, value: int, result: Reference) -> None:
        self.post("int_ne_reif", item, value, result, defines=result)

    def member(self, item: Operand, elements: Ranges) -> None:
        self.post("set_in", item, elements)

    def linear(
        self,
        weights: Sequence[int],
        items: Sequence[Operand],
        limit: int,
        is_equation: bool = False,
        result: Reference | None = None,
    ) -> None:
        self.post(f"int_lin_{'eq' if is_equation else 'le'}", weights, items, limit, defines=result)

    def post_if(self, condition: Operand, name: str, *arguments: Argument) -> None:
        """condition -> a relation, by its plain name."""
        self.post(f"{name}_imp", *arguments, condition)

    def same_truth_if(self, condition: Operand, one: Argument, other: Argument) -> None:
        self.post_if(condition, "bool_eq", one, other)

    def member_if(self, condition: Operand, item: Operand, elements: Ranges) -> None:
        self.post_if(condition, "set_in", item, elements)

    def total(self, weights: Sequence[int], truths: Sequence[Operand], result: Reference) -> None:
        self.post("bool_lin_eq", weights, truths, result, defines=result)

    def precedence_if(self, condition: Operand, x: Operand, gap: int, y: Operand) -> None:
        """condition -> x + gap <= y"""
        self.post("int_lin_le_imp", [1, -1], [x, y], -gap, condition)

    def product(self, x: Operand, y: Operand, result: Reference) -> None:
        self.post("int_times", x, y, result, defines=result)

    def element(
        self, index: Operand, entries: Sequence[Operand], value: Operand, is_defined: bool = False
    ) -> None:
        """Of integers. The value always `is_defined` if the entries are constants."""
        is_constant = not any(isinstance(entry, Reference) for entry in entries)
        name = "array_int_element" if is_constant else "array_var_int_element"
        self.post(name, index, entries, value, defines=value if is_defined or is_constant else None)

    def call(self, kind: type[Constraint], *arguments: Argument) -> None:
        """A global, by its kind's first name and with its arguments as FlatZinc has them."""
        self.post(names_of(kind)[0], *arguments)

    def on_successors(
        self,
        kind: type[OnSuccessors],
        successors: Sequence[Operand],
        first: int,
        trees: Operand = 1,
    ) -> None:
        self.call(kind, successors, *[trees] * issubclass(kind, Forest), first)

    def on_edges(
        self,
        kind: type[OnEdges],
        pairs: Sequence[tuple[int, int]],
        nodes: Sequence[Operand],
        edges: Sequence[Operand],
        first: int = 0,
        ends: Sequence[Operand] = (),
        is_directed: bool = False,
    ) -> None:
        tails, heads = [tail for tail, _ in pairs], [head for _, head in pairs]
        names = [name for name in names_of(kind) if name.startswith(f"{GLOBAL}d") == is_directed]
        [name] = [name for name in names if len(signatures_of(name)[0].words) == 5 + len(ends)]
        self.post(name, tails, heads, nodes, edges, first, *ends)

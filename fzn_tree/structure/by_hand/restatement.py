"""A model with the graph constraints that it implies, and what local search needs to use them."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

from fzn_tree.model.canonical.canonical_model import CanonicalModel
from fzn_tree.model.kinds.constraint import Constraint, variables_in
from fzn_tree.model.kinds.signatures import GLOBAL, kind_of
from fzn_tree.model.kinds.writing import Writer
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping

    from fzn_tree.model.kinds.constraint import Operand
    from fzn_tree.model.values import Argument
    from fzn_tree.structure.by_hand.facts import Facts
    from fzn_tree.structure.by_hand.forest import Forest

    # From the values of the graph's variables to values of those that are written by hand.
    Filling = Callable[[Mapping[int, int]], list[tuple[int, int]]]

MOST_NAMES = 2


class Restatement(Writer):
    """`model` has the original's variables under the same numbers, and the same solutions on them.

    *Inner* variables only serve to say that the graph is connected. Local search moves on the
    `outline`, which leaves them out, and the `fillings` then give them values.
    """

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts.model.flat.copy())
        self.facts = facts
        self.reports: list[str] = []
        self.used: set[int] = set()  # variables that a graph has taken
        self.drawn: set[int] = set()  # those that a graph constraint holds; never inner
        self.inner: set[int] = set()
        self.idle: set[int] = set()  # inner variables whose constraints limit nothing else
        self.left_out: set[int] = set()  # further constraints that the outline lacks
        self.copied: set[int] = set()  # sums that have a copy for the cost bounds
        self.forests: dict[int, Forest] = {}  # by constraint
        self.fillings: list[Filling] = []
        self.outlining: list[Callable[[Writer], None]] = []  # each edits the outline
        self.literals = {test: lit for lit, test in facts.tests.items()}
        self.casts: dict[tuple[int, str], Reference] = {}  # by variable and type
        self.negations: dict[int, Reference] = {}

    def name(self, variables: Iterable[int], otherwise: str = "an unnamed array") -> str:
        """The arrays that hold most of these. MiniZinc drops the names of some."""
        names = (self.facts.model.user_name(variable) for variable in variables)
        arrays = Counter(name.partition("[")[0] for name in names if name)
        return ", ".join(name for name, _ in arrays.most_common(MOST_NAMES)) or otherwise

    def post(self, name: str, *arguments: Argument, defines: Operand | None = None) -> None:
        if name.startswith(GLOBAL) and kind_of(name).is_graph:
            self.drawn.update(variables_in(arguments))
        super().post(name, *arguments, defines=defines)

    def test_literal(self, variable: int, low: int, high: float | None = None) -> int:
        """For `variable = low`, or if `high` is infinite, for `variable >= low`."""
        test = variable, low, high or low
        if test not in self.literals:
            self.test(self.typed(variable, "int"), *test[1:], truth := self.boolean())
            self.literals[test] = 2 * truth.number
        return self.literals[test]

    def equate(self, item: Reference, value: int, lit: int) -> None:
        """The literal holds just where the item has the value."""
        if lit & 1:
            self.difference_test(item, value, self.truth(lit ^ 1))
        else:
            self.test(item, value, value, self.truth(lit))

    def equals(self, variable: int, value: int) -> Reference:
        return self.truth(self.test_literal(variable, value))

    def typed(self, variable: int, kind: str) -> Reference:
        """The same value as a "bool" or an "int"."""
        model = self.model
        if (variable, kind) not in self.casts:
            is_old = variable < self.facts.model.flat.variable_count()
            aliases = self.facts.model.aliases(variable) if is_old else [variable]
            found = next((Reference(v) for v in aliases if model.variable_type(v) == kind), None)
            if found is None:
                found = self.boolean() if kind == "bool" else self.integer((0, 1))
                self.cast(*(found, Reference(variable))[:: 1 if kind == "bool" else -1])
            self.casts[variable, kind] = found
        return self.casts[variable, kind]

    def as_integer(self, operand: Operand) -> Operand:
        return self.typed(operand.number, "int") if isinstance(operand, Reference) else int(operand)

    def truth(self, lit: int) -> Reference:
        """A Boolean that equals a literal."""
        truth = self.typed(lit >> 1, "bool")
        if lit & 1 and lit not in self.negations:
            self.negations[lit] = self.boolean()
            self.negation(truth, self.negations[lit])
        return self.negations[lit] if lit & 1 else truth

    def hide(self, variables: Iterable[int], is_idle: bool) -> None:
        """Make these inner, with their aliases."""
        hidden = {alias for variable in variables for alias in self.facts.model.aliases(variable)}
        self.inner |= hidden
        self.idle |= hidden if is_idle else set()

    @cached_property
    def unresolved(self) -> CanonicalModel:
        return CanonicalModel(self.model, resolves=False)

    def constraints_on(self, inner: set[int]) -> set[int]:
        """Those that hold an inner variable, or one that such a constraint defines."""
        model, found, seen = self.model, set[int](), inner | self.drawn
        seen.update(variables_in([model.objective]))
        while inner:
            numbers = set(self.unresolved.occurrences(inner)) - found
            found |= numbers
            inner = {v for v in map(model.defined_variable, numbers) if v is not None} - seen
            seen |= inner
        return found

    def idle_constraints(self) -> set[int]:
        """Those that a linear relaxation does better without."""
        found, goal = self.constraints_on(self.idle), self.model.objective
        if isinstance(goal, Reference) and goal.number in map(self.model.defined_variable, found):
            return set()
        return found | self.copied if found else found

    def are_floats_idle(self) -> bool:
        """Whether the model has floats, and they only say that a graph is connected."""
        model, floats = self.facts.model, self.model.variables_of_type("float")
        if not floats or any(v in floats for v in variables_in([self.model.objective])):
            return False
        real = {c.number for c in CanonicalModel(model.flat).constraints(Constraint) if c.is_real()}
        return bool(real) and real <= self.idle_constraints()

    def outline(self) -> CanonicalModel:
        """Implied by the model, and never solved: it only describes the network."""
        outline = self.model.copy() if self.outlining else self.model
        for edit in self.outlining:
            edit(Writer(outline))
        return CanonicalModel(outline, skipped=self.constraints_on(self.inner) | self.left_out)

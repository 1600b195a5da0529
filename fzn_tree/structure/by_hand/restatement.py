"""A model with the graph constraints that it implies, and what local search needs to use them."""

from __future__ import annotations

from collections import Counter, defaultdict

from fzn_tree.model.shapes import variables_in
from fzn_tree.model.values import Ranges, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Iterable, Mapping

    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.values import Argument
    from fzn_tree.structure.by_hand.facts import Facts, Lit
    from fzn_tree.structure.by_hand.forest import Forest

    # From the values of the graph's variables to values of those that are written by hand.
    Filling = Callable[[Mapping[int, int]], list[tuple[int, int]]]

MOST_NAMES = 2


class Restatement:
    """`model` has the original's variables under the same numbers, and the same solutions on them.

    *Inner* variables only serve to say that the graph is connected. Local search moves on the
    `outline`, which leaves them out, and the `fillings` then give them values.
    """

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.model = facts.model.copy()
        self.reports: list[str] = []
        self.used: set[int] = set()  # variables that a graph has taken
        self.drawn: set[int] = set()  # those that a graph constraint holds; never inner
        self.inner: set[int] = set()
        self.idle: set[int] = set()  # inner variables whose constraints limit nothing else
        self.copies: set[int] = set()  # constraints that only help the cost bounds
        self.copied: set[int] = set()  # and those that they were made from
        self.forests: dict[tuple[int | None, ...], Forest] = {}  # by their successors
        self.fillings: list[Filling] = []
        self.outlining: list[Callable[[FlatModel], None]] = []  # each edits the outline
        self.tests = {test: truth for truth, test in facts.tests.items()}
        self.casts: dict[tuple[int, str], Reference] = {}
        for variable in facts.alias:
            self.casts[facts.root(variable), self.model.variable_type(variable)] = Reference(
                variable
            )

    def name(self, variables: Iterable[int], otherwise: str = "an unnamed array") -> str:
        """The arrays that hold most of these. MiniZinc drops the names of some."""
        names = (self.facts.model.user_name(variable) for variable in variables)
        arrays = Counter(name.partition("[")[0] for name in names if name)
        return ", ".join(name for name, _ in arrays.most_common(MOST_NAMES)) or otherwise

    def post(self, name: str, *arguments: Argument, defines: Reference | None = None) -> None:
        self.model.add_constraint(name, arguments, defines=defines)

    def post_graph(self, name: str, *arguments: Argument) -> None:
        self.drawn.update(variables_in(arguments))
        self.post(name, *arguments)

    def new_integer(self, values: Iterable[int]) -> Reference:
        return self.model.add_variable("int", Ranges.of(values))

    def new_boolean(self) -> Reference:
        return self.model.add_variable("bool")

    def test(self, variable: int, relation: str, constant: int) -> Reference:
        """A Boolean that says whether a variable is "eq", "ne" or "ge" a constant."""
        key = variable, relation, constant
        if relation == "ge" and (variable, "gt", constant - 1) in self.tests:
            key = variable, "gt", constant - 1
        if key not in self.tests:
            truth, integer = self.new_boolean(), self.cast(variable, "int")
            pair = (constant, integer) if relation == "ge" else (integer, constant)
            name = "int_le_reif" if relation == "ge" else f"int_{relation}_reif"
            self.post(name, *pair, truth, defines=truth)
            self.tests[key] = truth.number
        return self.cast(self.tests[key], "bool")

    def cast(self, variable: int, kind: str) -> Reference:
        """The same value as a "bool" or an "int"."""
        if self.model.variable_type(variable) == kind:
            return Reference(variable)
        if (variable, kind) not in self.casts:
            new = self.new_boolean() if kind == "bool" else self.new_integer((0, 1))
            truth, number = (new, Reference(variable))[:: 1 if kind == "bool" else -1]
            self.post("bool2int", truth, number, defines=number)
            self.casts[variable, kind] = new
        return self.casts[variable, kind]

    def literal(self, lit: Lit) -> Reference:
        truth = self.cast(lit[0], "bool")
        if lit[1]:
            return truth
        opposite = self.new_boolean()
        self.post("bool_not", truth, opposite, defines=opposite)
        return opposite

    def hide(self, variables: Iterable[int], is_idle: bool) -> None:
        """Make these inner, with their casts."""
        hidden = set(variables)
        hidden.update([cast for cast in self.facts.alias if self.facts.root(cast) in hidden])
        self.inner |= hidden
        self.idle |= hidden if is_idle else set()

    def idle_constraints(self) -> set[int]:
        """Those that a linear relaxation does better without."""
        found = inner_constraints(self.model, self.idle, self.drawn) if self.idle else set()
        goal = self.model.objective
        if isinstance(goal, Reference) and goal.number in map(self.model.defined_variable, found):
            return set()
        return found | self.copied if found else found

    def are_floats_idle(self) -> bool:
        """Whether the model has floats, and they only say that a graph is connected."""
        model, goal = self.model, self.model.objective
        names = [name for name in model.names if "float" in name and name != "int2float"]
        if not names or (
            isinstance(goal, Reference) and model.variable_type(goal.number) == "float"
        ):
            return False
        return self.idle_constraints().issuperset(model.constraints_named(names))

    def outline(self) -> FlatModel:
        """Implied by the model, and never solved: it only describes the network."""
        if not (self.inner or self.copies or self.outlining):
            return self.model
        outline = self.model.copy()
        outline.remove_constraints(
            inner_constraints(self.model, self.inner, self.drawn) | self.copies
        )
        for add in self.outlining:
            add(outline)
        return outline


def inner_constraints(model: FlatModel, inner: set[int], drawn: Collection[int]) -> set[int]:
    """Those that hold an inner variable, or one that such a constraint defines."""
    holding: dict[int, list[int]] = defaultdict(list)
    arrays: dict[int, list[int]] = {}  # a shared array is read once; it stands below 0
    for number, (_, arguments) in enumerate(model.shared_constraints()):
        for argument in arguments:
            if type(argument) is Reference:
                holding[argument.number].append(number)
            elif type(argument) is list:
                if id(argument) not in arrays:
                    arrays[id(argument)] = holding[~len(arrays)]
                    for variable in variables_in([argument]):
                        holding[variable].append(~(len(arrays) - 1))
                arrays[id(argument)].append(number)
    found: set[int] = set()
    waiting = list(inner)
    seen = set(inner)
    while waiting:
        for number in holding.get(waiting.pop(), ()):
            found.add(number)
            following = number if number < 0 else model.defined_variable(number)
            is_new = following is not None and following not in seen and following not in drawn
            if following is not None and is_new and Reference(following) != model.objective:
                seen.add(following)
                waiting.append(following)
    return {number for number in found if number >= 0}

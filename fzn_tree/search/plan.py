"""What the search needs to know of a model.

A *key* is a literal, or ~variable. An *atom* is (key, value): the literal, or variable >= value.
A *cost* is a value of the objective variable, which is always minimised.
"""

from __future__ import annotations

from fzn_tree.engine.terms import Variable, key_of, minus
from fzn_tree.model.solution import Solution

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Protocol

    from fzn_tree.engine.propagator import Brancher
    from fzn_tree.model.subproblem import Condition
    from fzn_tree.relaxation.linear.relaxation import LinearRelaxation
    from fzn_tree.relaxation.real.relaxation import RealRelaxation
    from fzn_tree.search.float_precision import Precision
    from fzn_tree.search.landscape import Landscape
    from fzn_tree.search.searcher import Searcher
    from fzn_tree.structure.network import Network

    Relaxation = LinearRelaxation | RealRelaxation
    Atom = tuple[int, int]
    Hook = tuple[str, int] | tuple[str, int, int] | tuple[str, int, float, float]

    class Vicinities(Protocol):
        @property
        def work(self) -> int: ...
        def around(self, key: int, count: int) -> set[int]: ...

    class Conditions(Protocol):
        def of_atom(self, key: int, value: int) -> Condition | None: ...
        def literal(self, condition: Condition) -> int: ...
        def of_values(self, values: list[int]) -> list[Atom]: ...


def at_most(var: int, value: int) -> Atom:
    return key_of(minus(Variable(var))), -value


class Plan:
    def __init__(self, searcher: Searcher) -> None:
        self.searcher = searcher
        # Branchers: the model's own, those of the relaxations, and those that finish any solution.
        self.annotated: list[Brancher] = []
        self.guides: list[Brancher] = []
        self.fallback: list[Brancher] = []
        self.completing: list[Brancher] = []  # these go first once a candidate is assumed
        self.restarts: tuple[str, list[float]] | None = None  # an annotation and its arguments
        self.warm_start: list[Atom] = []
        self.is_warm_start_ours = False  # a whole tree from presolve, to be tried in one step
        self.relax_and_reconstruct: tuple[list[int], int] | None = None  # keys, percent kept
        self.on_restart: list[Hook] = []  # see on_restart.py

        self.objective: int | None = None  # a variable to minimise
        self.objective_is_float = False
        self.output_keys: list[int] = []
        self.output_floats: list[int] = []
        self.precision: Callable[[], Precision] | None = None  # if the model has floats

        # The way back to the model. The defaults suit an engine that was filled by hand.
        self.read_solution: Callable[[], Solution] = lambda: Solution(b"")
        self.cost_of: Callable[[Solution], int] = lambda _: searcher.lower(self.objective or 0)
        self.violation: Callable[[Solution], str | None] = lambda _: None
        self.check_work: Callable[[], int] = int  # what `violation` costs, in the engine's work

        # Worked out on demand and at the root, since most runs end before they need them.
        self.decision_keys: Callable[[], list[int]] = list
        self.start_keys: Callable[[], list[int]] = list  # of the tasks on resources
        # The objective is at least a sum of weights times keys, plus a constant.
        self.penalties: Callable[[], tuple[dict[int, int], int]] = lambda: ({}, 0)
        self.adjacency: Callable[[], dict[int, list[int]]] = dict  # keys that are close in a graph
        self.vicinities: Callable[[list[int], int], Vicinities] | None = None  # by keys and a seed
        self.weighted: Callable[[], list[Brancher]] = list  # the decision keys, by their conflicts
        self.fix_dominated: Callable[[], int] = int  # returns how many variables it has fixed
        self.add_machines: Callable[[], None] = lambda: None  # those that are written as pairs

        self.conditions: Callable[[], Conditions] | None = None  # for subproblems

        # Set while the graph bounds and their guides wait for a solution, and for so much work.
        self.attach_bounds: Callable[[], None] | None = None
        self.bounds_work = 0
        self.is_plain_tree = False  # no route, and little beside the graph
        # The network of a model that may have one, and the work that recognising it would cost.
        self.network: Callable[[], Network] | None = None
        self.recognition_work = 0
        self.assignment: Callable[[], Network] | None = None  # in its place, without a graph
        self.assignment_work = 0
        # The same for the linear relaxation, which may turn out to hold nothing.
        self.relaxation: Callable[[], Relaxation | None] | None = None
        self.relaxation_work = 0
        self.relaxed_cost: Callable[[int], float] = lambda cost: cost  # in its units
        self.columns_of: Callable[[int], list[int]] = lambda lit: [lit]  # keys that add up to it
        # At the root: the atoms that give the model's variables these values.
        self.equalities: Callable[[list[tuple[int, int]]], list[Atom]] = lambda _: []
        # Those for one variable and one value, with no new literal.
        self.fixing: Callable[[int, int], list[Atom]] = lambda variable, value: []
        # The same values, with interchangeable parts renamed into the order that is asked of them.
        self.arrange: Callable[[list[tuple[int, int]]], list[tuple[int, int]]] = list
        # And those for the hand-written labels and flows that go with such values.
        self.filling: Callable[[dict[int, int]], list[Atom]] = lambda _: []
        self.cost_near: Callable[[float], int] = round  # of a minimised objective, rounded up

        # The rows of feasibility jump, the work of building them, and that of finding that out.
        self.landscape: Callable[[], Landscape | None] | None = None
        self.landscape_work: Callable[[], float] = float
        self.survey_work = 0

        # Presolve during the search: the work after which it starts, if it may.
        self.presolve_work: int | None = None
        # Yields its work. Returns a literal under which symmetries are broken, and their number.
        self.break_symmetries: Callable[[], Generator[int, None, tuple[int, int]]] | None = None

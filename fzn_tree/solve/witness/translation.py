"""Between a solution of the compiled model and the engine's atoms."""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.compile.views.handles import Handle, handles_of
from fzn_tree.engine.terms import FALSE, Literal, negation, negation_if, variable_of
from fzn_tree.model.float_values import decode
from fzn_tree.search.plan import at_most
from fzn_tree.solve.witness.images import exclusion

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.context import Context
    from fzn_tree.compile.linearisation.cut_graph import CutGraph
    from fzn_tree.model.solution import Solution
    from fzn_tree.search.debug_solution import DebugSolution
    from fzn_tree.search.plan import Atom

MOST_SHOWN = 8  # atoms of a clause, or terms of a row
MIRRORED = {"<=": ">=", ">=": "<="}


class Translation:
    """Make it before the search, while each variable that is not fixed still has its key."""

    def __init__(self, context: Context, witness: DebugSolution) -> None:
        self.context, self.witness = context, witness
        b = self.b = context.b
        handles = handles_of(list(range(b.model.variable_count())))
        self.fixed = {h: b.lb(h) for h in handles if b.is_fixed(h) and h not in context.set_members}
        self.handles = [h for h in handles if not b.is_fixed(h)]
        self.keys = b.keys(self.handles)
        self.ends = [(b.lb(h), b.ub(h)) for h in self.handles]

    def atoms(self, solution: Solution) -> list[Atom]:
        values = solution.values
        for handle, value in self.fixed.items():
            self.insist(handle, values[handle] == value)
        atoms: list[Atom] = []
        for handle, key, ends in zip(self.handles, self.keys, self.ends, strict=True):
            if key >= 0:
                self.insist(handle, values[handle] in ends)
                atoms.append((negation_if(Literal(key), values[handle] == ends[0]), 0))
            else:
                scale, _, offset = self.b.parts(handle)
                own, rest = divmod(values[handle] - offset, abs(scale))
                self.insist(handle, not rest and ends[0] <= values[handle] <= ends[1])
                atoms += (key, own), at_most(variable_of(key), own)
        for variable, members in self.context.set_members.items():
            chosen = solution.sets[variable]
            atoms += [(negation_if(lit, e not in chosen), 0) for e, lit in members.items()]
        return atoms

    def insist(self, handle: Handle, is_possible: bool) -> None:
        if not is_possible:
            raise exclusion("compiling", f"{self.name(handle)} has lost its value")

    def spanning_tree(self, graph: CutGraph) -> list[Atom]:
        """Every tree on the selected nodes will do for the arcs that no constraint defines."""
        sink, holds = graph.record.size, self.witness.holds
        entering = defaultdict(list)
        for tail, head, key in graph.links:
            if holds(graph.nodes[tail]) and (head != sink or holds(Literal(key))):
                entering[head].append((tail, key))
        parents, reached = {}, [sink]
        for head in reached:
            for tail, key in entering[head]:
                if tail not in parents:
                    parents[tail] = key
                    reached.append(tail)
        hidden = [(tail, Literal(key)) for tail, head, key in graph.links if head != sink]
        return [(negation_if(lit, parents.get(tail) != lit), 0) for tail, lit in hidden]

    # For messages.

    def name(self, handle: Handle) -> str:
        return self.b.model.user_name(handle) or self.b.model.variable_name(handle)

    def owner(self, key: int) -> Handle | None:
        """The first of the model's variables that rises with a key."""
        return self.handles[self.keys.index(key)] if key in self.keys else None

    def show_atom(self, atom: Atom) -> str:
        key, relation, value = self.witness.comparison(*atom)
        if not relation:
            lit = Literal(key)
            is_negated = self.owner(lit) is None and (
                lit & 1 or self.owner(negation(lit)) is not None
            )
            return f"not {self.show_key(negation(lit))}" if is_negated else self.show_key(lit)
        if self.owner(key) is None and self.owner(key ^ 1) is not None:
            key, relation, value = key ^ 1, MIRRORED.get(relation, relation), -value
        if (handle := self.owner(key)) is None:
            return f"{self.show_key(key)} {relation} {value}"
        scale, _, offset = self.b.parts(handle)
        value = abs(scale) * value + offset
        is_float = self.b.model.variable_type(handle) == "float"
        return f"{self.name(handle)} {relation} {decode(value) if is_float else value}"

    def show_key(self, key: int) -> str:
        if (handle := self.owner(key)) is not None:
            return self.name(handle)
        return f"literal#{key >> 1}" if key >= 0 else f"variable#{~key >> 1}"

    def show_clause(self, atoms: list[Atom]) -> str:
        atoms = [atom for atom in atoms if atom[0] != FALSE]
        shown = [self.show_atom(atom) for atom in atoms[:MOST_SHOWN]]
        more = [f"... ({len(atoms)} in all)"] * (len(atoms) > MOST_SHOWN)
        return " \\/ ".join(shown + more) or "false"

    def show_row(self, terms: list[tuple[int, int]], high: int) -> str:
        shown = [
            f"{weight} * " + (f"({self.show_atom((key, 0))})" if key >= 0 else self.show_key(key))
            for key, weight in terms[:MOST_SHOWN]
        ]
        more = [f"... ({len(terms)} in all)"] * (len(terms) > MOST_SHOWN)
        return f"{' + '.join(shown + more) or 0} <= {high}"

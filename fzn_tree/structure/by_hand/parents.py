"""What else a forest of parents tells: which variable names its root, and which its edges."""

from __future__ import annotations

from collections import defaultdict

from fzn_tree.model.shapes import variables_in
from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.facts import negation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.model.flat_model import FlatModel
    from fzn_tree.model.values import Argument
    from fzn_tree.structure.by_hand.facts import Facts, Lit
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.by_hand.rises import Rises

    Arc = tuple[int, int]  # a node and its parent

TESTS = ("int_eq_reif", "int_ne_reif")


def state_named_root(to: Restatement, rises: Rises, parents: dict[int, int], nodes: range) -> bool:
    """Whether one variable says which node is its own parent, so that there is just one tree."""
    loops = [node for node, own in parents.items() if node in rises.possible_values(own)]
    names = {rises.named_by.get((parents[node], node)) for node in loops}
    if len(parents) < len(nodes) or len(names) != 1 or (root := names.pop()) is None:
        return False
    for node in loops:
        to.post("int_eq_reif", to.cast(parents[node], "int"), node, to.test(root, "eq", node))
    to.outlining.append(lambda outline: read_root_from_loops(outline, root, parents))
    return True


def read_root_from_loops(outline: FlatModel, root: int, parents: dict[int, int]) -> None:
    """Local search then moves the root with the arcs. Any other use of it stays a decision."""
    tests: list[tuple[int, str, list[Argument]]] = []
    lookups = []
    for number, (name, arguments) in enumerate(outline.shared_constraints()):
        is_first = bool(arguments) and arguments[0] == Reference(root)
        if is_first and name in TESTS and type(node := arguments[1]) is int and node in parents:
            tests.append((number, name, [Reference(parents[node]), node, arguments[2]]))
        elif is_first and "element" in name and set(variables_in(arguments[2:])) <= {root}:
            lookups.append(number)
        elif root in variables_in(arguments):
            return
    for number, name, given in tests:
        outline.replace_constraint(number, name, given)
    outline.remove_constraints(lookups)


def state_edges(to: Restatement, parents: dict[int, int]) -> None:
    """A Boolean that holds with either arc between two nodes is at least their sum."""
    facts = to.facts
    node_of = {selector: node for node, selector in parents.items()}
    forcing: dict[int, set[Arc]] = defaultdict(set)
    for clause in facts.clauses:
        for one, other in (clause, clause[::-1]) if len(clause) == 2 else ():
            arc = arc_of(facts, negation(one), node_of)
            if arc and other[1] and not facts.model.is_defined(other[0]):
                forcing[other[0]].add(arc)
    for edge, arcs in forcing.items():
        tail, head = min(arcs)
        if arcs != {(tail, head), (head, tail)} or tail == head:
            continue
        both = [to.test(parents[tail], "eq", head), to.test(parents[head], "eq", tail)]
        items = [to.cast(variable, "int") for variable in (both[0].number, both[1].number, edge)]
        to.post("int_lin_le", [1, 1, -1], items, 0)
        if needs_one_of(facts, edge, arcs, node_of):
            to.post("array_bool_or", both, to.cast(edge, "bool"))


def arc_of(facts: Facts, lit: Lit, node_of: dict[int, int]) -> Arc | None:
    variable, relation, value = facts.tests.get(lit[0], (-1, "", 0))
    is_arc = variable in node_of and relation == ("eq" if lit[1] else "ne")
    return (node_of[variable], value) if is_arc else None


def needs_one_of(facts: Facts, edge: int, arcs: set[Arc], node_of: dict[int, int]) -> bool:
    def is_an_arc(lit: Lit) -> bool:
        return any(arc_of(facts, part, node_of) in arcs for part in [lit, *facts.consequences(lit)])

    clauses = facts.clauses_with.get((edge, False), ())
    return any(all(lit == (edge, False) or is_an_arc(lit) for lit in own) for own in clauses)

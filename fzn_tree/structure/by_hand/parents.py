"""The roots of a forest of parents: which variable names one, and how many there can be."""

from __future__ import annotations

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

TESTS = ("int_eq_reif", "int_ne_reif")
MOST_NAMES = 4
DEEPEST = 3  # clauses between a loop and the tests that name its node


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


def most_loops(rises: Rises, parents: dict[int, int]) -> int:
    """Each node that is its own parent must be named by a variable, or is counted by a row."""
    facts = rises.facts
    loops = {(own, v) for v, own in parents.items() if v in rises.possible_values(own)}
    tests = {
        truth: (variable, value)
        for truth, (variable, relation, value) in facts.tests.items()
        if relation == "eq" and (variable, value) in loops
    }
    limits = [len(loops)]
    for row in facts.sums:
        if row.condition is None and not row.doubt and len(row.terms) == len(loops):
            weights = set(row.terms.values())
            if len(weights) == 1 and loops == {tests.get(term) for term in row.terms}:
                weight = weights.pop()
                limits += [row.limit // weight] * (weight > 0 or row.is_equation)
    results = {loop: [negation(lit) for lit in rises.refuted_by(loop)] for loop in loops}
    for truth, loop in tests.items():
        results[loop].append((truth, True))
    names: set[int] = set()
    for (own, node), lits in results.items():
        found = next(filter(None, (naming(facts, lit, node, own) for lit in lits)), None)
        if found is None:
            return min(limits)
        names |= found
    return min(len(names), *limits)


def naming(facts: Facts, lit: Lit, node: int, parent: int, depth: int = DEEPEST) -> set[int]:
    """Variables other than its parent, of which one is the node if the literal holds."""
    variable, relation, value = facts.tests.get(lit[0], (parent, "", 0))
    if variable != parent:
        return {variable} if (relation, value) == ("eq" if lit[1] else "ne", node) else set()
    for clause in facts.clauses_with.get(negation(lit), ()) if depth else ():
        others = [other for other in clause if other != negation(lit)]
        cases = [naming(facts, other, node, parent, depth - 1) for other in others[:MOST_NAMES]]
        if all(cases) and len(cases) == len(others):
            return set().union(*cases)
    return set()

"""The roots of a forest of parents: which variable names one, and how many there can be."""

from __future__ import annotations

from fzn_tree.model.kinds.constraint import TRUE, Constraint
from fzn_tree.model.kinds.elements import Element
from fzn_tree.model.values import Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.structure.by_hand.implications import Implications
    from fzn_tree.structure.by_hand.restatement import Restatement


def state_named_root(
    to: Restatement, implications: Implications, parents: dict[int, int], nodes: range
) -> bool:
    """Whether one variable says which node is its own parent, so that there is just one tree."""
    loops = [(own, v) for v, own in parents.items() if v in implications.possible_values(own)]
    names = {frozenset(implications.names(loop)) for loop in loops}
    if len(parents) < len(nodes) or len(names) != 1 or len(roots := names.pop()) != 1:
        return False
    [root] = roots
    if any(implications.fixed_by((root, node)).get(own) != node for own, node in loops):
        return False
    first = to.model.constraint_count()
    literals = [to.test_literal(root, node) for _, node in loops]
    if uses := tests_and_lookups(to, root, {node for _, node in loops}):
        to.left_out.update(uses, range(first, to.model.constraint_count()))
    for (own, node), lit in zip(loops, literals, strict=True):
        to.equate(to.typed(own, "int"), node, lit)
    return True


def tests_and_lookups(to: Restatement, root: int, loops: set[int]) -> list[int]:
    """Without these, local search moves the root with the arcs. None if it has another use."""
    model, own = to.facts.model, Reference(root)
    uses = model.constraints(Constraint, model.occurrences([root]))
    for use in uses:
        choice = to.facts.choice(use.holds)
        is_lookup = (
            isinstance(use, Element) and use.index == own and use.operands().count(root) <= 2
        )
        is_lookup &= use.arguments[-1] == own or not isinstance(use.arguments[-1], Reference)
        if not (is_lookup or (choice and choice[0] == root and choice[1] in loops)):
            return []
    return [use.number for use in uses]


def most_loops(implications: Implications, parents: dict[int, int]) -> int:
    """Each node that is its own parent must be named by a variable, or is counted by a row."""
    facts = implications.facts
    loops = {(own, v) for v, own in parents.items() if v in implications.possible_values(own)}
    limits = [len(loops)]
    for row in facts.sums:
        if row.condition == TRUE and len(row.terms) == len(loops):
            weights = set(row.terms.values())
            if len(weights) == 1 and loops == {facts.choice(2 * term) for term in row.terms}:
                weight = weights.pop()
                limits += [row.limit // weight] * (weight > 0 or row.is_equation)
    names = [implications.names(loop) for loop in loops]
    return min(limits + [len(set().union(*names))] * all(names))

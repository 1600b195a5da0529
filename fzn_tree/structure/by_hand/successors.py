"""Successor variables along whose arcs a label rises: a forest, paths, or a circuit.

The nodes are the successors' values. A node at which some arc has no rise is made a root, so every
other arc has one, and the arcs hold no cycle. If the successors also differ and there is one such
node, every cycle of the permutation passes through it.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from fzn_tree.model.kinds import graphs
from fzn_tree.model.kinds.counting import AllDifferent
from fzn_tree.structure.by_hand.edges import Edges
from fzn_tree.structure.by_hand.facts import variable_of
from fzn_tree.structure.by_hand.forest import Forest
from fzn_tree.structure.by_hand.optional_nodes import state_optional_nodes
from fzn_tree.structure.by_hand.parents import most_loops, state_named_root
from fzn_tree.structure.components import components

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from fzn_tree.model.kinds.constraint import Operand
    from fzn_tree.structure.by_hand.facts import Facts
    from fzn_tree.structure.by_hand.implications import Implications
    from fzn_tree.structure.by_hand.restatement import Restatement

    Far = dict[int, int]  # by a successor's value: the label at the other end

FEWEST_NODES = 3
ROOT_SHARE = 2  # at most one node in so many may be a root


def find_successors(to: Restatement, implications: Implications) -> None:
    found = [forest for side in (0, 1) for forest in forests(implications, side)]
    for forest in sorted(found, key=lambda forest: len(forest.roots) - len(forest.nodes)):
        if to.used.isdisjoint(forest.successors.values()):
            to.used.update(forest.successors.values())
            kind = state_permutation(to, implications, forest) or state_forest(
                to, implications, forest
            )
            if implications.are_idle(forest.labels.values()):
                to.hide(forest.labels.values(), True)
            label = to.name(forest.labels.values(), "a label")
            names = f"{label} rises along {to.name(forest.successors.values())}"
            to.reports.append(f"{names}, which is {kind} ({len(forest.nodes)} nodes)")


def forests(implications: Implications, side: int) -> list[Forest]:
    """Where a successor's own label is the lower of the two, or with `side` the higher."""
    far: dict[tuple[int, int], Far] = defaultdict(dict)
    for (selector, value), found in implications.rising.items():
        if not implications.facts.is_binary(selector):
            for rise in found:
                far[selector, rise[:2][side]][value] = rise[:2][1 - side]
    leader = components([own, *others.values()] for (_, own), others in far.items())
    families: dict[int, dict[tuple[int, int], Far]] = defaultdict(dict)
    for (selector, own), others in far.items():
        families[leader[own]][selector, own] = others
    sign = 1 if side else -1
    return [forest for family in families.values() if (forest := align(implications, family, sign))]


def align(
    implications: Implications, family: dict[tuple[int, int], Far], sign: int
) -> Forest | None:
    """Guess which label and which successor belong to each node, and then check every arc."""
    votes = Counter(pair for others in family.values() for pair in others.items())
    node_of: dict[int, int] = {}
    labels: dict[int, int] = {}
    for (value, label), _ in votes.most_common():
        if label not in node_of and value not in labels:
            node_of[label], labels[value] = value, label
    successors: dict[int, int] = {}
    taken = set()
    unreached = []
    for selector, own in sorted(family, key=lambda pair: -len(family[pair])):
        if selector not in taken and node_of.get(own) not in successors:
            taken.add(selector)
            if own in node_of:
                successors[node_of[own]] = selector
            else:
                unreached.append((selector, own))
    values = {selector: implications.possible_values(selector) for selector in taken}
    if len(taken) < FEWEST_NODES or not all(values.values()):
        return None
    low = min(*successors, *(own[0] for own in values.values()))
    high = max(*successors, *(own[-1] for own in values.values()))
    is_start = len(unreached) == 1 and high - low == len(successors)  # it is the one root's
    if is_start and distinct_array(implications.facts, taken):
        unreached = []
    for selector, own in unreached:  # a node that no arc enters may have any number
        high += 1
        successors[high], labels[high] = selector, own
    flat = [
        (node, head)
        for node, selector in successors.items()
        for head in values[selector]
        if head != node and head in successors
        if family[selector, labels[node]].get(head) != labels[head]
    ]
    while flat and ROOT_SHARE * len(successors) > high - low:
        [(worst, _)] = Counter(node for arc in flat for node in arc).most_common(1)
        del successors[worst]
        flat = [arc for arc in flat if worst not in arc]
    if flat or len(successors) < FEWEST_NODES or ROOT_SHARE * len(successors) <= high - low:
        return None
    labels = {node: labels[node] for node in successors}
    return Forest(successors, labels, range(low, high + 1), sign)


def distinct_array(facts: Facts, successors: Collection[int]) -> list[Operand]:
    """The items of an all_different that holds every successor."""
    for distinct in facts.model.constraints(
        AllDifferent, facts.model.occurrences([min(successors)])
    ):
        if not distinct.spared.pairs and set(successors) <= set(distinct.operands()):
            return distinct.items
    return []


def state_permutation(to: Restatement, implications: Implications, forest: Forest) -> str | None:
    facts, nodes = to.facts, forest.nodes
    own = set(forest.successors.values())
    others = [item for item in distinct_array(facts, own) if variable_of(item) not in own]
    if len(forest.roots) != 1 or len(others) != 1:
        return None
    starts = [start] if isinstance(start := others[0], int) else facts.values(start.number)
    if not starts or starts[0] < nodes.start or starts[-1] >= nodes.stop:
        return None
    start, successors = to.as_integer(start), forest.successors
    items = [to.typed(successors[v], "int") if v in successors else start for v in nodes]
    has_loops = any(v in implications.possible_values(x) for v, x in forest.successors.items())
    to.on_successors(graphs.Subcircuit if has_loops else graphs.Circuit, items, nodes.start)
    return "a subcircuit" if has_loops else "a circuit"


def state_forest(to: Restatement, implications: Implications, forest: Forest) -> str:
    if state_optional_nodes(
        to, implications, forest.successors, [*forest.labels.values()], forest.nodes
    ):
        return "a tree with optional nodes"
    successors, nodes = forest.successors, forest.nodes
    items = [to.typed(successors[v], "int") if v in successors else v for v in nodes]
    loops = (
        1
        if state_named_root(to, implications, successors, nodes)
        else most_loops(implications, successors)
    )
    counts = range(max(len(forest.roots), 1), max(len(forest.roots) + max(loops, 0), 1) + 1)
    Edges(to, implications, forest, counts).state()
    forest.depths = forest.depth_limits(implications)
    to.forests[to.model.constraint_count()] = forest
    trees = to.integer(counts)
    are_paths = bool(distinct_array(to.facts, successors.values()))
    to.on_successors(graphs.Paths if are_paths else graphs.Forest, items, nodes.start, trees)
    return "a set of paths" if are_paths else "a forest"

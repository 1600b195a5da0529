"""Flood fill: each selected node but one has a selected neighbour with a lower label.

Following such neighbours never repeats a node, so it ends at the one that needs none. The selected
nodes are connected; and where each step needs an edge of the model, those edges hold a tree.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from math import inf

from fzn_tree.model.kinds.graphs import Connected
from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.facts import EXACTLY
from fzn_tree.structure.by_hand.trees import InnerTree, hang, holds, is_directed
from fzn_tree.structure.components import components

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from fzn_tree.structure.by_hand.facts import Choice, Facts
    from fzn_tree.structure.by_hand.implications import Implications
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.by_hand.trees import Flag

FEWEST_NODES = 3
LABEL_SHARE = 8  # a flood holds at least one in so many of the labels that rise
MOST_EXCUSES = 2
GROUND = -1  # a node of our own, for the steps that end at a constant label


class Need:
    """A clause: one of `steps` is chosen, or else one of `excuses` holds."""

    def __init__(self, label: int, steps: dict[Choice, int], excuses: list[int]) -> None:
        self.label = label
        self.steps = steps  # each with the label that it leads to
        self.excuses = excuses


def find_floods(to: Restatement, implications: Implications) -> None:
    rivals = rival_labels(to.facts)
    for side in (1, 0):
        needs = [
            need for clause in to.facts.clauses if (need := read_need(implications, clause, side))
        ]
        known = {need.label for need in needs}
        needs += (
            [n for n in unconditional_needs(implications, side) if n.label not in known]
            if needs
            else []
        )
        leader = components([[need.label, *need.steps.values()] for need in needs] + rivals)
        families: dict[int, dict[int, Need]] = defaultdict(dict)
        for need in needs:
            family = families[leader[need.label]]
            if need.label not in family or merit(implications, need) > merit(
                implications, family[need.label]
            ):
                family[need.label] = need
        for first, family in families.items():
            has_excuses = any(need.excuses for need in family.values())
            is_flood = has_excuses or not any(
                c[0] in implications.selectors for n in family.values() for c in n.steps
            )
            is_flood &= LABEL_SHARE * len(family) >= len(implications.steepest)
            is_flood &= sum(len(need.steps) for need in family.values()) > len(family)
            if is_flood and len(family) >= FEWEST_NODES and to.inner.isdisjoint(family):
                others = [label for group in rivals if leader[group[0]] == first for label in group]
                Flood(to, implications, family, others, side).state()


def merit(implications: Implications, need: Need) -> tuple[int, int]:
    """Of two clauses on a node's steps, the one that speaks of a seed or of its flag is its own."""
    model = implications.facts.model
    return len(need.steps), sum(not lit & 1 or model.is_decision(lit >> 1) for lit in need.excuses)


def rival_labels(facts: Facts) -> list[list[int]]:
    """Those of which exactly one has a certain value, as the seed does, whatever joins them."""
    rows = {id(choice): choice for choices in facts.choices.values() for choice in choices}
    groups = []
    for choice in rows.values():
        tests = [test for member in choice.members if (test := facts.choice(2 * member))]
        is_whole = choice.total == EXACTLY and len(tests) == len(choice.members)
        if is_whole and len({value for _, value in tests}) == 1:
            groups.append([label for label, _ in tests])
    return groups


def unconditional_needs(implications: Implications, side: int) -> list[Need]:
    """A node that is always selected has just its parent's domain for a clause."""
    lists = (
        [(s, value) for value in implications.possible_values(s)]
        for s in sorted(implications.selectors)
    )
    rising = (
        own
        for own in lists
        if sum(not implications.rises(choice) for choice in own) <= 1 < len(own)
    )
    return [need for own in rising if (need := need_of(implications, own, [], side))]


def read_need(implications: Implications, clause: list[int], side: int) -> Need | None:
    """With `side`, the steps lead to lower labels. One of a parent's values may have no rise."""
    facts = implications.facts
    if id(clause) in facts.conjunctions:
        return None
    choices: list[Choice] = []
    excuses = []
    for lit in clause:
        own = [] if lit & 1 else [(lit >> 1, 1)]
        if (denied := facts.choice(lit ^ 1)) and implications.rises(denied):
            own = []  # it only denies one step, and the others are too many to list
        elif (subject := facts.subject(lit)) is not None and subject in implications.selectors:
            own = [(subject, value) for value in facts.allowed_by(lit)]
        own = [choice for choice in own if not implications.is_impossible(choice)]
        rising = sum(bool(implications.rises(choice)) for choice in own)
        if rising and rising >= len(own) - 1:
            choices += own
        else:
            excuses.append(lit)
    return need_of(implications, choices, excuses, side) if choices else None


def need_of(
    implications: Implications, choices: list[Choice], excuses: list[int], side: int
) -> Need | None:
    rising_choices = list(filter(implications.rises, choices))
    labels = Counter(
        label for c in rising_choices for label in {r[:2][side] for r in implications.rises(c)}
    )
    if (
        not labels
        or len(excuses) > MOST_EXCUSES
        or labels.most_common(1)[0][1] < len(rising_choices)
    ):
        return None
    label = labels.most_common(1)[0][0]
    steps = dict.fromkeys(choices, GROUND)
    for choice in rising_choices:
        steps[choice] = next(
            r[:2][1 - side] for r in implications.rises(choice) if r[:2][side] == label
        )
    return Need(label, steps, excuses)


class Flood:
    def __init__(
        self,
        to: Restatement,
        implications: Implications,
        needs: dict[int, Need],
        others: list[int],
        side: int,
    ) -> None:
        self.to, self.facts, self.implications = to, to.facts, implications
        self.needs = needs
        self.falls = side == 1
        long = (row.terms for row in self.facts.sums if len(row.terms) > len(needs) // 2)
        self.priced = {v for terms in long for v, weight in terms.items() if abs(weight) > 1}
        targets = [label for need in needs.values() for label in need.steps.values()]
        self.labels = list(dict.fromkeys([*needs, *targets, *others]))
        self.selected: dict[int, int | None] = {}  # None if it always is
        self.seeds: dict[int, int | None] = {}  # the nodes that may need no step, and when

    def state(self) -> None:
        if not (self.read_thresholds() or self.read_flags()):
            return
        if not (self.has_one_seed() or self.ground_the_seeds()):
            return
        to, number = self.to, {label: node for node, label in enumerate(self.labels)}
        flags: list[Flag] = [
            (lit := self.selected[label]) is None or to.truth(lit) for label in self.labels
        ]
        steps = {
            (number[label], number[target]): choice
            for label, need in self.needs.items()
            for choice, target in need.steps.items()
        }
        own = {lit >> 1 for lit in self.selected.values() if lit is not None}
        carriers = {arc: self.carrier(choice, own) for arc, choice in steps.items()}
        has_edges = None not in carriers.values()
        has_edges &= len(steps) == sum(len(need.steps) for need in self.needs.values())
        if not has_edges and not own:  # every node is selected, and nothing new follows
            return
        to.used.update(choice[0] for choice in steps.values())
        labels = [label for label in self.labels if label != GROUND]
        to.hide([*labels, *(choice[0] for choice in steps.values())], True)
        if has_edges:
            ways = [(head, tail, variable or 0) for (tail, head), variable in carriers.items()]
            self.state_tree(flags, ways, steps)
        else:
            self.state_connected(flags, steps)
        to.reports.append(
            f"{to.name(labels, 'a label')} floods from one node, so its nodes are connected "
            f"({len(flags)} nodes)"
        )

    # Which nodes are selected, and which may be the seed.

    def read_thresholds(self) -> bool:
        """label >= level needs a neighbour whose label is one less: so level - 1 is the seed's."""
        facts, levels = self.facts, set()
        if GROUND in self.labels:
            return False
        for label, need in self.needs.items():
            test = facts.tests.get(need.excuses[0] ^ 1) if len(need.excuses) == 1 else None
            rises = (
                (rise, far) for c, far in need.steps.items() for rise in self.implications.rises(c)
            )
            steps = {rise[2] for rise, far in rises if rise[:2] == (far, label)}
            if test is None or test[::2] != (label, inf) or steps != {1} or not self.falls:
                return False
            levels.add(test[1])
        level = levels.pop()
        if levels:
            return False
        for label in self.labels:
            seed = self.to.literals.get((label, level - 1, level - 1))
            if seed is None or (label not in self.needs and facts.bounds(label)[1] >= level):
                return False
            self.seeds[label] = seed
        for label in self.labels:
            self.selected[label] = self.to.test_literal(label, level - 1, inf)
        return True

    def read_flags(self) -> bool:
        """A selected node is a seed or takes a step, and a step selects its far end."""
        self.seeds.clear()
        entering: dict[int, list[Choice]] = defaultdict(list)
        for own in self.needs.values():
            for choice, target in own.steps.items():
                entering[target].append(choice)
        for label in self.labels:
            need = self.needs.get(label)
            excuses = need.excuses if need else []
            flags = [
                excuse
                for excuse in excuses
                if all(self.forces(choice, excuse ^ 1) for choice in entering[label])
            ]
            flags.sort(key=lambda excuse: not excuse & 1)  # a flag is negated in its clause
            self.selected[label] = flags[0] ^ 1 if flags else None
            others = [excuse for excuse in excuses if excuse not in flags[:1]]
            if len(others) > 1:
                return False
            if others or need is None:
                self.seeds[label] = others[0] if others else None
        return True

    def forces(self, choice: Choice, lit: int) -> bool:
        is_part = choice[1] == 1 and lit in self.facts.consequences(2 * choice[0])
        return is_part or self.implications.forces(choice, lit)

    def has_one_seed(self) -> bool:
        """Exactly one holds, and its node is selected."""
        facts, seeds = self.facts, list(self.seeds.values())
        if None in seeds:
            return len(seeds) == 1
        lits = {lit for lit in seeds if lit is not None}
        if len(lits) < len(seeds) or not seeds:
            return False
        names = sorted(choice for lit in lits if (choice := facts.choice(lit)))
        is_named = len(names) == len(lits)
        is_named = is_named and names == [(names[0][0], v) for v in facts.values(names[0][0])]
        rows = [] if is_named else facts.choices.get(min(lits) >> 1, [])
        is_counted = any(c.total == EXACTLY and {2 * v for v in c.members} == lits for c in rows)
        return (is_named or is_counted) and all(map(self.is_seed_selected, self.seeds))

    def ground_the_seeds(self) -> bool:
        """Where a few nodes have a step to a constant label, which looks like being a seed."""
        lits = {label: lit for label, lit in self.seeds.items() if label != GROUND}
        if len(lits) > len(self.labels) * 2 // 3:
            return False
        for label, lit in lits.items():
            if lit is None or label not in self.needs or lit not in self.needs[label].excuses:
                return False
        for label, lit in lits.items():
            self.needs[label].steps[self.choice_of(lit or 0)] = GROUND
        self.labels += [GROUND] * (GROUND not in self.labels)
        self.selected[GROUND], self.seeds = None, {GROUND: None}
        return True

    def choice_of(self, lit: int) -> Choice:
        return lit >> 1, 1 - (lit & 1)

    def is_seed_selected(self, label: int) -> bool:
        flag, seed = self.selected[label], self.seeds[label]
        if flag is None or seed is None:
            return True
        choice = self.facts.choice(seed) or self.choice_of(seed)
        return self.to.literals.get((*choice, inf)) == flag or self.forces(choice, flag)

    def carrier(self, choice: Choice, flags: set[int]) -> int | None:
        """A Boolean of the model, other than a node's, that must hold for a step."""
        facts = self.facts
        lit = self.to.literals.get((*choice, choice[1]), 2 * choice[0] + (not choice[1]))
        parts = facts.consequences(lit)
        for conjunction in facts.clauses_with.get(lit ^ 1, ()):
            parts += self.forced_part(conjunction, choice)
        own = [part >> 1 for part in parts if not part & 1 and part >> 1 not in flags]
        own = [variable for variable in own if variable not in facts.model.definitions()]
        wider = [part >> 1 for v in own[:1] for part in facts.consequences(2 * v) if not part & 1]
        return next(iter([v for v in wider if v in self.priced and v not in flags] or own), None)

    def forced_part(self, definition: list[int], choice: Choice) -> list[int]:
        """Where a clause demands one of several `edge and parent = value`, this value's edge."""
        facts = self.facts
        if len(definition) != 3 or id(definition) not in facts.conjunctions:
            return []
        result = definition[-1]
        for clause in facts.clauses_with.get(result, ()):
            others = (other for other in clause if other != result)
            if clause is not definition and all(self.is_denied(lit, choice) for lit in others):
                return facts.consequences(result)
        return []

    def is_denied(self, lit: int, choice: Choice) -> bool:
        facts = self.facts
        tests = (
            part for part in [lit, *facts.consequences(lit)] if facts.subject(part) == choice[0]
        )
        return any(choice[1] not in facts.allowed_by(test) for test in tests)

    # Stating it.

    def seed_of(self, selected: list[int]) -> int:
        """The first of these nodes that may be the seed."""
        return next((node for node in selected if self.labels[node] in self.seeds), 0)

    def witnesses(
        self, seed: int, parents: dict[int, int], steps: dict[tuple[int, int], Choice]
    ) -> list[tuple[int, int]]:
        lit = self.seeds.get(self.labels[seed])
        chosen = [steps[arc] for arc in parents.items() if arc in steps]
        return chosen if lit is None else [self.choice_of(lit), *chosen]

    def state_connected(self, flags: list[Flag], steps: dict[tuple[int, int], Choice]) -> None:
        to = self.to
        pairs = sorted({(min(arc), max(arc)) for arc in steps})
        edges: list[Flag] = []
        for one, other in pairs:
            ends = [flag for flag in (flags[one], flags[other]) if isinstance(flag, Reference)]
            edges.append(to.boolean() if len(ends) == 2 else ends[0] if ends else True)
            if isinstance(both := edges[-1], Reference) and len(ends) == 2:
                to.conjunction(ends, both)
        to.on_edges(Connected, pairs, flags, edges)

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            kept = [holds(flag, values) for flag in flags]
            seed = self.seed_of([node for node, is_kept in enumerate(kept) if is_kept])
            inside = (pair for pair in pairs if kept[pair[0]] and kept[pair[1]])
            return self.witnesses(seed, hang(seed, inside), steps)

        to.fillings.append(fill)

    def state_tree(
        self,
        flags: list[Flag],
        ways: list[tuple[int, int, int]],
        steps: dict[tuple[int, int], Choice],
    ) -> None:
        to = self.to
        seeds = [node for node, label in enumerate(self.labels) if label in self.seeds]
        root: int | Reference = seeds[0]
        if len(seeds) > 1 and is_directed(ways):
            root = to.integer(seeds)
            for node in seeds:
                to.equate(root, node, self.seeds[self.labels[node]] or 0)
        tree = InnerTree(to, flags, ways, root if len(seeds) == 1 or is_directed(ways) else None)

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            kept = [node for node, flag in enumerate(tree.nodes) if holds(flag, values)]
            seed = values.get(root.number, 0) if isinstance(root, Reference) else self.seed_of(kept)
            return self.witnesses(seed, hang(seed, (way[:2] for way in tree.chosen(values))), steps)

        to.fillings.append(fill)

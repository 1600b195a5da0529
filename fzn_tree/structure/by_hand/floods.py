"""Flood fill: each selected node but one has a selected neighbour with a lower label.

Following such neighbours never repeats a node, so it ends at the one that needs none. The selected
nodes are connected; and where each step needs an edge of the model, those edges hold a tree.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from math import inf

from fzn_tree.model.values import Reference
from fzn_tree.structure.by_hand.facts import ALWAYS, negation
from fzn_tree.structure.by_hand.matrices import EXACTLY, choices_of
from fzn_tree.structure.by_hand.trees import InnerTree, hang, holds, is_directed
from fzn_tree.structure.components import components

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from fzn_tree.structure.by_hand.facts import Facts, Guard, Lit
    from fzn_tree.structure.by_hand.restatement import Restatement
    from fzn_tree.structure.by_hand.rises import Choice, Rises
    from fzn_tree.structure.by_hand.trees import Flag

FEWEST_NODES = 3
LABEL_SHARE = 8  # a flood holds at least one in so many of the labels that rise
MOST_EXCUSES = 2
GROUND = -1  # a node of our own, for the steps that end at a constant label


class Need:
    """A clause: one of `steps` is chosen, or else one of `excuses` holds."""

    def __init__(self, label: int, steps: dict[Choice, int], excuses: list[Lit]) -> None:
        self.label = label
        self.steps = steps  # each with the label that it leads to
        self.excuses = excuses


def find_floods(to: Restatement, rises: Rises) -> None:
    rivals = rival_labels(to.facts)
    for side in (1, 0):
        needs = [need for clause in to.facts.clauses if (need := read_need(rises, clause, side))]
        known = {need.label for need in needs}
        needs += (
            [n for n in unconditional_needs(rises, side) if n.label not in known] if needs else []
        )
        leader = components([[need.label, *need.steps.values()] for need in needs] + rivals)
        families: dict[int, dict[int, Need]] = defaultdict(dict)
        for need in needs:
            family = families[leader[need.label]]
            if need.label not in family or merit(rises, need) > merit(rises, family[need.label]):
                family[need.label] = need
        for first, family in families.items():
            has_excuses = any(need.excuses for need in family.values())
            is_flood = has_excuses or not any(
                c[0] in rises.selectors for n in family.values() for c in n.steps
            )
            is_flood &= LABEL_SHARE * len(family) >= len(rises.steepest)
            is_flood &= sum(len(need.steps) for need in family.values()) > len(family)
            if is_flood and len(family) >= FEWEST_NODES and to.inner.isdisjoint(family):
                others = [label for group in rivals if leader[group[0]] == first for label in group]
                Flood(to, rises, family, others, side).state()


def merit(rises: Rises, need: Need) -> tuple[int, int]:
    """Of two clauses on a node's steps, the one that speaks of a seed or of its flag is its own."""
    return len(need.steps), sum(truth or v in rises.entries for v, truth in need.excuses)


def rival_labels(facts: Facts) -> list[list[int]]:
    """Those of which exactly one has a certain value, as the seed does, whatever joins them."""
    rows = {id(choice): choice for choices in choices_of(facts).values() for choice in choices}
    groups = []
    for choice in rows.values():
        tests = [facts.tests.get(member, (-1, "", 0)) for member in choice.members]
        if (
            choice.total == EXACTLY
            and len({test[1:] for test in tests}) == 1
            and tests[0][1] == "eq"
        ):
            groups.append([test[0] for test in tests])
    return groups


def unconditional_needs(rises: Rises, side: int) -> list[Need]:
    """A node that is always selected has just its parent's domain for a clause."""
    lists = ([(s, value) for value in rises.possible_values(s)] for s in sorted(rises.selectors))
    rising = (own for own in lists if sum(choice not in rises.of for choice in own) <= 1 < len(own))
    return [need for own in rising if (need := need_of(rises, own, [], side))]


def read_need(rises: Rises, clause: list[Lit], side: int) -> Need | None:
    """With `side`, the steps lead to lower labels. One of a parent's values may have no rise."""
    facts = rises.facts
    if id(clause) in facts.definitions:
        return None
    choices: list[Choice] = []
    excuses = []
    for lit in clause:
        guard: Guard = lit[0], (1,) * lit[1]
        variable, relation, value = facts.tests.get(lit[0], (-1, "", 0))
        if relation == ("ne" if lit[1] else "eq") and (variable, value) in rises.of:
            excuses.append(lit)  # it only denies one step, and the others are too many to list
            continue
        if (lit[0], 1) not in rises.of or facts.tests.get(lit[0], (-1,))[0] in rises.selectors:
            guard = facts.tested(lit) or guard
        own = (
            [(guard[0], v) for v in guard[1] if (guard[0], v) not in rises.impossible]
            if guard[0] in rises.selectors or len(guard[1]) == 1
            else []
        )
        rising = sum(choice in rises.of for choice in own)
        if rising and rising >= len(own) - 1:
            choices += own
        else:
            excuses.append(lit)
    return need_of(rises, choices, excuses, side) if choices else None


def need_of(rises: Rises, choices: list[Choice], excuses: list[Lit], side: int) -> Need | None:
    rising_choices = [choice for choice in choices if choice in rises.of]
    labels = Counter(label for c in rising_choices for label in {r[:2][side] for r in rises.of[c]})
    if (
        not labels
        or len(excuses) > MOST_EXCUSES
        or labels.most_common(1)[0][1] < len(rising_choices)
    ):
        return None
    label = labels.most_common(1)[0][0]
    steps = dict.fromkeys(choices, GROUND)
    for choice in rising_choices:
        steps[choice] = next(r[:2][1 - side] for r in rises.of[choice] if r[:2][side] == label)
    return Need(label, steps, excuses)


class Flood:
    def __init__(
        self, to: Restatement, rises: Rises, needs: dict[int, Need], others: list[int], side: int
    ) -> None:
        self.to, self.facts, self.rises = to, to.facts, rises
        self.needs = needs
        self.falls = side == 1
        long = (row.terms for row in self.facts.sums if len(row.terms) > len(needs) // 2)
        self.priced = {v for terms in long for v, weight in terms.items() if abs(weight) > 1}
        targets = [label for need in needs.values() for label in need.steps.values()]
        self.labels = list(dict.fromkeys([*needs, *targets, *others]))
        self.selected: dict[int, Lit | None] = {}  # None if it always is
        self.seeds: dict[int, Lit | None] = {}  # the nodes that may need no step, and when

    def state(self) -> None:
        if not (self.read_thresholds() or self.read_flags()):
            return
        if not (self.has_one_seed() or self.ground_the_seeds()):
            return
        to, number = self.to, {label: node for node, label in enumerate(self.labels)}
        flags: list[Flag] = [
            (lit := self.selected[label]) is None or to.literal(lit) for label in self.labels
        ]
        steps = {
            (number[label], number[target]): choice
            for label, need in self.needs.items()
            for choice, target in need.steps.items()
        }
        own = {lit[0] for lit in self.selected.values() if lit}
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
            test = facts.tests.get(need.excuses[0][0]) if len(need.excuses) == 1 else None
            steps = {
                r[2]
                for c in need.steps
                for r in self.rises.of[c]
                if r[:2] == (need.steps[c], label)
            }
            if test is None or test[0] != label or steps != {1} or not self.falls:
                return False
            relation = test[1] if need.excuses[0][1] else {"ge": "lt", "gt": "le"}.get(test[1])
            levels.add({"lt": test[2], "le": test[2] + 1}.get(relation or "", inf))
        level = levels.pop()
        if levels or level == inf:
            return False
        for label in self.labels:
            seed = self.to.tests.get((label, "eq", int(level) - 1))
            if seed is None or (label not in self.needs and facts.bounds(label)[1] >= level):
                return False
            self.seeds[label] = seed, True
        for label in self.labels:
            self.selected[label] = self.to.test(label, "ge", int(level) - 1).number, True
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
                if all(self.rises.forces(choice, negation(excuse)) for choice in entering[label])
            ]
            flags.sort(key=lambda excuse: excuse[1])  # a flag is negated in its clause
            self.selected[label] = negation(flags[0]) if flags else None
            others = [excuse for excuse in excuses if excuse not in flags[:1]]
            if len(others) > 1:
                return False
            if others or need is None:
                self.seeds[label] = others[0] if others else None
        return True

    def has_one_seed(self) -> bool:
        """Exactly one holds, and its node is selected."""
        facts, seeds = self.facts, list(self.seeds.values())
        if None in seeds:
            return len(seeds) == 1
        lits = [lit for lit in seeds if lit is not None and lit[1]]
        variables = {lit[0] for lit in lits}
        if len(variables) < len(seeds) or not seeds:
            return False
        tests = [facts.tests.get(variable, (-1, "", 0)) for variable in variables]
        is_named = len({test[:2] for test in tests}) == 1 and tests[0][1] == "eq"
        if is_named:
            is_named = sorted(test[2] for test in tests) == facts.values(tests[0][0])
        rows = [] if is_named else choices_of(facts).get(min(variables), [])
        is_counted = any(c.total == EXACTLY and set(c.members) == variables for c in rows)
        return (is_named or is_counted) and all(map(self.is_seed_selected, self.seeds))

    def ground_the_seeds(self) -> bool:
        """Where a few nodes have a step to a constant label, which looks like being a seed."""
        lits = {label: lit for label, lit in self.seeds.items() if label != GROUND}
        if len(lits) > len(self.labels) * 2 // 3 or not all(
            lit and lit[1] for lit in lits.values()
        ):
            return False
        if (
            any(
                lit and lit not in self.needs[label].excuses
                for label, lit in lits.items()
                if label in self.needs
            )
            or not lits.keys() <= self.needs.keys()
        ):
            return False
        for label, lit in lits.items():
            self.needs[label].steps[(lit or (0,))[0], 1] = GROUND
        self.labels += [GROUND] * (GROUND not in self.labels)
        self.selected[GROUND], self.seeds = None, {GROUND: None}
        return True

    def is_seed_selected(self, label: int) -> bool:
        flag, seed = self.selected[label], self.seeds[label]
        if flag is None or seed is None:
            return True
        test = self.facts.tests.get(seed[0])
        if test is not None and test[0] == label:
            return flag[1] and (
                self.to.tests.get((label, "ge", test[2])) == flag[0]
                or self.to.tests.get((label, "gt", test[2] - 1)) == flag[0]
            )
        if self.rises.forces((seed[0], 1), flag):
            return True
        return test is not None and self.is_looked_up(test[0], test[2], flag)

    def is_looked_up(self, index: int, value: int, flag: Lit) -> bool:
        """As in `kept[root]`."""
        facts = self.facts
        for _, _, (selector, entries, result) in facts.named(*BOOLEAN_ELEMENTS):
            if facts.variable(selector) == index and result is True and isinstance(entries, list):
                return (
                    flag[1]
                    and 0 < value <= len(entries)
                    and facts.variable(entries[value - 1]) == flag[0]
                )
        return False

    def carrier(self, choice: Choice, flags: set[int]) -> int | None:
        """A Boolean of the model, other than a node's, that must hold for a step."""
        facts = self.facts
        test = self.to.tests.get((choice[0], "eq", choice[1]))
        lit = (choice[0], bool(choice[1])) if test is None else (test, True)
        parts = facts.consequences(lit)
        for conjunction in facts.clauses_with.get(negation(lit), ()):
            parts += self.forced_part(conjunction, lit, choice)
        own = [
            v for v, truth in parts if truth and v not in flags and not facts.model.is_defined(v)
        ]
        wider = [v for edge in own[:1] for v, truth in facts.consequences((edge, True)) if truth]
        return next(iter([v for v in wider if v in self.priced and v not in flags] or own), None)

    def forced_part(self, definition: list[Lit], lit: Lit, choice: Choice) -> list[Lit]:
        """Where a clause demands one of several `edge and parent = value`, this value's edge."""
        facts = self.facts
        results = [other for other in definition if other[1]]
        for clause in (
            facts.clauses_with.get(results[0], ())
            if len(results) == 1 == len(definition) - 2
            else ()
        ):
            if clause is not definition and all(
                self.is_denied(other, choice) for other in clause if other != results[0]
            ):
                return facts.consequences(results[0])
        return []

    def is_denied(self, lit: Lit, choice: Choice) -> bool:
        for part in [lit, *self.facts.consequences(lit)]:
            guard = self.facts.tested(part)
            if (
                guard
                and guard is not ALWAYS
                and guard[0] == choice[0]
                and choice[1] not in guard[1]
            ):
                return True
        return False

    # Stating it.

    def seed_of(self, selected: list[int]) -> int:
        """The first of these nodes that may be the seed."""
        return next((node for node in selected if self.labels[node] in self.seeds), 0)

    def witnesses(
        self, seed: int, parents: dict[int, int], steps: dict[tuple[int, int], Choice]
    ) -> list[tuple[int, int]]:
        lit = self.seeds.get(self.labels[seed])
        return (
            [(lit[0], 1)] * 1 + [steps[arc] for arc in parents.items() if arc in steps]
            if lit
            else [steps[arc] for arc in parents.items() if arc in steps]
        )

    def state_connected(self, flags: list[Flag], steps: dict[tuple[int, int], Choice]) -> None:
        to = self.to
        pairs = sorted({(min(arc), max(arc)) for arc in steps})
        edges: list[Flag] = []
        for one, other in pairs:
            ends = [flag for flag in (flags[one], flags[other]) if isinstance(flag, Reference)]
            edges.append(to.new_boolean() if len(ends) == 2 else ends[0] if ends else True)
            if isinstance(both := edges[-1], Reference) and len(ends) == 2:
                to.post("array_bool_and", ends, both, defines=both)
        tails, heads = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        to.post_graph("fzntree_connected", tails, heads, flags, edges, 0)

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
            root = to.new_integer(seeds)
            for node in seeds:
                truth = to.literal(self.seeds[self.labels[node]] or (0, True))
                to.post("int_eq_reif", root, node, truth, defines=truth)
        tree = InnerTree(to, flags, ways, root if len(seeds) == 1 or is_directed(ways) else None)

        def fill(values: Mapping[int, int]) -> list[tuple[int, int]]:
            kept = [node for node, flag in enumerate(tree.nodes) if holds(flag, values)]
            seed = values.get(root.number, 0) if isinstance(root, Reference) else self.seed_of(kept)
            return self.witnesses(seed, hang(seed, (way[:2] for way in tree.chosen(values))), steps)

        to.fillings.append(fill)


BOOLEAN_ELEMENTS = ("array_var_bool_element", "array_var_bool_element_nonshifted")

"""Narrow a model with no solution down to a clash, in three rounds.

1. Drop whole source constraints, until each one left is needed.
2. Drop pieces of those, such as the turns of a loop.
3. Lift the domains of their variables, to see which ones take part.

The first round goes on for as long as it takes. The others only add detail, and have an allowance.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field

from fzn_tree.model.flat_model import FlatModel
from fzn_tree.options import Options
from fzn_tree.solve.clash.cuts import find_cut
from fzn_tree.solve.clash.domains import LARGEST_LIFTED_ARRAY, Domains, Holder, variable_name
from fzn_tree.solve.clash.shrinking import Shrinking
from fzn_tree.solve.clash.soft_and_hard import Domain, SoftAndHardParts
from fzn_tree.solve.clash.sources import Source, sources_of
from fzn_tree.solve.clash.trials import Trials

LEAST_BUDGET = 1_000_000  # of work, for one trial
LEAST_ALLOWANCE = 30_000_000  # for each step of the later rounds
UNBOUNDED_BUDGET = 100_000  # without domains a search may never end, so it soon gives up
MOST_BUDGETS = 50  # that a step on domains may spend
MOST_CUTS = 10


@dataclass
class Clash:
    """The pieces have no solution together, within the declared domains."""

    groups: dict[Source, list[int]]
    is_minimal: bool = False  # without any one group, the others have a solution, even in whole
    cuts: dict[int, list[str]] = field(default_factory=dict)  # by constraint
    # Once known: domains that are enough for the clash, as (variables, type, values if alike).
    domains: list[tuple[str, str, Domain]] | None = None

    def pieces(self) -> list[int]:
        return [piece for group in self.groups.values() for piece in group]


class Inquiry:
    """The model must have no solution. `work` is what it took to prove that."""

    def __init__(self, model: FlatModel, options: Options, work: int = 0) -> None:
        self.options = copy(options)
        self.options.all_solutions = self.options.verbose = False
        self.options.check_explanations = False
        self.options.free_search = self.options.learning = True
        self.options.workers = self.options.solution_limit = 1
        self.options.cluster = self.options.checkpoint = ""
        self.budget = max(LEAST_BUDGET, 2 * work)
        self.allowance = LEAST_ALLOWANCE
        self.parts = SoftAndHardParts(model)
        self.sources = sources_of(self.parts)
        self.clash = Clash(self.grouped(self.parts.pieces()))

    def grouped(self, pieces: list[int]) -> dict[Source, list[int]]:
        groups: dict[Source, list[int]] = {}
        for piece in pieces:
            groups.setdefault(self.sources[self.parts.origin(piece)], []).append(piece)
        return groups

    def steps(self) -> Iterator[Clash]:
        """Each time that more is known. The last is the answer."""
        parts = self.parts
        for variable, domain in enumerate(parts.domains):
            if domain and not domain.pairs and parts.types[variable] != "set of int":
                empty = (variable_name(parts, variable), parts.types[variable], domain)
                yield Clash({}, True, domains=[empty])
                return
        yield self.clash
        yield from self.drop_groups()
        self.find_cuts(self.clash.pieces())
        yield self.clash
        yield from self.drop_pieces()
        self.find_cuts(self.clash.pieces())
        yield self.clash
        self.lift_domains()
        yield self.clash

    def drop_groups(self) -> Iterator[Clash]:
        trials = Trials(self.parts, [], list(self.clash.groups.values()), self.options)
        shrinking = Shrinking(trials, self.budget)
        for _ in shrinking.steps():
            self.clash = Clash(self.grouped(trials.pieces(trials.clash)))
            yield self.clash
        if self.parts.ranks and shrinking.has_solution():
            # A definition is to blame after all: its value passes the range of the numbers.
            self.parts.forget_definitions()
            self.clash = Clash(self.grouped(self.parts.pieces()))
            yield self.clash
            yield from self.drop_groups()
        else:
            self.clash.is_minimal = shrinking.is_minimal()
            self.allowance = max(self.allowance, 2 * trials.work)

    def drop_pieces(self) -> Iterator[Clash]:
        groups = self.clash.groups.values()
        firm = [group[0] for group in groups if len(group) == 1]
        loose = [[piece] for group in groups if len(group) > 1 for piece in group]
        trials = Trials(self.parts, firm, loose, self.options)
        order = {source: place for place, source in enumerate(self.clash.groups)}
        for _ in Shrinking(trials, self.budget).steps(self.allowance):
            left = self.grouped(trials.pieces(trials.clash))
            self.clash.groups = {
                source: left[source] for source in sorted(left, key=order.__getitem__)
            }
            yield self.clash

    def needed(self, firm: list[int], items: list[list[int]], budget: int) -> list[int]:
        """The places of some items that still clash with the firm pieces."""
        trials = Trials(self.parts, firm, items, self.options)
        shrinking = Shrinking(trials, budget, is_patient=False)
        for _ in shrinking.steps(min(self.allowance, MOST_BUDGETS * budget)):
            pass
        return sorted(trials.clash)

    def lift_domains(self) -> None:
        """First each narrowed element to the range of its array, then each array to any value."""
        parts, pieces = self.parts, self.clash.pieces()
        domains = Domains(parts, pieces)
        holders = [holder for holder in domains.holders if domains.can_lift(holder)]
        narrowed = [
            domains.as_piece(variable, parts.domains[variable], holder.domain)
            for holder in holders
            for variable in domains.narrowed(holder)
        ]
        kept = [
            narrowed[place] for place in self.needed(pieces, [[p] for p in narrowed], self.budget)
        ]
        self.find_cuts(pieces + kept)  # again, so that it is the cut which those domains make
        found = [(domains.name(~p), parts.types[~p], parts.domains[~p]) for p in kept]
        found += self.needed_ranges(domains, holders, pieces + kept)
        for holder in domains.holders:
            if not domains.can_lift(holder):
                first, *others = holder.variables
                entry = domains.name(first), parts.types[first], parts.domains[first]
                found.append((holder.name, "", None) if others else entry)
        self.clash.domains = found

    def needed_ranges(
        self, domains: Domains, holders: list[Holder], firm: list[int]
    ) -> Iterator[tuple[str, str, Domain]]:
        held = set(firm)
        rests = [(h, [v for v in h.variables if ~v not in held]) for h in holders if h.domain]
        small = [(holder, rest) for holder, rest in rests if 0 < len(rest) <= LARGEST_LIFTED_ARRAY]
        large = [(holder, rest) for holder, rest in rests if len(rest) > LARGEST_LIFTED_ARRAY]
        items = [[domains.as_piece(v, holder.domain, None) for v in rest] for holder, rest in small]
        for holder, rest in [
            small[place] for place in self.needed(firm, items, UNBOUNDED_BUDGET)
        ] + large:
            name = domains.name(rest[0]) if len(rest) == 1 else f"each element of {holder.name}"
            yield name, self.parts.types[rest[0]], holder.domain

    def find_cuts(self, pieces: list[int]) -> None:
        graphs = [n for n in pieces if n >= 0 and self.parts.canonical.signature(n).kind.is_graph]
        for number in list(dict.fromkeys(graphs))[:MOST_CUTS]:
            if cut := find_cut(self.parts, pieces, number, self.options):
                self.clash.cuts[number] = cut

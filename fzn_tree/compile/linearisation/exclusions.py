"""Rows for the pairs of literals that exclude each other in the engine, but in no row yet.

Tables, automata and chains of clauses state many such pairs. They matter where the objective wants
both literals, and are found by probing those. The pairs then grow into cliques.
"""

from __future__ import annotations

from fzn_tree.compile.linearisation.lp_builder import ONE
from fzn_tree.compile.linearisation.reductions import excluded_pair
from fzn_tree.engine.terms import Literal, negation
from fzn_tree.search.prober import Prober
from fzn_tree.search.searcher import Searcher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fzn_tree.compile.linearisation.lp_builder import LpBuilder

MOST_WORK = 1_000_000
MOST_PAIRS = 30_000
MOST_VALUES = 8  # of a variable that stand in for "any but this one"


def wanted_literals(lp: LpBuilder) -> dict[Literal, int]:
    """Those that lower the cost, each with the key of its variable, or else with its own."""
    wanted: dict[Literal, int] = {}
    for key, weight in lp.objective.items():
        if key > ONE and weight:
            lit = Literal(key)
            var = lp.keys.encoded_variable(lit)
            choices = [] if var is None else lp.keys.choices(var)
            owner = key if var is None else ~var
            if weight > 0 and 0 < len(choices) <= MOST_VALUES:
                wanted |= {other: owner for _, other in choices if not lp.objective.get(other)}
            else:
                wanted[negation(lit) if weight > 0 else lit] = owner
    return wanted


def add_exclusions(lp: LpBuilder) -> None:
    """The values of one variable exclude each other too, but a row of their own says so."""
    wanted = wanted_literals(lp)
    if not wanted:
        return
    found = Prober(Searcher(lp.b.engine)).exclusions(list(wanted), MOST_WORK, MOST_PAIRS)
    known = {frozenset(pair) for row in lp.rows if (pair := excluded_pair(row))}
    for one, other in found:
        if wanted[one] != wanted[other] and frozenset((one, other)) not in known:
            known.add(frozenset((one, other)))
            lp.at_most(lp.literals((one, other)), 1)

"""Automata and decision diagrams, as clauses that keep them domain consistent.

A *layer* maps each edge, a pair (state, next state), to the values that lead along it.
"""

from cython import bint, cfunc, exceptval, void
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.engine.store import FALSE, TRUE, Lit, negation

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.posters.extension import support
from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import Ranges


def regular(
    c: Context,
    word: list[Handle],
    states: int,
    symbols: int,
    moves: list[int],
    start: int,
    ends: Ranges,
) -> None:
    if min(states, symbols) < 1 or len(moves) != states * symbols:
        raise ConstraintError(f"needs {states} x {symbols} transitions, not {len(moves)}")
    if not (1 <= start <= states and all(0 <= state <= states for state in moves)):
        raise ConstraintError(f"its states must lie in 1..{states}")
    c.b.encode_within(word, 1, symbols)
    layers, current = [], {start}
    for handle in () if c.b.engine.infeasible else word:
        layer = {}
        values = c.b.values(handle)
        for state in sorted(current):
            for value in values:
                if following := moves[(state - 1) * symbols + value - 1]:
                    layer.setdefault((state, following), []).append(value)
        layers.append(layer)
        current = {following for _, following in layer}
    post_layers(c, word, layers, start, {state for state in current if state in ends})


def mdd(
    c: Context,
    word: list[Handle],
    levels: list[int],
    tails: list[int],
    labels: list[Ranges],
    heads: list[int],
) -> None:
    """Node 1 is the root and node 0 the terminal."""
    require_same_length(tails, labels, heads)
    layers = [{} for _ in word]
    for tail, label, head in zip(tails, labels, heads, strict=True):
        if not (1 <= tail <= len(levels) and 1 <= levels[tail - 1] <= len(word)):
            raise ConstraintError(f"an edge leaves {tail}, which is not a node at a valid level")
        if label.size() > 10**7:
            raise ConstraintError("an edge may carry at most 10000000 values")
        layers[levels[tail - 1] - 1].setdefault((tail, head), []).extend(label)
    post_layers(c, word, layers, 1, {0})


@cfunc
def post_layers(c: object, word: list, layers: list, start: object, ends: set) -> void:
    """The word spells a path from the start to an end. Edges and states get literals."""
    b: Builder = c.b
    layer: dict
    for layer in reversed(layers):
        for edge in [edge for edge in layer if edge[1] not in ends]:
            del layer[edge]
        ends = {state for state, _ in layer}
    b.require(TRUE if start in ends else FALSE)
    states = {start: TRUE}
    for handle, layer in zip(word, layers, strict=False):
        edges = {edge: values for edge, values in layer.items() if edge[0] in states}
        b.encode_as(handle, sorted({value for values in edges.values() for value in values}))
        if b.engine.infeasible:
            return
        following = {state: b.store.new_literal() for state in sorted({to for _, to in edges})}
        c.sums.exactly_one(list(following.values()))
        post_edges(c, edges, states, following, dict(b.choices(handle)))
        states = following


@cfunc
def post_edges(c: object, edges: dict, states: dict, following: dict, taken: dict) -> void:
    """The last three give the literals of the states on either side, and of the values."""
    b: Builder = c.b
    lits, spelt, spelling, moves = [], [], [], set()
    for (state, target), values in edges.items():
        lit = both(b, states[state], following[target])
        clause = [negation(lit)]
        for value in values:
            if value in taken:
                clause.append(taken[value])
                spelt.append(value)
                spelling.append(lit)
                moves.add((state, value))
        b.clause(clause)
        lits.append(lit)
    support(c, states, [state for state, _ in edges], lits)
    support(c, following, [target for _, target in edges], lits)
    support(c, taken, spelt, spelling, len(spelling) == len(set(spelling)))
    is_deterministic: bint = len(moves) == len(spelling)
    for (state, target), values in edges.items() if is_deterministic else ():
        for value in values:
            b.lits.push_back(negation(states[state]))
            b.lits.push_back(negation(taken.get(value, FALSE)))
            b.lits.push_back(following[target])
            b.emit()


@cfunc
@exceptval(-1, check=False)
def both(b: Builder, one: Lit, other: Lit) -> Lit:
    s = b.store
    if s.is_true(one) or s.is_false(other):
        return other
    if s.is_true(other) or s.is_false(one):
        return one
    lit = s.new_literal()
    b.imply(lit, one)
    b.imply(lit, other)
    b.lits.push_back(lit)
    b.lits.push_back(negation(one))
    b.lits.push_back(negation(other))
    b.emit()
    return lit

"""Tables, automata and decision diagrams, as clauses that keep them domain consistent."""

from collections.abc import Iterable
from itertools import product
from math import prod

from fzn_tree.compile.context import Context, require_same_length
from fzn_tree.compile.views.handles import Handle
from fzn_tree.engine.terms import FALSE, TRUE, Literal, negation
from fzn_tree.errors import ConstraintError
from fzn_tree.model.values import Ranges

MOST_TABULATED = 20_000

Choices = dict[int, Literal]  # by value
Clauses = Iterable[list[Literal]]
Layer = dict[tuple[int, int], list[int]]  # (state, next state): the values that lead there


def table(c: Context, handles: list[Handle], cells: list[int]) -> None:
    width = len(handles)
    if not width or len(cells) % width:
        raise ConstraintError(f"its {len(cells)} cells do not fill rows of {width}")
    post_rows(c, handles, list(zip(*(cells[i::width] for i in range(width)), strict=True)))


def post_rows(c: Context, handles: list[Handle], rows: list[tuple[int, ...]]) -> None:
    b = c.b
    lits = []
    for column, handle in enumerate(handles):
        b.encode_as(handle, sorted({row[column] for row in rows}))
        if b.engine.infeasible:
            return
        lits.append(dict(b.choices(handle)))
        rows = [row for row in rows if row[column] in lits[column]]
    rows = list(dict.fromkeys(rows))
    if len(handles) == 2:
        support_pairs(c, lits[0], lits[1], rows)
        support_pairs(c, lits[1], lits[0], [row[::-1] for row in rows])
        return
    if forbid_the_rest(c, lits, rows):
        return
    # A column whose values all differ names the rows already.
    key = next((k for k in range(len(handles)) if len({r[k] for r in rows}) == len(rows)), None)
    selectors = [b.new_literal() if key is None else lits[key][row[key]] for row in rows]
    for column, taken in enumerate(lits):
        pairs = [(row[column], selector) for row, selector in zip(rows, selectors, strict=True)]
        split(c, support(c, taken, pairs))
        for value, selector in pairs:
            b.imply(selector, taken[value])


def support_pairs(c: Context, one: Choices, other: Choices, rows: list[tuple[int, ...]]) -> None:
    """A value that allows all of the other's needs no clause, and one that bars one a short one."""
    allowed: dict[int, set[int]] = {value: set() for value in one}
    for x, y in rows:
        allowed[x].add(y)
    for x, ys in allowed.items():
        if len(ys) == len(other) - 1:
            [barred] = other.keys() - ys
            c.b.imply(one[x], negation(other[barred]))
        elif len(ys) < len(other):
            c.b.clause([negation(one[x]), *(other[y] for y in sorted(ys))])


def forbid_the_rest(c: Context, lits: list[Choices], rows: list[tuple[int, ...]]) -> bool:
    """One clause for each missing row is as strong, if no two of them differ in just one place."""
    if prod(map(len, lits)) > 2 * len(rows):
        return False
    given = set(rows)
    missing = [row for row in product(*lits) if row not in given]
    if any(len({(*r[:k], *r[k + 1 :]) for r in missing}) < len(missing) for k in range(len(lits))):
        return False
    for row in missing:
        c.b.clause([negation(taken[value]) for taken, value in zip(lits, row, strict=True)])
    return True


def support(c: Context, taken: Choices, pairs: list[tuple[int, Literal]]) -> Clauses:
    """Each value needs one of the literals that are paired with it."""
    clauses = {value: [negation(lit)] for value, lit in taken.items()}
    for value, lit in pairs:
        clauses[value].append(lit)
    for clause in clauses.values():
        c.b.clause(clause)
    return clauses.values()


def split(c: Context, supports: Clauses, is_exact: bool = True) -> None:
    """Exact if each support implies its value, and no two hold together."""
    for clause in supports:
        c.note_split(negation(clause[0]), clause[1:], is_exact)


def tabulate_sum(c: Context, weights: list[int], handles: list[Handle], total: int) -> None:
    """Add domain consistency to a short equation, if its solutions are few enough to list."""
    b = c.b
    terms = sorted((b.size(h), w, h) for w, h in zip(weights, handles, strict=True) if w)
    if len(terms) < 2 or prod(size for size, _, _ in terms[:-1]) > MOST_TABULATED:
        return
    _, last_weight, last = terms[-1]
    rows = []
    for values in product(*(b.values(handle) for _, _, handle in terms[:-1])):
        rest = total - sum(w * value for (_, w, _), value in zip(terms, values, strict=False))
        if rest % last_weight == 0 and b.lb(last) <= rest // last_weight <= b.ub(last):
            rows.append((*values, rest // last_weight))
    post_rows(c, [handle for _, _, handle in terms], rows)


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
        layer: Layer = {}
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
    layers: list[Layer] = [{} for _ in word]
    for tail, label, head in zip(tails, labels, heads, strict=True):
        if not (1 <= tail <= len(levels) and 1 <= levels[tail - 1] <= len(word)):
            raise ConstraintError(f"an edge leaves {tail}, which is not a node at a valid level")
        if label.size() > 10**7:
            raise ConstraintError("an edge may carry at most 10000000 values")
        layers[levels[tail - 1] - 1].setdefault((tail, head), []).extend(label)
    post_layers(c, word, layers, 1, {0})


def post_layers(
    c: Context, word: list[Handle], layers: list[Layer], start: int, ends: set[int]
) -> None:
    """The word spells a path from the start to an end. Edges and states get literals."""
    b = c.b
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
        following = {state: b.new_literal() for state in sorted({state for _, state in edges})}
        c.sums.exactly_one(list(following.values()))
        taken = dict(b.choices(handle))
        leaving, entering, spelling = [], [], []
        for (state, target), values in edges.items():
            values = [value for value in values if value in taken]
            lit = b.conjunction([states[state], following[target]])
            b.clause([negation(lit), *(taken[value] for value in values)])
            leaving.append((state, lit))
            entering.append((target, lit))
            spelling += [(value, lit) for value in values]
        split(c, support(c, states, leaving))
        split(c, support(c, following, entering))
        split(c, support(c, taken, spelling), len(spelling) == len({lit for _, lit in spelling}))
        if len(spelling) == len({(s, v) for (s, _), vs in edges.items() for v in vs if v in taken}):
            for (state, target), values in edges.items():  # the diagram is deterministic
                for value in values:
                    b.clause(
                        [
                            negation(states[state]),
                            negation(taken.get(value, FALSE)),
                            following[target],
                        ]
                    )
        states = following

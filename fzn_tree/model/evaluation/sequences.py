"""Globals that read an array as a word: tables, automata, diagrams and orders."""

from cython import bint, cfunc
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    array,
    at,
    contains,
    elements,
    index_of,
    number,
    row,
    set_of,
)
from cython.cimports.fzn_tree.numeric import i32, i64, i128, wide
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector


@cfunc
def table(a: Arguments) -> bint:
    xs, cells = array(a, 0), array(a, 1)
    start: i64 = 0
    while xs.size > 0 and start + xs.size <= cells.size:
        column: i32 = 0
        while column < xs.size and at(cells, start + column) == at(xs, column):
            column += 1
        if column == xs.size:
            return True
        start += xs.size
    return False


@cfunc
def regular(a: Arguments) -> bint:
    """State 0 is the one that fails."""
    word, symbols, moves, state = array(a, 0), number(a, 2), array(a, 3), number(a, 4)
    for index in range(word.size):
        symbol = index_of(at(word, index), 1, symbols)
        move: i128 = (wide(state) - 1) * symbols + symbol
        if symbol < 0 or not 0 <= move < moves.size:
            return False
        state = at(moves, move)
    return state != 0 and contains(elements(a, 5), state)


@cfunc
def edges_by_level(levels: Array, tails: Array, depth: i32) -> vector[vector[i32]]:
    layers = vector[vector[i32]]()
    layers.resize(depth)
    for edge in range(tails.size):
        tail = index_of(at(tails, edge), 1, levels.size)
        level = index_of(at(levels, tail), 1, depth) if tail >= 0 else -1
        if level >= 0:
            layers[level].push_back(edge)
    return layers


@cfunc
def mdd(a: Arguments) -> bint:
    """The word spells a path from node 1 to node 0; the diagram need not be deterministic."""
    word, levels = array(a, 0), array(a, 1)
    tails, labels, heads = array(a, 2), array(a, 3), array(a, 4)
    if levels.size == 0 or not tails.size == labels.size == heads.size:
        return False
    layers = edges_by_level(levels, tails, word.size)
    is_reached = vector[bint]()  # by the part of the word that lies above the node's level
    is_reached.resize(levels.size + 1)
    is_reached[1] = at(levels, 0) == 1
    for depth in range(word.size):
        for edge in layers[depth]:
            head = index_of(at(heads, edge), 0, levels.size + 1)
            if head < 0 or not is_reached[at(tails, edge)]:
                continue
            level = at(levels, head - 1) if head > 0 else word.size + 1
            if level == depth + 2 and contains(set_of(a, labels.items[edge]), at(word, depth)):
                is_reached[head] = True
    return is_reached[0]


@cfunc
def lexicographic(a: Arguments) -> bint:
    xs, ys = array(a, 0), array(a, 1)
    for index in range(min(xs.size, ys.size)):
        if at(xs, index) != at(ys, index):
            return at(xs, index) < at(ys, index)
    return xs.size < ys.size if number(a, 2) else xs.size <= ys.size


@cfunc
def precede_chain(a: Arguments) -> bint:
    chain, xs = array(a, 0), array(a, 1)
    first_place = unordered_map[i64, i32]()
    for index in range(xs.size - 1, -1, -1):
        first_place[at(xs, index)] = index
    for index in range(1, chain.size):
        earlier, later = at(chain, index - 1), at(chain, index)
        if first_place.count(later) and not (
            first_place.count(earlier) and first_place[earlier] < first_place[later]
        ):
            return False
    return True


TESTS = {
    "fzntree_table": row(table, 2),
    "fzntree_regular": row(regular, 6),
    "fzntree_mdd": row(mdd, 5),
    "fzntree_lex": row(lexicographic, 3),
    "fzntree_precede_chain": row(precede_chain, 2),
}

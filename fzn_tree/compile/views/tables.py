"""Loops over every value of many variables, which a complete graph makes too long to interpret."""

from cython import cast, declare
from cython.cimports.fzn_tree.compile.views.builder import Builder, Handle
from cython.cimports.fzn_tree.engine.locality import reserve_variables
from cython.cimports.fzn_tree.engine.store import Lit, negation
from cython.cimports.fzn_tree.graph.memory import CACHED_NODES
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

SPARE = declare(i64, 4096)  # variables and values, for the few that follow a large graph's


def make_room(b: Builder, successors: list[Handle]) -> None:
    """Before a large graph's variables are made. Each range of a domain is counted as one value."""
    if len(successors) <= CACHED_NODES:
        return
    values: i64 = b.store.booleans.size() + SPARE
    handle: Handle
    for handle in successors:
        if handle < cast(i32, b.model.variables.size()):
            values += b.model.variables[handle].domain.size
    reserve_variables(b.store, b.store.encodings.size() + len(successors) + SPARE, values)


def tabulate(b: Builder, entries: list[tuple[Lit, int]], result: Handle) -> None:
    """The result is the value of the one entry whose literal holds."""
    ordered = vector[pair[i64, Lit]]()
    for lit, value in entries:
        ordered.push_back(pair[i64, Lit](value, lit))
    sort(ordered.begin(), ordered.end())
    ends = vector[i32]()  # of the runs of equal values
    for index in range(1, cast(i32, ordered.size()) + 1):
        if index == cast(i32, ordered.size()) or ordered[index].first != ordered[index - 1].first:
            ends.push_back(index)
    b.encode_as(result, [ordered[end - 1].first for end in ends])
    start: i32 = 0
    for end in ends:
        taken = b.eq(result, ordered[start].first)
        b.lits.push_back(negation(taken))
        for index in range(start, end):
            b.lits.push_back(ordered[index].second)
        b.emit()
        for index in range(start, end):
            b.imply(ordered[index].second, taken)
        start = end


def match_values(b: Builder, selector: Lit, one: Handle, other: Handle) -> None:
    """Under the selector, each value of one handle gives the other the same."""
    for value in b.values(one):
        taken, matched = b.eq(one, cast(i64, value)), b.eq(other, cast(i64, value))
        b.lits.push_back(negation(selector))
        b.lits.push_back(negation(taken))
        b.lits.push_back(matched)
        b.emit()


def takers(b: Builder, handles: list[Handle]) -> dict[int, list[Lit]]:
    """By value: the literals that give it to each handle."""
    found: dict = {}
    handle: Handle
    for handle in handles:
        for value in b.values(handle):
            lits: list = found.get(value)
            if lits is None:
                lits = found[value] = []
            lits.append(b.eq(handle, cast(i64, value)))
    return found


def turned_arcs(
    b: Builder, successors: list[Handle], first: i64, new_zero: i32 = 0
) -> list[list[tuple[int, int, Lit]]]:
    """For each node, the arcs into it, turned round. Loops are left out, and node 0 is renamed."""
    entering = vector[vector[pair[i32, Lit]]](len(successors))
    for tail in range(cast(i32, len(successors))):
        handle: Handle = successors[tail]
        for value in b.values(handle):
            head: i32 = cast(i64, value) - first
            if head != tail:
                lit = b.eq(handle, cast(i64, value))
                entering[head].push_back(pair[i32, Lit](tail or new_zero, lit))
    return [
        [(node, arc.first, arc.second) for arc in entering[node]]
        for node in range(cast(i32, entering.size()))
    ]

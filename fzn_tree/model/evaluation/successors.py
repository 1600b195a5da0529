"""Partitions and circuits on successor variables, each in linear time."""

from cython import bint, cclass, cfunc, final
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    Array,
    array,
    at,
    index_of,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector


@final
@cclass
class Shape:
    """What following the successors gives. A loop is a node that is its own successor."""

    loops: i32
    cycles: i32  # of two or more nodes
    merges: i32  # arcs between two nodes whose head has another such arc
    arcs_into_loops: i32  # from other nodes


@cfunc
def shape_of(succ: Array, first: i64) -> Shape:
    """None if a successor is not a node."""
    shape: Shape = Shape.__new__(Shape)
    heads = vector[i32]()
    is_entered = vector[bint]()
    is_entered.resize(succ.size)
    for node in range(succ.size):
        head = index_of(at(succ, node), first, succ.size)
        if head < 0:
            return None
        heads.push_back(head)
        if head == node:
            shape.loops += 1
        else:
            shape.merges += is_entered[head]
            shape.arcs_into_loops += at(succ, head) == at(succ, node)
            is_entered[head] = True
    walk_of = vector[i32]()  # the start of the walk that came to each node first
    walk_of.assign(succ.size, -1)
    for start in range(succ.size):
        node = start
        while walk_of[node] < 0:
            walk_of[node] = start
            node = heads[node]
        shape.cycles += walk_of[node] == start and heads[node] != node
    return shape


@cfunc
def tree_partition(a: Arguments) -> bint:
    shape = shape_of(array(a, 0), number(a, 2))
    return shape is not None and shape.cycles == 0 and shape.loops == number(a, 1)


@cfunc
def path_partition(a: Arguments) -> bint:
    shape = shape_of(array(a, 0), number(a, 2))
    return shape is not None and shape.cycles + shape.merges == 0 and shape.loops == number(a, 1)


@cfunc
def is_one_cycle_at_most(shape: Shape | None) -> bint:
    return shape is not None and shape.merges + shape.arcs_into_loops == 0 and shape.cycles <= 1


@cfunc
def subcircuit(a: Arguments) -> bint:
    return is_one_cycle_at_most(shape_of(array(a, 0), number(a, 1)))


@cfunc
def circuit(a: Arguments) -> bint:
    shape = shape_of(array(a, 0), number(a, 1))
    return is_one_cycle_at_most(shape) and shape.loops == 0


TESTS = {
    "fzntree_partition": row(tree_partition, 3),
    "fzntree_path_partition": row(path_partition, 3),
    "fzntree_circuit": row(circuit, 2),
    "fzntree_subcircuit": row(subcircuit, 2),
}

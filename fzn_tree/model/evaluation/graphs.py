"""The standard graph globals, on node and edge Booleans, each in linear time.

The arguments are the tails, the heads, the nodes, the edges and the number of the first node;
then the root, or the source and the target.
"""

from cython import bint, cclass, cfunc, declare, final, void
from cython.cimports.fzn_tree.model.evaluation.arguments import (
    Arguments,
    array,
    at,
    index_of,
    number,
    row,
)
from cython.cimports.fzn_tree.numeric import i32, i64
from cython.cimports.libcpp.vector import vector

NONE = declare(i32, -1)
DIRECTED = declare(i32, 1)
ROOTED = declare(i32, 2)
TREE = declare(i32, 4)


@final
@cclass
class Subgraph:
    """The selected nodes and edges. The arcs that leave a node form a linked list."""

    nodes: vector[i32]
    edge_count: i64
    first_arc: vector[i32]  # by node
    in_degree: vector[i32]  # by node
    next_arc: vector[i32]
    heads: vector[i32]

    @cfunc
    def add_arc(self, tail: i32, head: i32) -> void:
        self.next_arc.push_back(self.first_arc[tail])
        self.first_arc[tail] = self.heads.size()
        self.heads.push_back(head)
        self.in_degree[head] += 1

    @cfunc
    def is_reached_from(self, root: i32) -> bint:
        if root == NONE:
            return False
        is_seen = vector[bint]()
        is_seen.resize(self.first_arc.size())
        is_seen[root] = True
        stack = vector[i32]()
        stack.push_back(root)
        count: i64 = 0
        while not stack.empty():
            arc = self.first_arc[stack.back()]
            stack.pop_back()
            count += 1
            while arc != NONE:
                if not is_seen[self.heads[arc]]:
                    is_seen[self.heads[arc]] = True
                    stack.push_back(self.heads[arc])
                arc = self.next_arc[arc]
        return count == self.nodes.size()

    @cfunc
    def is_tree_from(self, root: i32) -> bint:
        return self.edge_count + 1 == self.nodes.size() and self.is_reached_from(root)

    @cfunc
    def is_acyclic(self) -> bint:
        """Peel off the nodes that no arc enters, until none is left."""
        entering: vector[i32] = self.in_degree
        stack = vector[i32]()
        for node in self.nodes:
            if entering[node] == 0:
                stack.push_back(node)
        count: i64 = 0
        while not stack.empty():
            arc = self.first_arc[stack.back()]
            stack.pop_back()
            count += 1
            while arc != NONE:
                entering[self.heads[arc]] -= 1
                if entering[self.heads[arc]] == 0:
                    stack.push_back(self.heads[arc])
                arc = self.next_arc[arc]
        return count == self.nodes.size()


@cfunc
def selected_node(a: Arguments, name: i64) -> i32:
    """The node with that number, or NONE unless it is selected."""
    nodes = array(a, 2)
    node = index_of(name, number(a, 4), nodes.size)
    return node if node >= 0 and at(nodes, node) else NONE


@cfunc
def selection(a: Arguments, is_directed: bint) -> Subgraph:
    """None if a selected edge has an end that is not. An undirected edge gives two arcs."""
    tails, heads, nodes, edges = array(a, 0), array(a, 1), array(a, 2), array(a, 3)
    if not tails.size == heads.size == edges.size:
        return None
    graph: Subgraph = Subgraph.__new__(Subgraph)
    graph.first_arc.assign(nodes.size, NONE)
    graph.in_degree.resize(nodes.size)
    for node in range(nodes.size):
        if at(nodes, node):
            graph.nodes.push_back(node)
    for edge in range(edges.size):
        if at(edges, edge):
            tail, head = selected_node(a, at(tails, edge)), selected_node(a, at(heads, edge))
            if tail == NONE or head == NONE:
                return None
            graph.edge_count += 1
            graph.add_arc(tail, head)
            if not is_directed:
                graph.add_arc(head, tail)
    return graph


@cfunc
def root_of(a: Arguments) -> i32:
    return selected_node(a, number(a, 5))


@cfunc
def subgraph(a: Arguments) -> bint:
    return selection(a, is_directed=True) is not None


@cfunc
def dag(a: Arguments) -> bint:
    graph = selection(a, is_directed=True)
    return graph is not None and graph.is_acyclic()


@cfunc
def connected(a: Arguments) -> bint:
    """The variant says whether it is also DIRECTED, ROOTED or a TREE."""
    graph = selection(a, a.variant & DIRECTED)
    if graph is None or graph.nodes.empty():
        return False
    root = root_of(a) if a.variant & ROOTED else graph.nodes[0]
    return graph.is_tree_from(root) if a.variant & TREE else graph.is_reached_from(root)


@cfunc
def path(a: Arguments) -> bint:
    """A tree in which every node has two edges, if being an end counts as one."""
    graph = selection(a, is_directed=False)
    source, target = root_of(a), selected_node(a, number(a, 6))
    if graph is None or target == NONE or not graph.is_tree_from(source):
        return False
    graph.in_degree[source] += 1
    graph.in_degree[target] += 1
    for node in graph.nodes:
        if graph.in_degree[node] != 2:
            return False
    return True


@cfunc
def dpath(a: Arguments) -> bint:
    return path(a) and connected(a)


TESTS = {
    "fzntree_subgraph": row(subgraph, 5),
    "fzntree_dag": row(dag, 5),
    "fzntree_connected": row(connected, 5),
    "fzntree_reachable": row(connected, 6, ROOTED),
    "fzntree_dreachable": row(connected, 6, DIRECTED | ROOTED),
    "fzntree_unrooted_tree": row(connected, 5, TREE),
    "fzntree_tree": row(connected, 6, ROOTED | TREE),
    "fzntree_dtree": row(connected, 6, DIRECTED | ROOTED | TREE),
    "fzntree_path": row(path, 7),
    "fzntree_dpath": row(dpath, 7, DIRECTED | ROOTED | TREE),
}

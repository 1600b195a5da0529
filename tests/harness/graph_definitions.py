"""What each graph constraint means."""


def reached(start, arcs):
    seen, stack = {start}, [start]
    while stack:
        node = stack.pop()
        fresh = {head for tail, head in arcs if tail == node} - seen
        seen |= fresh
        stack += fresh
    return seen


def tree_partition(succ, trees, first):
    following = dict(enumerate(succ, first))
    if not set(succ) <= following.keys():
        return False
    ends = set(following)
    for _ in succ:
        ends = {following[node] for node in ends}
    return all(following[node] == node for node in ends) and len(ends) == trees


def path_partition(succ, trees, first):
    heads = [head for tail, head in enumerate(succ, first) if head != tail]
    return tree_partition(succ, trees, first) and len(set(heads)) == len(heads)


def subcircuit(succ, first):
    arcs = [(tail, head) for tail, head in enumerate(succ, first) if tail != head]
    is_permutation = sorted(succ) == list(range(first, first + len(succ)))
    return is_permutation and (not arcs or len(reached(arcs[0][0], arcs)) == len(arcs))


def circuit(succ, first):
    return subcircuit(succ, first) and all(tail != head for tail, head in enumerate(succ, first))


def on_subgraph(test):
    """Make a definition from `test(nodes, arcs, *ends)` on the selected nodes and arcs."""

    def definition(tails, heads, ns, es, first, *ends):
        nodes = {node for node, selected in enumerate(ns, first) if selected}
        arcs = [(t, h) for t, h, selected in zip(tails, heads, es, strict=True) if selected]
        return {end for arc in arcs for end in arc} | set(ends) <= nodes and test(
            nodes, arcs, *ends
        )

    return definition


def dreachable(nodes, arcs, root):
    return reached(root, arcs) == nodes


def reachable(nodes, arcs, root):
    return dreachable(nodes, arcs + [arc[::-1] for arc in arcs], root)


def connected(nodes, arcs):
    return bool(nodes) and reachable(nodes, arcs, min(nodes))


def tree(nodes, arcs, root=None):
    return len(arcs) == len(nodes) - 1 and connected(nodes, arcs)


def dtree(nodes, arcs, root):
    return tree(nodes, arcs) and dreachable(nodes, arcs, root)


def path(nodes, arcs, source, target):
    ends = [source, target] + [end for arc in arcs for end in arc]
    return tree(nodes, arcs) and all(ends.count(node) == 2 for node in nodes)


def dpath(nodes, arcs, source, target):
    return path(nodes, arcs, source, target) and dreachable(nodes, arcs, source)


def dag(nodes, arcs):
    return all(tail not in reached(head, arcs) for tail, head in arcs)


CONSTRAINTS = {
    "fzntree_partition": tree_partition,
    "fzntree_path_partition": path_partition,
    "fzntree_circuit": circuit,
    "fzntree_subcircuit": subcircuit,
    "fzntree_subgraph": on_subgraph(lambda nodes, arcs: True),
    "fzntree_unrooted_tree": on_subgraph(tree),
    **{
        f"fzntree_{test.__name__}": on_subgraph(test)
        for test in (dag, connected, reachable, dreachable, tree, dtree, path, dpath)
    },
}

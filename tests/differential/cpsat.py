"""The oracle's process: each line of input is a model as JSON, and each line of output an answer.

It imports nothing of ours, so any Python with ortools can run it. It is a process of its own
because ortools and highspy bring different builds of one library.
"""

import json
import sys

from ortools.sat.python import cp_model


class Translation:
    """One method for each constraint, under its FlatZinc name."""

    def __init__(self, domains):
        self.cp = cp_model.CpModel()
        spans = map(cp_model.Domain.from_intervals, domains)
        self.variables = [self.cp.new_int_var_from_domain(span, "") for span in spans]
        self.domains = domains
        self.bits = {}  # of each set, by its mask's index

    def argument(self, item):
        if isinstance(item, list):
            return [self.argument(inner) for inner in item]
        return self.variables[item["variable"]] if isinstance(item, dict) else int(item)

    def reify(self, holds, fails, result):
        self.cp.add(holds).only_enforce_if(result)
        self.cp.add(fails).only_enforce_if(~result)

    def array_bool_and(self, bools, result):
        self.cp.add_min_equality(result, bools)

    def array_bool_xor(self, bools):
        self.cp.add(sum(bools) == 2 * self.cp.new_int_var(0, len(bools), "") + 1)

    def array_int_element(self, index, items, result):
        self.cp.add_element(index - 1, items, result)

    array_var_int_element = array_int_element

    def array_int_maximum(self, result, xs):
        self.cp.add_max_equality(result, xs)

    def array_int_minimum(self, result, xs):
        self.cp.add_min_equality(result, xs)

    def bool2int(self, a, b):
        self.cp.add(a == b)

    def bool_clause(self, positive, negative):
        self.cp.add_bool_or(positive + [~x for x in negative])

    def int_abs(self, a, b):
        self.cp.add_abs_equality(b, a)

    def divisor(self, b):
        """The size of a divisor, which is not 0."""
        size = self.cp.new_int_var(1, 10**4, "")
        self.cp.add_abs_equality(size, b)
        return size

    def int_div(self, a, b, c):
        rest, product = (self.cp.new_int_var(-(10**4), 10**4, "") for _ in range(2))
        self.int_mod(a, b, rest)
        self.int_times(b, c, product)
        self.cp.add(a == product + rest)

    def int_mod(self, a, b, c):
        self.cp.add_modulo_equality(c, a, self.divisor(b))

    def int_times(self, a, b, c):
        self.cp.add_multiplication_equality(c, [a, b])

    def int_le(self, a, b):
        self.cp.add(a <= b)

    def int_ne(self, a, b):
        self.cp.add(a != b)

    def int_eq_reif(self, a, b, result):
        self.reify(a == b, a != b, result)

    def int_ne_reif(self, a, b, result):
        self.reify(a != b, a == b, result)

    def int_lin_eq(self, weights, xs, k):
        self.cp.add(dot(weights, xs) == k)

    def int_lin_ne(self, weights, xs, k):
        self.cp.add(dot(weights, xs) != k)

    def int_lin_le(self, weights, xs, k):
        self.cp.add(dot(weights, xs) <= k)

    def int_lin_eq_imp(self, weights, xs, k, when):
        self.cp.add(dot(weights, xs) == k).only_enforce_if(when)

    def int_lin_le_imp(self, weights, xs, k, when):
        self.cp.add(dot(weights, xs) <= k).only_enforce_if(when)

    def int_lin_eq_reif(self, weights, xs, k, result):
        self.int_eq_reif(dot(weights, xs), k, result)

    def int_lin_le_reif(self, weights, xs, k, result):
        self.reify(dot(weights, xs) <= k, dot(weights, xs) > k, result)

    def fzntree_all_different(self, xs):
        self.cp.add_all_different(xs)

    def fzntree_table(self, xs, cells):
        rows = [cells[start : start + len(xs)] for start in range(0, len(cells), len(xs))]
        self.cp.add_allowed_assignments(xs, rows)

    def fzntree_regular(self, word, states, symbols, table, start, ends):
        moves = [(k // symbols + 1, k % symbols + 1, to) for k, to in enumerate(table) if to]
        self.cp.add_automaton(word, start, ends, moves)

    def count(self, xs, value):
        takes = [self.cp.new_bool_var("") for _ in xs]
        for x, is_taken in zip(xs, takes, strict=True):
            self.int_eq_reif(x, value, is_taken)
        return sum(takes)

    def fzntree_global_cardinality(self, xs, cover, counts):
        for value, count in zip(cover, counts, strict=True):
            self.cp.add(self.count(xs, value) == count)

    def fzntree_global_cardinality_low_up(self, xs, cover, lows, highs):
        for value, low, high in zip(cover, lows, highs, strict=True):
            self.cp.add_linear_constraint(self.count(xs, value), low, high)

    def intervals(self, starts, durations):
        return [
            self.cp.new_interval_var(start, duration, self.cp.new_int_var(0, 10**4, ""), "")
            for start, duration in zip(starts, durations, strict=True)
        ]

    def fzntree_cumulative(self, starts, durations, demands, capacity):
        self.cp.add_cumulative(self.intervals(starts, durations), demands, capacity)

    def fzntree_disjunctive(self, starts, durations, is_strict):
        self.cp.add_no_overlap(self.intervals(starts, durations))

    # Sets. A variable is a mask, whose lowest bit stands for 1. A constant lists its elements.

    def members(self, s):
        if s.index not in self.bits:
            size = self.domains[s.index][-1][1].bit_length()
            bits = self.bits[s.index] = [self.cp.new_bool_var("") for _ in range(size)]
            self.cp.add(s == dot([2**place for place in range(size)], bits))
        return self.bits[s.index]

    def by_element(self, *sets):
        return zip(*map(self.members, sets), strict=True)

    def set_card(self, s, size):
        self.cp.add(sum(self.members(s)) == size)

    def set_in_reif(self, element, s, result):
        self.array_int_element(element, self.members(s), result)

    def set_subset_reif(self, a, b, result):
        surplus = sum(self.both(x, ~y) for x, y in self.by_element(a, b))
        self.int_eq_reif(surplus, 0, result)

    def both(self, x, y):
        result = self.cp.new_bool_var("")
        self.array_bool_and([x, y], result)
        return result

    def set_union(self, a, b, c):
        for x, y, z in self.by_element(a, b, c):
            self.cp.add_max_equality(z, [x, y])

    def set_intersect(self, a, b, c):
        for x, y, z in self.by_element(a, b, c):
            self.array_bool_and([x, y], z)

    def set_diff(self, a, b, c):
        for x, y, z in self.by_element(a, b, c):
            self.array_bool_and([x, ~y], z)

    def set_symdiff(self, a, b, c):
        for x, y, z in self.by_element(a, b, c):
            self.int_ne_reif(x, y, z)

    def array_set_element(self, index, sets, result):
        self.array_int_element(index, [sum(2 ** (e - 1) for e in s) for s in sets], result)

    array_var_set_element, set_ne = array_int_element, int_ne

    # Graphs. An arc is (tail, head, literal), and nodes count from 0.

    def successor_arcs(self, succ, first):
        arcs = []
        for tail, x in enumerate(succ):
            for head in range(len(succ)):
                arcs.append((tail, head, self.cp.new_bool_var("")))
                self.int_eq_reif(x, head + first, arcs[-1][2])
        return arcs

    def forbid_cycles(self, size, arcs):
        rank = [self.cp.new_int_var(0, size, "") for _ in range(size)]
        for tail, head, chosen in arcs:
            self.cp.add(rank[tail] < rank[head]).only_enforce_if(chosen)

    def fzntree_partition(self, succ, trees, first):
        arcs = self.successor_arcs(succ, first)
        self.cp.add(sum(chosen for tail, head, chosen in arcs if tail == head) == trees)
        proper = [arc for arc in arcs if arc[0] != arc[1]]
        self.forbid_cycles(len(succ), proper)
        return proper

    def fzntree_path_partition(self, succ, trees, first):
        arcs = self.fzntree_partition(succ, trees, first)
        for node in range(len(succ)):
            self.cp.add_at_most_one(chosen for _, head, chosen in arcs if head == node)

    def fzntree_subcircuit(self, succ, first):
        self.cp.add_circuit(self.successor_arcs(succ, first))

    def fzntree_circuit(self, succ, first):
        self.fzntree_subcircuit(succ, first)
        for node, x in enumerate(succ, first):
            self.cp.add(x != node)

    def subgraph(self, tails, heads, nodes, edges, first):
        arcs = [(t - first, h - first, x) for t, h, x in zip(tails, heads, edges, strict=True)]
        for tail, head, chosen in arcs:
            self.cp.add_bool_and(nodes[tail], nodes[head]).only_enforce_if(chosen)
        return arcs

    def arborescence(self, nodes, arcs, first, root):
        for node, is_kept in enumerate(nodes):
            is_root = self.cp.new_bool_var("")
            self.int_eq_reif(root, node + first, is_root)
            self.cp.add(is_root + sum(x for _, head, x in arcs if head == node) == is_kept)
        self.forbid_cycles(len(nodes), arcs)

    def fzntree_dtree(self, tails, heads, nodes, edges, first, root):
        self.arborescence(nodes, self.subgraph(tails, heads, nodes, edges, first), first, root)

    def fzntree_dpath(self, tails, heads, nodes, edges, first, source, target):
        self.fzntree_dtree(tails, heads, nodes, edges, first, source)
        self.fzntree_dtree(heads, tails, nodes, edges, first, target)

    def fzntree_connected(self, tails, heads, nodes, edges, first, root=None):
        arcs = []
        for tail, head, chosen in self.subgraph(tails, heads, nodes, edges, first):
            forward, backward = self.cp.new_bool_var(""), self.cp.new_bool_var("")
            self.cp.add(forward + backward <= chosen)
            arcs += [(tail, head, forward), (head, tail, backward)]
        anywhere = self.cp.new_int_var(first, first + len(nodes) - 1, "")
        self.arborescence(nodes, arcs, first, anywhere if root is None else root)

    def fzntree_tree(self, tails, heads, nodes, edges, first, root=None):
        self.fzntree_connected(tails, heads, nodes, edges, first, root)
        self.cp.add(sum(edges) == sum(nodes) - 1)

    fzntree_unrooted_tree = fzntree_tree


def dot(weights, xs):
    return cp_model.LinearExpr.weighted_sum(xs, weights)


def answer(question):
    translation = Translation(question["domains"])
    for name, arguments in question["constraints"]:
        getattr(translation, name)(*translation.argument(arguments))
    if question["objective"]:
        translation.cp.minimize(question["sign"] * translation.argument(question["objective"]))
    if question["known"]:
        decisions = translation.argument(question["decisions"])
        translation.cp.add_forbidden_assignments(decisions, question["known"])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = question["seconds"]
    # On models this small, these would take most of the time.
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.max_presolve_iterations = 1
    status = solver.solve(translation.cp)
    assert status != cp_model.MODEL_INVALID, translation.cp.validate()
    is_solved = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "solution": [solver.value(x) for x in translation.variables] if is_solved else None,
        "is_closed": status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)

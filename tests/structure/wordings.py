"""Connectivity written by hand. Each wording has slots, and a near miss fills one of them wrongly.

A wording is (model, what `-v` must say, near misses). `{step}`, `{big}`, `{row}` and the like take
the values in RIGHT unless a near miss replaces them. Only the decisions are shown.
"""

import itertools
from random import Random

RIGHT = {"step": "1", "big": "n", "row": "true", "top": "n", "more": "true", "less": "<"}
ZERO, NO_ROW, LOW, SMALL = {"step": "0"}, {"row": "false"}, {"top": "2"}, {"big": "2"}
WEAK = {"less": "<="}

NEXT = 'include "all_different.mzn"; array[N] of var N: next :: add_to_output;\n'
TOUR = NEXT + "constraint {row} -> all_different(next); constraint forall(i in N)(next[i] != i);\n"
NEXT_COST = "sum(i in N)(d[i, next[i]])"
MATRIX = """array[N, N] of var 0..1: x :: add_to_output; constraint forall(i in N)(x[i, i] = 0);
    constraint forall(i in 2..n)(sum(j in N)(x[i, j]) = 1);\n"""
MATRIX_TOUR = (
    MATRIX
    + "constraint sum(x[1, ..]) = 1 /\\ forall(j in N where j > 2 \\/ {row})(sum(x[.., j]) = 1);\n"
)
MATRIX_TREE = MATRIX + "constraint forall(j in N)(x[1, j] = 0);\n"
MATRIX_COST = "sum(i, j in N)(d[i, j] * x[i, j])"
NEAR = "e in E where v in {{tail[e], head[e]}}"
OTHER = "tail[e] + head[e] - v"
KEPT = "array[N] of var bool: kept :: add_to_output;\n"
USED = "array[E] of var bool: used :: add_to_output;\n"
NODE_COST = "sum(v in N)((d[1, v] - 12) * kept[v])"
EDGE_COST = "sum(e in E)(d[tail[e], head[e]] * used[e])"
VISIT = (
    'include "all_different.mzn"; include "table.mzn"; array[N] of var N: visit :: add_to_output;\n'
)

WORDINGS = {
    "positions": (
        TOUR + """array[N] of var 1..{top}: at; constraint at[1] = 1;
        constraint forall(i in N)(next[i] != 1 -> at[next[i]] = at[i] + {step});""",
        NEXT_COST, "at rises along next, which is a circuit", [ZERO, NO_ROW, LOW],
    ),
    "positions_by_pairs": (
        TOUR + """array[N] of var 1..{top}: at;
        constraint forall(i in N, j in 2..n where i != j /\\ ({more} \\/ i + j != 5))(next[i] = j -> at[i] {less} at[j]);""",
        NEXT_COST, "a circuit", [WEAK, NO_ROW, LOW, {"more": "false"}],
    ),
    "float_times": (
        TOUR + """array[N] of var 0.0..500.0: at;
        constraint forall(i in N, j in 2..n where i != j)(next[i] = j -> at[j] >= at[i] + 0.5 * {step} * (1 + d[i, j]));""",
        NEXT_COST, "a circuit", [ZERO],
    ),
    "arrival_by_table": (
        TOUR + """array[N] of var 0..200: at; constraint at[1] = 0;
        constraint forall(i in N)(next[i] > 1 -> at[next[i]] >= at[i] + [{step} * (i != j) * (1 + d[i, j]) | j in N][next[i]]);""",
        NEXT_COST, "a circuit", [ZERO],
    ),
    "standard_circuit": (
        TOUR + """array[N] of var N: order; constraint order[1] = 1 /\\ ({more} -> all_different(order));
        constraint forall(i in N)(order[next[i]] = if order[i] = n then 1 else order[i] + {step} endif);""",
        NEXT_COST, "a circuit", [{"more": "false"}, {"more": "false", "step": "0"}],
    ),
    "stray_loops": (
        NEXT + """array[N] of var 1..n: at; constraint all_different(next) /\\ at[1] = 1;
        constraint forall(i in N)(next[i] != 1 /\\ next[i] != i -> at[next[i]] = at[i] + {step});""",
        NEXT_COST + " - 25 * sum(i in N)(next[i] != i)", "a subcircuit", [ZERO],
    ),
    "depths": (
        """array[N] of var N: next :: add_to_output; array[N] of var 0..{top}: depth;
        constraint next[1] = 1 /\\ depth[1] = 0 /\\ forall(i in 2..n)(depth[i] = depth[next[i]] + {step});""",
        NEXT_COST, "depth rises along next, which is a forest", [ZERO, LOW],
    ),
    "depths_from_a_chosen_root": (
        """array[N] of var N: next :: add_to_output; array[N] of var 0..{top}: depth; var N: root;
        constraint ({more} -> next[root] = root) /\\ depth[root] = 0;
        constraint forall(i in N where i != 2 \\/ {row})(i != root -> depth[i] = depth[next[i]] + {step});""",
        NEXT_COST, "rises along next, which is a forest", [ZERO, LOW, NO_ROW, {"more": "false"}],
    ),
    "depths_from_two_chosen_roots": (
        """array[N] of var N: next :: add_to_output; array[N] of var 0..{top}: depth; var N: a; var N: b;
        constraint a < b /\\ next[a] = a /\\ ({more} -> next[b] = b) /\\ depth[a] = 0 /\\ depth[b] = 0;
        constraint forall(i in N where i != a /\\ i != b)(depth[i] = depth[next[i]] + {step});""",
        NEXT_COST, "rises along next, which is a forest", [ZERO, {"more": "false"}],
    ),
    "parents_with_edges": (
        USED + """array[N] of var N: up; array[N] of var 0..{top}: depth; var N: root;
        constraint up[root] = root /\\ depth[root] = 0 /\\ forall(i in N where i != root)(depth[i] = depth[up[i]] + {step});
        constraint forall(v in N)(up[v] in {{v}} union {{tail[e] + head[e] - v | """ + NEAR + """}});
        constraint forall(e in E)((up[tail[e]] = head[e] -> used[e]) /\\ (up[head[e]] = tail[e] /\\ {row} -> used[e]) /\\
          (used[e] /\\ {more} -> up[tail[e]] = head[e] \\/ up[head[e]] = tail[e]));""",
        EDGE_COST, "which is a forest", [ZERO, LOW, NO_ROW, {"more": "false"}],
    ),
    "portable_tree": (
        """array[N] of var N: next :: add_to_output; array[N] of var 0..{top}: height;
        constraint forall(i, j in N)(next[i] = j -> height[i] = if i = j then 0 else height[j] + {step} endif);
        constraint sum(i in N)(next[i] = i) = 2;""",
        NEXT_COST, "a forest", [ZERO, LOW],
    ),
    "two_depots": (
        TOUR + """array[N] of var 0..4: load; constraint load[1] = 0 /\\ load[2] = 0;
        constraint forall(i in N)(next[i] > 2 -> load[next[i]] = load[i] + [{step} + j mod 2 * {step} | j in N][next[i]]);""",
        NEXT_COST, "a set of paths", [ZERO, NO_ROW],
    ),
    "parents": (
        f"""array[N] of var N: next :: add_to_output; array[N] of var 0..{{top}}: depth;
        array[N] of var bool: kept = [v = 1 \\/ next[v] != v | v in N]; constraint next[1] = 1 /\\ depth[1] = 0 /\\ kept[n];
        constraint forall(v in N)(next[v] in {{{{v}}}} union {{{{{OTHER} | {NEAR}}}}} /\\
          (next[v] != v -> (kept[next[v]] \\/ not {{row}}) /\\ depth[v] = depth[next[v]] + {{step}}));""",
        NEXT_COST, "a tree with optional nodes", [ZERO, NO_ROW, LOW],
    ),
    "big_m": (
        MATRIX_TOUR + """array[2..n] of var 2..n: u;
        constraint forall(i, j in 2..n where i != j)(u[i] - u[j] + {big} * x[i, j] <= {big} - {step});""",
        MATRIX_COST, "rises along x, which is a circuit", [ZERO, NO_ROW, SMALL],
    ),
    "big_m_in_floats": (
        MATRIX_TOUR + """array[2..n] of var 0.0..9.0: u;
        constraint forall(i, j in 2..n where i != j)(u[j] >= u[i] + {step} - 2 * {big} * (1 - x[i, j]));""",
        MATRIX_COST, "a circuit", [ZERO, SMALL],
    ),
    "matrix_tree": (
        MATRIX_TREE + """array[2..n] of var 1..{top}: u;
        constraint forall(i, j in 2..n where i != j)(x[i, j] = 1 -> u[j] {less} u[i]);""",
        MATRIX_COST, "a forest", [WEAK, LOW],
    ),
    "matrix_routes": (
        MATRIX + """array[2..n] of var 1..{top}: u; constraint forall(j in 2..n)(sum(x[.., j]) = 1) /\\ sum(x[1, ..]) <= 2;
        constraint forall(i, j in 2..n where i != j)(u[i] - u[j] + n * x[i, j] <= n - {step});""",
        MATRIX_COST, "a set of paths", [ZERO, LOW],
    ),
    "flood": (
        KEPT + f"""array[N] of var 0..{{top}}: wave; constraint sum(v in N)(wave[v] = 1) = 2 - {{row}};
        constraint forall(v in N)((kept[v] <-> wave[v] > 0) /\\
          (wave[v] > 1 -> exists({NEAR})(wave[{OTHER}] = wave[v] - {{step}})));""",
        NODE_COST, "floods from one node", [ZERO, NO_ROW, LOW, {"step": "2"}],
    ),
    "flood_from_a_chosen_root": (
        KEPT + f"""array[N] of var 0..{{top}}: far; var N: root; constraint {{more}} -> kept[root];
        constraint forall(v in N)(kept[v] -> root = v \\/ exists({NEAR})(
          (kept[{OTHER}] \\/ not {{row}}) /\\ far[{OTHER}] {{less}} far[v]));""",
        NODE_COST, "floods from one node", [WEAK, NO_ROW, LOW, {"more": "false"}],
    ),
    "flood_over_edges": (
        USED + f"""array[N] of var bool: kept; array[N] of var 0..{{top}}: far; constraint kept[1] /\\ kept[n] /\\ kept[2];
        constraint forall(v in 2..n)(kept[v] -> exists({NEAR})(
          used[e] /\\ (kept[{OTHER}] \\/ not {{row}}) /\\ far[{OTHER}] {{less}} far[v]));""",
        EDGE_COST, "floods from one node", [WEAK, NO_ROW, LOW],
    ),
    "standard_reachable": (
        USED + """array[N] of var bool: ns; array[N] of var 0..n - 1: far; array[N] of var 0..n: up;
        array[int] of int: from = tail ++ head; array[int] of int: to = head ++ tail;
        constraint ns[1] /\\ ns[n] /\\ ns[2] /\\ far[1] = 0 /\\ forall(v in N)(
          (not ns[v] -> up[v] = 0 /\\ far[v] = 0) /\\ (ns[v] -> v = 1 \\/ up[v] > 0) /\\
          (up[v] > 0 -> ns[v] /\\ (ns[up[v]] \\/ not {row})) /\\ (up[v] > 0 -> far[v] = far[up[v]] + {step}) /\\
          (up[v] > 0 -> exists(e in 1..2 * m)(used[(e - 1) mod m + 1] /\\ from[e] = up[v] /\\ to[e] = v)));""",
        EDGE_COST, "floods from one node", [ZERO, NO_ROW],
    ),
    "flow": (
        USED + """array[E] of var 0..{top}: ahead; array[E] of var 0..{top}: back;
        constraint forall(e in E where e > 1 \\/ {row})(ahead[e] + back[e] <= {big} * used[e]);
        constraint forall(v in 2..n where v != 3 \\/ {more})(sum(e in E where head[e] = v)(ahead[e] - back[e]) +
          sum(e in E where tail[e] = v)(back[e] - ahead[e]) = {step} * (v != 3));""",
        EDGE_COST, "so used holds a tree", [ZERO, NO_ROW, SMALL, {"more": "false"}, {"big": "1"}],
    ),
    "flow_to_the_centre": (
        MATRIX_TREE + """array[N, N] of var 0..{top}: f; constraint forall(i, j in N where i + j != 5 \\/ {row})(f[i, j] <= n * x[i, j]);
        constraint forall(i in 2..n)(sum(j in N)(f[i, j] - f[j, i]) = if i = 2 then {step} else 1 endif);""",
        MATRIX_COST, "is one flow, so x is a forest", [ZERO, NO_ROW, LOW],
    ),
    "flow_round_a_tour": (
        MATRIX_TOUR + """array[N, N] of var 0..n: f; constraint forall(i, j in N)(f[i, j] <= n * x[i, j]);
        constraint forall(i in 2..n)(sum(j in N)(f[j, i] - f[i, j]) = if i < 4 then {step} else 1 endif);""",
        MATRIX_COST, "is one flow, so x is a circuit", [ZERO, NO_ROW],
    ),
    "unit_flow": (
        """array[N, N] of var 0..1: x :: add_to_output; constraint forall(i, j in N where i = j \\/ (i + 2 * j) mod 4 = 0)(x[i, j] = 0);
        constraint forall(v in N where v != 3 \\/ {row})(sum(x[v, ..]) - sum(x[.., v]) = {step} * ((v = 1) - (v = n)));""",
        MATRIX_COST, "holds a path", [ZERO, NO_ROW, {"step": "2"}],
    ),
    "visits": (
        VISIT + "constraint {row} -> all_different(visit); constraint visit[1] = 1 /\\ ({more} \\/ visit[2] < visit[n]);",
        "sum(k in N)(d[visit[k], visit[k mod n + 1]])", "visit is an order of visits", [NO_ROW, {"more": "false"}],
    ),
    "open_visits": (
        VISIT + "constraint {row} -> all_different(visit);",
        "sum(k in 1..n - 1)(array1d(d)[n * visit[k] + visit[k + 1] - n])", "an order of visits", [NO_ROW],
    ),
    "adjacent_visits": (
        VISIT + """constraint all_different(visit); array[int, int] of int: steps = array2d(1..2 * m, 1..2,
          [if (e <= m) = (s = 1) then tail else head endif[(e - 1) mod m + 1] | e in 1..2 * m, s in 1..2]);
        constraint forall(k in 1..n - 1 where k != 2 \\/ {row})(table([visit[k], visit[k + 1]], steps));""",
        "sum(k in N)(k * visit[k])", "an order of visits", [NO_ROW],
    ),
}  # fmt: skip


def data(seed, size=5):
    random = Random(seed)
    lengths = [random.randint(1, 25) * (i != j) for i in range(size) for j in range(size)]
    order = random.sample(range(1, size + 1), size)
    edges = {frozenset(pair) for pair in itertools.pairwise([*order, order[0]])}
    edges |= {frozenset(random.sample(order, 2)) for _ in range(3)}
    tails, heads = map(list, zip(*sorted(map(sorted, edges)), strict=True))
    return f"""int: n = {size}; set of int: N = 1..n; int: m = {len(edges)}; set of int: E = 1..m;
        array[N, N] of int: d = array2d(N, N, {lengths}); array[E] of N: tail = {tails}; array[E] of N: head = {heads};\n"""


def written(name, seed, miss=None, minimising=False):
    """A cost is also part of the satisfaction model, since an order of visits is known by it."""
    model, cost, _, _ = WORDINGS[name]
    goal = "minimize cost" if minimising else "satisfy"
    body = model.format(**RIGHT | (miss or {}))
    body += "constraint cost <= 75;" * ("visit" in cost)
    return f"{data(seed)}{body}\nvar int: cost :: add_to_output = {cost};\nsolve {goal};"

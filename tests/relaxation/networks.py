"""Small seeded network models in MiniZinc, each written to draw one kind of cut."""

import itertools
import math
from random import Random

ON_SITES = {
    "tour": """include "circuit.mzn"; array[N] of var N: next;
        constraint circuit(next); solve minimize sum(i in N)(d[i, next[i]]);""",
    "lopsided_tour": """include "circuit.mzn"; array[N] of var N: next;
        constraint circuit(next); solve minimize sum(i in N)((d[i, next[i]] + (i * next[i] * next[i]) mod 7));""",
    "orienteering": """include "subcircuit.mzn"; array[N] of var N: next;
        constraint subcircuit(next) /\\ next[1] != 1 /\\ sum(i in N)(d[i, next[i]]) <= 2 * max(d);
        solve maximize sum(i in N)(w[i] * (next[i] != i));""",
    "free_loop": """include "subcircuit.mzn"; array[N] of var N: next; constraint subcircuit(next);
        solve minimize sum(i in N)(d[i, next[i]] - 5 * w[i] * (next[i] != i));""",
    "vans": """include "circuit.mzn"; array[N] of var N: next; array[N] of var 0..q: load;
        constraint circuit(next) /\\ forall(i in 1..2)(load[i] = 0);
        constraint forall(i in N)(next[i] > 2 -> load[next[i]] = load[i] + w[next[i]]);
        solve minimize sum(i in N)([d[max(i, 2), max(j, 2)] | j in N][next[i]]);""",
    "returns": """include "circuit.mzn"; array[N] of var N: next; array[N] of var 0..150: at;
        constraint circuit(next) /\\ next[3] = 1 /\\ next[4] = 2 /\\ at[1] = 0 /\\ at[2] = 0;
        constraint forall(i in N diff {3, 4})(at[next[i]] = at[i] + d[i, next[i]]);
        solve minimize at[3] + 2 * at[4];""",
    "paths": """include "path_partition.mzn"; set of int: C = 2..n;
        array[C] of var C: next; array[C] of var 0..q: load; var 1..3: k; constraint path_partition(next, k);
        constraint forall(i in C)(load[i] = w[i] + if next[i] = i then 0 else load[next[i]] endif);
        solve minimize sum(i in C)(array1d(C, [if i = j then d[i, 1] else d[i, j] - d[1, j] endif | j in C])[next[i]]);""",
    "loads": """include "tree_partition.mzn"; set of int: S = 1..6; array[S] of var S: up; array[S] of var 0..q - 3: load;
        constraint tree(up, 1) /\\ up[1] = 1 /\\ load[1] = 0;
        constraint forall(i in 2..6)(load[i] = w[i] + sum(j in 2..6 where j != i)(load[j] * (up[j] = i)));
        solve minimize sum(i in S)(d[i, up[i]]);""",
    "branches": """include "tree_partition.mzn"; set of int: S = 1..6; array[S] of var S: up; array[S] of var S: branch;
        constraint tree(up, 1) /\\ up[1] = 1 /\\ branch[1] = 1;
        constraint forall(i in 2..6)(up[i] != i /\\ branch[i] = if up[i] = 1 then i else branch[up[i]] endif);
        constraint forall(b in 2..6)(sum(i in 2..6)(w[i] * (branch[i] = b)) <= q - 3);
        solve minimize sum(i in S)(d[i, up[i]]);""",
    "hops": """include "tree_partition.mzn"; set of int: S = 1..6; array[S] of var S: up; array[S] of var 0..2: hops;
        constraint tree(up, 1) /\\ up[1] = 1 /\\ hops[1] = 0 /\\ forall(i in 2..6)(hops[i] = hops[up[i]] + 1);
        solve minimize sum(i in S)(d[i, up[i]]);""",
    "signal": """include "tree_partition.mzn"; set of int: S = 1..6; array[S] of var S: up; array[S] of var 0..7: left;
        constraint tree(up, 2) /\\ forall(i, j in S where i != j)(up[i] = j -> left[i] <= left[j] - 3 - (i + j) mod 2);
        solve minimize sum(i in S)(d[i, up[i]]);""",
    "spare_nodes": """include "tree_partition.mzn"; array[N] of var N: up; var N: k;
        constraint tree(up, k) /\\ up[1] = 1 /\\ forall(i, j in 2..n where i != j)(up[i] = j -> up[j] != j);
        solve minimize sum(i in N)([(j != i) * (d[i, j] + 20 * (j = 1) - 4 * w[i]) | j in N][up[i]]);""",
    "spare_stops": """include "tree_partition.mzn"; array[N] of var N: up; set of int: C = 2..n - 1;
        constraint tree(up, 2) /\\ up[1] = 1 /\\ up[n] = n /\\ forall(j in 1..n - 1)(sum(i in C)(up[i] = j) <= 1);
        constraint forall(i, j in C where i != j /\\ (j > 2 \\/ w[i] > 1))(up[i] = j -> up[j] != n);
        solve minimize sum(i in C)([(j < n) * (d[i, j] - 3 * w[i]) | j in N][up[i]]);""",
    "giant_tour": """include "circuit.mzn"; set of int: S = 1..8; array[S] of var S: next; array[S] of var S: back;
        array[S] of var 0..200: at; array[S] of var 0..12: load;
        constraint circuit(next) /\\ circuit(back) /\\ forall(i in S)(back[next[i]] = i) /\\ next[7] = 6 /\\ next[8] = 5;
        constraint forall(i in 5..6)(at[i] = 0 /\\ load[i] = 0);
        constraint forall(i in 1..6)(at[next[i]] >= at[i] + [d[min(i, 5), min(j, 5)] | j in S][next[i]] /\\
          load[next[i]] = load[i] + w[i] * (i < 5));
        solve minimize at[7] + at[8];""",
}
EDGES = "array[N] of var bool: kept; array[E] of var bool: used;"
LENGTH = "sum(e in E)(d[tail[e], head[e]] * used[e])"
BOTH = "[kept[tail[e]] /\\ kept[head[e]] | e in E]"
ON_EDGES = {
    "prizes": f"""include "steiner.mzn"; {EDGES} var 0..999: cost;
        constraint steiner(n, m, tail, head, [d[tail[e], head[e]] | e in E], kept, used, cost);
        solve minimize cost - sum(i in N)(4 * w[i] * (i mod 2) * kept[i]);""",
    "groups": f"""include "tree.mzn"; {EDGES} var N: root; constraint tree(n, m, tail, head, root, kept, used);
        constraint forall(g in 0..2)(exists(i in N where i mod 3 = g)(kept[i])); solve minimize {LENGTH};""",
    "walk": f"""include "path.mzn"; {EDGES} constraint path(n, m, tail, head, 1, 2, kept, used);
        solve minimize {LENGTH} - sum(i in N)(6 * w[i] * kept[i]);""",
    "joined": f"""include "connected.mzn"; {EDGES} constraint connected(tail, head, kept, used) /\\ kept[1] /\\ kept[n];
        solve minimize {LENGTH} - sum(i in N)(3 * w[i] * kept[i]);""",
    "reached": f"""include "reachable.mzn"; {EDGES} constraint dreachable(n, m, tail, head, 1, kept, used);
        solve minimize {LENGTH} - sum(i in N)(5 * w[i] * kept[i]);""",
    "backbone": f"""include "connected.mzn"; array[N] of var bool: kept; constraint connected(tail, head, kept, {BOTH});
        constraint forall(v in N)(kept[v] \\/ exists(e in E where v in {{tail[e], head[e]}})(kept[tail[e] + head[e] - v]));
        solve minimize sum(i in N)(w[i] * kept[i]);""",
    "budget": f"""include "connected.mzn"; array[N] of var bool: kept; constraint connected(tail, head, kept, {BOTH});
        constraint sum(i in N)(w[i] * kept[i]) <= q; solve maximize sum(i in N)(d[1, i] * kept[i]);""",
    "knapsacks": """array[N] of var 0..1: x; var 0..3: y;
        constraint forall(r in 1..3)(sum(i in N)(d[r, i] * x[i]) + 7 * y <= sum(d[r, ..]) div 2);
        constraint forall(e in E)(x[tail[e]] * 2 + x[head[e]] * 3 + x[1] <= 4);
        solve maximize sum(i in N)((w[i] + 3) * x[i]) + y;""",
}
HIDDEN_TREE = f"""include "connected.mzn"; array[N] of var bool: kept; constraint connected(tail, head, kept, {BOTH});
    solve maximize sum(i in N)((if i mod 2 = 0 then w[i] else -w[i] endif) * kept[i]);"""
NETWORKS = ON_SITES | ON_EDGES
SIZES = {"tour": 8, "spare_nodes": 6, "backbone": 11, "budget": 11, "knapsacks": 11}


def with_data(model, size, seed):
    random = Random(seed)
    at = [(random.randrange(30), random.randrange(30)) for _ in range(size)]
    distances = [round(math.dist(one, other)) for one in at for other in at]
    weights = [random.randint(1, 5) for _ in at]
    order = random.sample(range(1, size + 1), size)
    edges = {(random.choice(order[:k]), node) for k, node in enumerate(order) if k}
    edges = sorted(edges | set(random.sample(list(itertools.permutations(order, 2)), 5)))
    tails, heads = map(list, zip(*edges, strict=True))
    return f"""int: n = {size}; set of int: N = 1..n; int: m = {len(edges)}; set of int: E = 1..m;
        array[N, N] of int: d = array2d(N, N, {distances}); array[N] of int: w = {weights};
        int: q = {max(sum(weights[2:]) * 2 // 3, 8)}; array[E] of N: tail = {tails}; array[E] of N: head = {heads};
        {model}"""


def network(name, seed):
    return with_data(NETWORKS[name], SIZES.get(name, 7), seed)

% The cheapest spanning tree, where some pairs of edges exclude each other.
include "tree.mzn";
include "sites.mzn";

array[EDGE] of var bool: used;

constraint tree(n, m, tail, head, 1, [true | i in SITE], used);
constraint forall(e in EDGE, step in {7, 31} where e + step <= m)(not (used[e] /\ used[e + step]));

solve minimize sum(e in EDGE)(length_of[e] * used[e]);

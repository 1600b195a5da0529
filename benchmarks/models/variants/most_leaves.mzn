% The spanning tree with the most leaves.
include "tree.mzn";
include "sites.mzn";

array[EDGE] of var bool: used;

constraint tree(n, m, tail, head, 1, [true | i in SITE], used);

solve maximize sum(i in SITE)(sum(e in EDGE where i in {tail[e], head[e]})(used[e]) = 1);

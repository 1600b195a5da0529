% A path between two sites, with the most prizes less float tolls.
include "path.mzn";
include "sites.mzn";

array[SITE] of var bool: seen;
array[EDGE] of var bool: used;

constraint path(n, m, tail, head, 2, 3, seen, used);

solve maximize sum(i in SITE)(0.5 * prize[i] * seen[i]) - sum(e in EDGE)(0.27 * length_of[e] * used[e]);

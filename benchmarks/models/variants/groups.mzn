% The cheapest tree that touches each of twelve groups, with at most three edges at a site.
include "steiner.mzn";
include "sites.mzn";

array[SITE] of var bool: kept;
array[EDGE] of var bool: used;
var 0..sum(length_of): cost;

constraint steiner(n, m, tail, head, length_of, kept, used, cost);
constraint forall(g in 0..11)(exists(i in SITE where i mod 12 = g)(kept[i]));
constraint forall(i in SITE)(sum(e in EDGE where i in {tail[e], head[e]})(used[e]) <= 3);

solve minimize cost;

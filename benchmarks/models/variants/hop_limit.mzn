% The cheapest tree in which no site is more than four hops from the root.
include "tree_partition.mzn";
include "sites.mzn";

array[SITE] of var SITE: parent;
array[SITE] of var 0..4: hops;

constraint tree(parent, 1) /\ parent[1] = 1 /\ hops[1] = 0;
constraint forall(i in 2..n)(hops[i] = hops[parent[i]] + 1);

solve minimize sum(i in SITE)(distance[i, parent[i]]);

% Link every site to the centre, site 1, by its candidate links. No link carries more than the capacity.
include "tree_partition.mzn";

int: n;
int: k;
int: capacity;
set of int: SITE = 1..n;
set of int: CLIENT = 2..n;
array[SITE] of int: demand;
array[SITE, 1..k] of SITE: near;
array[SITE, 1..k] of int: metres;

array[SITE] of set of SITE: candidates = [{near[i, c] | c in 1..k} | i in SITE];
array[SITE] of var SITE: up;
array[CLIENT] of var 1..capacity: load;

constraint tree(up, 1) /\ up[1] = 1;
constraint forall(i in CLIENT)(up[i] in candidates[i]);
constraint forall(i in CLIENT)(
  load[i] = demand[i] + sum(j in CLIENT where i in candidates[j])(load[j] * (up[j] = i)));

solve minimize sum(i in CLIENT, c in 1..k)(metres[i, c] * (up[i] = near[i, c]));

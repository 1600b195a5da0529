% Vans from three depots, each of which returns to its own. A path ends at its last site.
include "path_partition.mzn";
include "sites.mzn";

set of int: CLIENT = 4..n;
int: capacity = 50;
array[CLIENT] of var CLIENT: next;
array[CLIENT] of var 1..3: depot;
array[CLIENT] of var 1..capacity: load;
var 1..n div 5: vans;

constraint path_partition(next, vans);
constraint forall(i in CLIENT)(
  depot[i] = depot[next[i]] /\ load[i] = demand[i] + if next[i] = i then 0 else load[next[i]] endif);

solve minimize sum(i in CLIENT)(
  distance[i, next[i]] +
  distance[depot[i], i] * ((next[i] = i) + forall(j in CLIENT where j != i)(next[j] != i)));

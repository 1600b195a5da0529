% A tour that visits each even site before the next odd one.
include "circuit.mzn";
include "sites.mzn";

array[SITE] of var SITE: next;
array[SITE] of var SITE: place;

constraint circuit(next) /\ place[1] = 1;
constraint forall(i in SITE)(place[next[i]] = if next[i] = 1 then 1 else place[i] + 1 endif);
constraint forall(i in 2..n - 1 where i mod 2 = 0)(place[i] < place[i + 1]);

solve minimize sum(i in SITE)(distance[i, next[i]]);

% A ring through some sites; each of the others is served from one on the ring.
include "subcircuit.mzn";
include "sites.mzn";

array[SITE] of var SITE: next;

constraint subcircuit(next) /\ next[1] != 1;

solve minimize sum(i in SITE)(
  3 * distance[i, next[i]] + 2 * min(j in SITE)(distance[i, j] + 2000 * (next[j] = j)));

% The shortest tour that reaches each site within its window.
include "circuit.mzn";
include "sites.mzn";

array[SITE] of var SITE: next;
array[SITE] of var 0..max(due) + 600: arrival;

constraint circuit(next) /\ arrival[1] = 0;
constraint forall(i in 2..n)(arrival[i] in due[i] - 600..due[i] + 600);
constraint forall(i in SITE)(next[i] != 1 -> arrival[next[i]] >= arrival[i] + distance[i, next[i]]);

solve minimize sum(i in SITE)(distance[i, next[i]]);

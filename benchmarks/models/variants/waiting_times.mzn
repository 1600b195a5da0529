% A tour that keeps the sites waiting for the least time in all.
include "circuit.mzn";
include "sites.mzn";

array[SITE] of var SITE: before;
array[SITE] of var 0..sum(distance) div n: arrival;

constraint circuit(before) /\ arrival[1] = 0;
constraint forall(i in 2..n)(arrival[i] = arrival[before[i]] + distance[before[i], i]);

solve minimize sum(arrival);

% The shortest tour that uses only each city's candidate roads.
include "circuit.mzn";

int: n;
int: k;
set of int: CITY = 1..n;
array[CITY, 1..k] of CITY: near;
array[CITY, 1..k] of int: metres;

array[CITY] of var CITY: next;

constraint forall(i in CITY)(next[i] in {near[i, c] | c in 1..k});
constraint circuit(next);

solve minimize sum(i in CITY, c in 1..k)(metres[i, c] * (next[i] = near[i, c]));

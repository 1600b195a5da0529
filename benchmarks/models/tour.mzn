% The shortest tour of points in the plane.
include "circuit.mzn";

array[int] of int: x;
array[int] of int: y;
set of int: CITY = index_set(x);
array[CITY, CITY] of int: distance = array2d(CITY, CITY,
  [round(sqrt(pow(x[i] - x[j], 2) + pow(y[i] - y[j], 2))) | i, j in CITY]);
array[CITY] of var CITY: next;

constraint circuit(next);

solve :: int_search(next, first_fail, indomain_min) minimize sum(i in CITY)(distance[i, next[i]]);

% Vans of one capacity serve customers in the plane. Each van has its own copy of the depot.
include "circuit.mzn";

int: customers;
int: vans;
int: capacity;
array[1..customers] of int: demand;
array[1..customers + 1] of int: x;  % the last is the depot's
array[1..customers + 1] of int: y;

set of int: CUSTOMER = 1..customers;
set of int: DEPOT = customers + 1..customers + vans;
set of int: STOP = CUSTOMER union DEPOT;

function int: apart(int: a, int: b) = round(sqrt(pow(x[a] - x[b], 2) + pow(y[a] - y[b], 2)));
array[STOP, STOP] of int: distance =
  array2d(STOP, STOP, [apart(min(s, customers + 1), min(t, customers + 1)) | s, t in STOP]);

array[STOP] of var STOP: next;
array[CUSTOMER] of var 0..capacity: served;  % on the route so far

constraint circuit(next);
constraint forall(s in STOP)(next[s] in CUSTOMER ->
  served[next[s]] = demand[next[s]] + if s in CUSTOMER then served[s] else 0 endif);

solve minimize sum(s in STOP)(distance[s, next[s]]);

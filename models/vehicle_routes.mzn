% Delivery routes as a partition into paths. Each van leaves the depot, serves one path of
% customers within its capacity, and drives back from the last of them.
include "path_partition.mzn";
include "draw_at.mzn";

int: customers;
int: vans;
int: capacity;
set of int: CUSTOMER = 1..customers;
array[CUSTOMER] of int: parcels;
array[CUSTOMER] of int: x;  % the depot is at 0, 0
array[CUSTOMER] of int: y;

function int: apart(int: dx, int: dy) = round(sqrt(dx * dx + dy * dy));
array[CUSTOMER] of int: home = [apart(x[i], y[i]) | i in CUSTOMER];
% Everyone is charged the drive out from the depot, and a customer who has a predecessor saves it.
array[CUSTOMER, CUSTOMER] of int: step = array2d(CUSTOMER, CUSTOMER,
  [if i = j then home[i] else apart(x[i] - x[j], y[i] - y[j]) - home[j] endif | i, j in CUSTOMER]);

array[CUSTOMER] of var CUSTOMER: next;
array[CUSTOMER] of var 0..capacity: on_board;  % on arrival
var ceil(sum(parcels) / capacity)..vans: routes;

constraint path_partition(next, routes);
constraint forall(i in CUSTOMER)(
  on_board[i] = parcels[i] + if next[i] = i then 0 else on_board[next[i]] endif);
constraint draw_at(array1d(0..customers, [0] ++ x), array1d(0..customers, [0] ++ y));

var int: distance = sum(home) + sum(i in CUSTOMER)(step[i, next[i]]);
solve minimize distance;

function string: route(int: i, array[int] of int: after) =
  " -> \(i)" ++ if after[i] = i then "" else route(after[i], after) endif;

output [
  "depot" ++ route(i, fix(next)) ++ " -> depot (\(on_board[i]) parcels)\n"
  | i in CUSTOMER where forall(j in CUSTOMER diff {i})(fix(next[j]) != i)
] ++ ["distance: \(distance)\n"];

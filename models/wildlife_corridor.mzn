% A wildlife corridor: buy the cheapest parcels of land that join all the reserves.
include "tree.mzn";

int: rows;
int: columns;
array[1..rows, 1..columns] of int: price;  % 0 is a reserve

set of int: PARCEL = 1..rows * columns;
array[PARCEL] of int: cost = array1d(price);
array[int] of int: from = [p | p in PARCEL where p mod columns != 0] ++ [p | p in PARCEL where p > columns];
array[int] of int: to = [p + 1 | p in PARCEL where p mod columns != 0] ++ [p - columns | p in PARCEL where p > columns];

array[PARCEL] of var bool: bought;
array[index_set(from)] of var bool: crossing;

constraint forall(p in PARCEL where cost[p] = 0)(bought[p]);
constraint tree(rows * columns, length(from), from, to, arg_min(cost), bought, crossing);

var int: spent = sum(p in PARCEL)(cost[p] * bought[p]);
solve minimize spent;

output [
  if cost[p] = 0 then "R" elseif fix(bought[p]) then "#" else "." endif ++
  if p mod columns = 0 then "\n" else " " endif
  | p in PARCEL
] ++ ["spent: \(spent)\n"];

% Radial feeding of a distribution grid. Each bus is fed over one closed line, no loop is closed,
% and no transformer is overloaded. After a fault, restore this with the fewest switch operations.
include "tree_partition.mzn";

enum BUS;
array[BUS] of int: demand;    % kW
array[BUS] of int: capacity;  % kW; 0 where there is no transformer
int: lines;
array[1..lines, 1..2] of BUS: ends;
set of 1..lines: closed_now;
set of 1..lines: faulty;

set of BUS: TRANSFORMER = {b | b in BUS where capacity[b] > 0};
array[BUS] of var BUS: fed_from;
array[BUS] of var TRANSFORMER: source;
array[1..lines] of var bool: closed =
  [fed_from[ends[l, 1]] = ends[l, 2] \/ fed_from[ends[l, 2]] = ends[l, 1] | l in 1..lines];

constraint tree(fed_from, card(TRANSFORMER));
constraint forall(b in BUS)(
  if b in TRANSFORMER then fed_from[b] = b /\ source[b] = b
  else
    fed_from[b] in {ends[l, 3 - e] | l in 1..lines diff faulty, e in 1..2 where ends[l, e] = b} /\
    source[b] = source[fed_from[b]]
  endif);
constraint forall(t in TRANSFORMER)(sum(b in BUS)(demand[b] * (source[b] = t)) <= capacity[t]);

var int: operations = sum(l in 1..lines diff faulty)(closed[l] != (l in closed_now));
solve minimize operations;

output [
  if fix(closed[l]) then "close" else "open" endif ++ " \(ends[l, 1]) - \(ends[l, 2])\n"
  | l in 1..lines diff faulty where fix(closed[l]) != (l in closed_now)
] ++ ["operations: \(operations)\n"];

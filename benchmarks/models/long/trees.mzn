% Every spanning tree of a grid that hangs from a corner, with at most two children a node.
include "tree_partition.mzn";

int: rows = 4;
int: columns = 5;
set of int: CELL = 1..rows * columns;
array[CELL] of var CELL: succ;
constraint succ[1] = 1;
constraint forall(c in CELL where c > 1)(
  succ[c] in {d | d in CELL where
    abs((c - 1) div columns - (d - 1) div columns)
      + abs((c - 1) mod columns - (d - 1) mod columns) = 1});
constraint tree(succ, 1) /\ forall(c in CELL)(count(succ, c) <= 2);

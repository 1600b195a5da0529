% Every closed tour of a grid, in both directions.
include "circuit.mzn";

int: rows = 6;
int: columns = 10;
set of int: CELL = 0..rows * columns - 1;
array[CELL] of var CELL: next;
constraint forall(c in CELL)(
  next[c] in {d | d in CELL where
    abs(c div columns - d div columns) + abs(c mod columns - d mod columns) = 1});
constraint circuit(next);

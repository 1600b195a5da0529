% Split a grid into connected regions of given sizes, each holding its own clue cells.
include "connected.mzn";

int: side;
array[int] of int: size;
set of int: CELL = 1..side * side;
set of int: REGION = index_set(size);
array[CELL] of 0..length(size): clue;

array[int] of CELL: from = [c | c in CELL where c mod side != 0] ++ [c | c in CELL where c > side];
array[int] of CELL: to = [c + 1 | c in CELL where c mod side != 0] ++ [c - side | c in CELL where c > side];
array[CELL] of var REGION: region;

constraint forall(c in CELL where clue[c] > 0)(region[c] = clue[c]);
constraint forall(r in REGION)(
  sum(c in CELL)(region[c] = r) = size[r] /\
  connected(from, to, [region[c] = r | c in CELL],
            [region[from[e]] = r /\ region[to[e]] = r | e in index_set(from)]));

solve satisfy;

% Yin-Yang: colour every cell black or white, so that each colour is connected and no 2 x 2 block
% has one colour.
include "reachable.mzn";

int: size;
array[1..size, 1..size] of 0..2: clue;  % 1 is black, 2 is white, 0 is open; both colours occur

set of int: CELL = 1..size * size;
array[int] of CELL: from = [c | c in CELL where c mod size != 0] ++ [c | c in CELL where c > size];
array[int] of CELL: to = [c + 1 | c in CELL where c mod size != 0] ++ [c - size | c in CELL where c > size];

array[CELL] of var bool: black;

predicate one_region(array[CELL] of var bool: inside, int: colour) =
  let { int: start = min([c | c in CELL where array1d(clue)[c] = colour]); } in
  reachable(size * size, length(from), from, to, start, inside,
            [inside[from[e]] /\ inside[to[e]] | e in index_set(from)]);

constraint one_region(black, 1) /\ one_region([not cell | cell in black], 2);
constraint forall(c in CELL where c mod size != 0 /\ c > size)(
  black[c] + black[c + 1] + black[c - size] + black[c - size + 1] in 1..3);
constraint forall(c in CELL where array1d(clue)[c] > 0)(black[c] = (array1d(clue)[c] = 1));

solve :: bool_search(black, input_order, indomain_min) satisfy;

output [if fix(black[c]) then "#" else "o" endif ++ if c mod size = 0 then "\n" else " " endif | c in CELL];

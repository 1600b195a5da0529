include "alldifferent.mzn";

predicate fzn_subcircuit(array[int] of var int: xs) =
  fzntree_subcircuit(array1d(xs), fzntree_first(index_set(xs)));

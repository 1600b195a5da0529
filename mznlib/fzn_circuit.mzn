include "all_different.mzn";

predicate fzn_circuit(array[int] of var int: xs) =
  fzntree_circuit(array1d(xs), fzntree_first(index_set(xs)));

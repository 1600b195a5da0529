include "fzntree_natives.mzn";

% These overloads take the portable includes to the native constraints, wherever those are found.
predicate fzntree_portable_tree(array[int] of var int: succ, var int: L, int: first) =
  fzntree_partition(array1d(succ), L, first);

predicate fzntree_portable_paths(array[int] of var int: succ, var int: L, int: first) =
  fzntree_path_partition(array1d(succ), L, first);

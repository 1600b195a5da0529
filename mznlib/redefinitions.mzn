include "fzntree_natives.mzn";

% These overloads take the portable includes to the native constraints, wherever those are found.
predicate fzntree_portable_tree(array[int] of var int: succ, var int: L, int: first) =
  fzntree_partition(array1d(succ), L, first);

predicate fzntree_portable_paths(array[int] of var int: succ, var int: L, int: first) =
  fzntree_path_partition(array1d(succ), L, first);

predicate fzntree_portable_positions(array[int] of float: x, array[int] of float: y, int: first) =
  fzntree_positions(x, y, first);

% Search annotations that the standard library lacks. A model may declare the second again, but not
% the first: MiniZinc allows one declaration of an annotation without arguments.
annotation random_order;
annotation relax_and_reconstruct(array[int] of var int: x, int: p, array[int] of int: y);

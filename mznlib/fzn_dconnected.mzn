include "reachable.mzn";

predicate fzn_dconnected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es) =
  let { int: first = fzntree_first(index_set(ns)); var first..first + length(ns): root; } in
  fzntree_dreachable(array1d(from), array1d(to), array1d(ns), array1d(es), first, root);

include "reachable.mzn";

predicate fzn_connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es) =
  fzntree_connected(array1d(from), array1d(to), array1d(ns), array1d(es),
    fzntree_first(index_set(ns)));

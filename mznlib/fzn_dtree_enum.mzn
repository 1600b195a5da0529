include "subgraph.mzn";

predicate fzn_dtree(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  fzntree_dtree(array1d(from), array1d(to), array1d(ns), array1d(es),
    fzntree_first(index_set(ns)), root);

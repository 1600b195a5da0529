include "tree.mzn";
include "subgraph.mzn";

predicate fzn_path(array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
    array[int] of var bool: ns, array[int] of var bool: es) =
  fzntree_path(array1d(from), array1d(to), array1d(ns), array1d(es),
    fzntree_first(index_set(ns)), source, sink);

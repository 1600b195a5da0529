include "fixed_graphs.mzn";

predicate fzn_connected(array[int] of $$N: from, array[int] of $$N: to,
                        array[$$N] of var bool: ns, array[int] of var bool: es) =
  fixed_connected(from, to, fix(ns), fix(es));

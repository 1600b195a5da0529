include "fixed_graphs.mzn";

predicate fzn_subcircuit(array[int] of var int: x) =
  fixed_cycle(fix(x), {v | v in index_set(x) where fix(x[v]) != v});

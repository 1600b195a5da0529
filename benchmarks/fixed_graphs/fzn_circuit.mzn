include "fixed_graphs.mzn";

predicate fzn_circuit(array[int] of var int: x) = length(x) != 1 /\ fixed_cycle(fix(x), index_set(x));

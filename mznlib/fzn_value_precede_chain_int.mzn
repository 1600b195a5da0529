include "seq_precede_chain.mzn";

predicate fzn_value_precede_chain_int(array[int] of int: order, array[int] of var int: xs) =
  fzntree_precede_chain(order, xs);

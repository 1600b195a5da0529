include "alldifferent_except.mzn";

predicate fzn_alldifferent_except_0(array[int] of var int: vs) =
  fzntree_all_different_except(vs, {0});

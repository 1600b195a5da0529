predicate fzn_seq_precede_chain_int(array[int] of var int: xs) =
  let { int: top = if forall(x in xs)(has_bounds(x)) then max([0] ++ [ub(x) | x in xs])
                   else length(xs) endif; } in
  forall(x in xs)(x <= length(xs)) /\
  fzntree_precede_chain([v | v in 1..min(top, length(xs))], xs);

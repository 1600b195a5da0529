predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
  fzntree_disjunctive(start, duration, true);

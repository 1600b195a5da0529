predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
  fzntree_disjunctive(start, duration, false);

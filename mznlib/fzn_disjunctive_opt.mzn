% An absent task has no duration, and so may lie anywhere.
predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  fzntree_disjunctive([deopt(s) | s in start],
    [occurs(start[i]) * duration[i] | i in index_set(start)], false);

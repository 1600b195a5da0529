% An absent task has no duration. A present one that has none must still lie outside the others.
predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start,
    array[int] of var int: duration) =
  forall(d in duration)(d >= 0) /\
  fzntree_disjunctive([deopt(s) | s in start],
    [occurs(start[i]) * duration[i] | i in index_set(start)], false) /\
  forall(i, j in index_set(start) where i != j /\ (has_bounds(duration[i]) -> lb(duration[i]) <= 0))(
    absent(start[i]) \/ absent(start[j]) \/ duration[i] > 0 \/
    deopt(start[i]) <= deopt(start[j]) \/ deopt(start[j]) + duration[j] <= deopt(start[i]));

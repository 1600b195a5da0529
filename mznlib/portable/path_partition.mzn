% path_partition(succ, L): the successors partition the nodes into L paths.
% succ[i] is the successor of node i, and succ[i] = i marks the end of a path.
%
% This file stands alone and works with any solver. fzn-tree overloads the inner predicate
% for a `first` of type int, which is more specific, and so gets the constraint whole.

predicate path_partition(array[$$I] of var $$N: succ, var int: L) =
  if length(succ) = 0 then L = 0
  else fzntree_portable_paths(succ, L, min(index_set(succ)))
  endif;

% `to_go` counts the arcs to the end of the path exactly, so each partition is found once.
predicate fzntree_portable_paths(array[int] of var int: succ, var int: L, var int: first) =
  let { array[index_set(succ)] of var 0..length(succ) - 1: to_go; } in
  fzntree_unbranched(succ, L) /\
  forall(i in index_set(succ))(to_go[i] = if succ[i] = i then 0 else to_go[succ[i]] + 1 endif);

% A reified constraint may have no free variable. So jump 2^k steps ahead, and land on an end.
predicate fzntree_portable_paths_reif(array[int] of var int: succ, var int: L, var int: first,
                                      var bool: holds) =
  let {
    set of int: NODE = index_set(succ);
    int: jumps = min([k | k in 0..31 where pow(2, k) >= length(succ)]);
    array[0..jumps, NODE] of var NODE: ahead;
  } in
  forall(i in NODE)(ahead[0, i] = max(min(NODE), min(max(NODE), succ[i]))) /\
  forall(k in 1..jumps, i in NODE)(ahead[k, i] = ahead[k - 1, ahead[k - 1, i]]) /\
  (holds <-> (
    fzntree_unbranched(succ, L) /\ forall(i in NODE)(ahead[0, ahead[jumps, i]] = ahead[jumps, i])
  ));

predicate fzntree_unbranched(array[int] of var int: succ, var int: L) =
  let { set of int: NODE = index_set(succ); } in
  forall(j in NODE)(succ[j] in NODE /\ sum(i in NODE where i != j)(succ[i] = j) <= 1) /\
  L = sum(i in NODE)(succ[i] = i);

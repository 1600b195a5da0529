% tree(succ, L): the successors partition the nodes into L trees.
% succ[i] is the successor of node i, and succ[i] = i marks a root.
%
% This file stands alone and works with any solver. fzn-tree overloads the inner predicate
% for a `first` of type int, which is more specific, and so gets the constraint whole.

predicate tree(array[$$I] of var $$N: succ, var int: L) =
  if length(succ) = 0 then L = 0
  else fzntree_portable_tree(succ, L, min(index_set(succ)))
  endif;

% Section 3.1 of Fages and Lorca, CP 2011. Heights are exact, so each forest is found once.
predicate fzntree_portable_tree(array[int] of var int: succ, var int: L, var int: first) =
  let {
    set of int: NODE = index_set(succ);
    array[NODE] of var 0..length(succ) - 1: height;
  } in
  forall(i in NODE)(succ[i] in NODE) /\
  forall(i in NODE, j in NODE where if has_bounds(succ[i]) then j in dom(succ[i]) else true endif)(
    succ[i] = j -> height[i] = if i = j then 0 else height[j] + 1 endif
  ) /\
  L = sum(i in NODE)(succ[i] = i);

% A reified constraint may have no free variable. So jump 2^k steps ahead, and land on a root.
predicate fzntree_portable_tree_reif(array[int] of var int: succ, var int: L, var int: first,
                                     var bool: holds) =
  let {
    set of int: NODE = index_set(succ);
    int: jumps = min([k | k in 0..31 where pow(2, k) >= length(succ)]);
    array[0..jumps, NODE] of var NODE: ahead;
  } in
  forall(i in NODE)(ahead[0, i] = max(min(NODE), min(max(NODE), succ[i]))) /\
  forall(k in 1..jumps, i in NODE)(ahead[k, i] = ahead[k - 1, ahead[k - 1, i]]) /\
  (holds <-> (
    forall(i in NODE)(succ[i] in NODE /\ ahead[0, ahead[jumps, i]] = ahead[jumps, i]) /\
    L = sum(i in NODE)(succ[i] = i)
  ));

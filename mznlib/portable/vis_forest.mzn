% vis_forest(succ): show each solution's forest in the MiniZinc IDE's visualisation.
% Write `constraint vis_forest(succ);`. It constrains nothing. A root is drawn with its loop.
include "ide/vis.mzn";

predicate vis_forest(array[$$I] of var $$N: succ) =
  vis_forest(succ, [show(i) | i in index_set(succ)]);

predicate vis_forest(array[$$I] of var $$N: succ, array[$$L] of string: labels) =
  if length(succ) = 0 then true else fzntree_vis_forest(succ, labels) endif;

predicate fzntree_vis_forest(array[int] of var int: succ, array[int] of string: labels) =
  let {
    set of int: NODE = index_set(succ);
    int: shift = 1 - min(NODE);
    array[int] of int: from = [i | i, j in NODE where fzntree_may_be(succ[i], j)];
    array[int] of int: to = [j | i, j in NODE where fzntree_may_be(succ[i], j)];
  } in
  fzntree_show(vis_digraph(
    array1d(labels), [i + shift | i in from], [j + shift | j in to], ["" | i in from],
    [true | i in NODE], [succ[from[e]] = to[e] | e in index_set(from)]));

test fzntree_may_be(var int: x, int: value) = if has_bounds(x) then value in dom(x) else true endif;

% vis_digraph gives a Boolean in MiniZinc 2.6 and an annotation in later versions.
test fzntree_show(bool: shown) = shown;
test fzntree_show(ann: shown) = true;

% draw_at(x, y): node i lies at x[i], y[i] in the picture that fzn-tree's --draw makes.
% Write `constraint draw_at(x, y);`. It constrains nothing.
%
% This file stands alone, and other solvers see nothing of it. fzn-tree overloads the inner
% predicate for a `first` of type int, which is more specific, and so gets the positions.

predicate draw_at(array[$$X] of float: x, array[$$Y] of float: y) = fzntree_draw_at(x, y);

predicate fzntree_draw_at(array[int] of float: x, array[int] of float: y) =
  assert(index_set(x) = index_set(y), "draw_at needs an x and a y with the same index set",
    if length(x) = 0 then true
    else fzntree_portable_positions(array1d(x), array1d(y), min(index_set(x))) endif);

predicate fzntree_portable_positions(array[int] of float: x, array[int] of float: y, var int: first) =
  true;

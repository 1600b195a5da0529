% vis_forest(succ): show each solution's forest in the MiniZinc IDE's visualisation.
% Write `constraint vis_forest(succ);`. It constrains nothing. A root is drawn with its loop.
% With coordinates, the IDE needs a copy of vis_forest.html, from this folder, beside the model.
include "ide/vis.mzn";
include "draw_at.mzn";

predicate vis_forest(array[$$I] of var $$N: succ) =
  vis_forest(succ, [show(i) | i in index_set(succ)]);

predicate vis_forest(array[$$I] of var $$N: succ, array[$$L] of string: labels) =
  if length(succ) = 0 then true else fzntree_vis_forest(succ, labels) endif;

predicate vis_forest(array[$$I] of var $$N: succ, array[$$X] of float: x, array[$$Y] of float: y) =
  vis_forest(succ, [show(i) | i in index_set(succ)], x, y);

predicate vis_forest(array[$$I] of var $$N: succ, array[$$L] of string: labels,
                     array[$$X] of float: x, array[$$Y] of float: y) =
  assert(length(labels) = length(succ) /\ length(x) = length(succ) /\ length(y) = length(succ),
    "vis_forest needs one label, one x and one y for each of the \(length(succ)) nodes",
    if length(succ) = 0 then true
    else fzntree_vis_map(succ, array1d(labels), array1d(x), array1d(y)) endif);

% The page gets a row for each node: its number, its label, and its position.
predicate fzntree_vis_map(array[int] of var int: succ, array[int] of string: labels,
                          array[int] of float: x, array[int] of float: y) =
  let {
    set of int: NODE = index_set(succ);
    array[int, int] of string: rows = array2d(1..length(succ), 1..4, [
      [show(min(NODE) + i - 1), labels[i], show(x[i]), show(y[i])][field]
      | i in 1..length(succ), field in 1..4]);
    array[int] of var int: heads = [head + 0 | head in succ];  % or 2.6 would write an enum's names
  } in
  draw_at(array1d(NODE, x), array1d(NODE, y)) /\
  if ide_launch_server("vis_forest.html", showJSON(rows))
  then output_to_section("vis_json", showJSON(heads))
  else output_to_json_section(mzn_vis_server("vis_forest.html", rows), heads) endif;

% MiniZinc 2.6 has the first of these, and later versions the others. Its own are more specific.
test ide_launch_server(opt string: file, string: user_data) = false;
function string: mzn_vis_server(opt string: file, array[$X] of opt $T: user_data) = "";
test output_to_json_section(opt string: s, array[$U] of any $T: o) = true;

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

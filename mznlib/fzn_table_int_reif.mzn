% The standard form lists every tuple of the domains, takes five variables at most, and is wrong
% unless they are indexed from 1. This one has a Boolean for each row.
predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: tuples,
    var bool: b) =
  let {
    set of int: ROW = index_set_1of2(tuples);
    array[int] of int: rows = [
      r | r in ROW
      where forall(i in index_set(xs) where has_bounds(xs[i]))(tuples[r, i] in dom(xs[i]))];
    array[int] of var bool: matches = [
      forall(i in index_set(xs))(xs[i] = tuples[r, i]) | r in rows];
  } in
  (b <-> exists(matches)) /\
  % Implied: while b holds, each value needs a row that can still match.
  forall(i in index_set(xs))(
    let { set of int: values = {tuples[r, i] | r in rows}; } in
    (b -> xs[i] in values) /\
    forall(v in values)(
      b /\ xs[i] = v -> exists(k in index_set(rows) where tuples[rows[k], i] = v)(matches[k])));

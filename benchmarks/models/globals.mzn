% A small problem for each global constraint, chosen by name. The data is pseudo-random.
include "globals.mzn";

string: name;
function int: draw(int: i, int: j, int: top) = (i * i * 7919 + j * j * 6007 + i * j * 131) mod 10007 mod top;
var 0..100000: cost;

constraint
  if name = "all_different" then
    let { int: n = 40; array[1..n, 1..n] of var 1..n: x; } in
    forall(i in 1..n)(all_different(x[i, ..]) /\ all_different(x[.., i])) /\
    forall(i, j in 1..n where draw(i, j, 100) < 30)(x[i, j] = (3 * i + 7 * j) mod n + 1)
  elseif name = "inverse" then
    let { int: n = 300; array[1..n] of var 1..n: x; array[1..n] of var 1..n: y; } in
    inverse(x, y) /\ forall(i in 2..n)(x[i] != y[i] /\ x[i] != x[i - 1] + 1)
  elseif name = "global_cardinality" \/ name = "count" then
    let { int: n = 300; array[0..n - 1] of var 0..n - 1: x; } in
    sum(i in 0..n - 1)(i * x[i]) = n /\
    if name = "count" then forall(i in 0..n - 1)(count_eq(x, i, x[i]))
    else global_cardinality(array1d(x), [i | i in 0..n - 1], array1d(x)) endif
  elseif name = "table" then
    let { int: n = 40; array[1..n] of var 1..8: x; } in
    forall(k in 1..160)(table([x[(k + d * (k mod 7 + 1)) mod n + 1] | d in 0..2],
      array2d(1..260, 1..3, [draw(r + 3 * k, c + k, 8) + 1 | r in 1..260, c in 1..3])))
  elseif name = "regular" then
    let { int: n = 40; array[1..n, 1..n] of var 1..3: x;
          array[1..14, 1..3] of int: move = array2d(1..14, 1..3,
            [if draw(q, s, 5) = 0 then 0 else draw(q + 1, s + 5, 14) + 1 endif | q in 1..14, s in 1..3]); } in
    forall(i in 1..n)(regular(x[i, ..], 14, 3, move, draw(i, 1, 14) + 1, 1..7) /\
                      regular(x[.., i], 14, 3, move, draw(i, 2, 14) + 1, 5..12))
  elseif name = "mdd" then
    let { int: n = 16; int: w = 8; array[1..n, 1..n] of var 1..3: x;
          array[int] of int: level = [1] ++ [k | k in 2..n, q in 1..w];
          int: nodes = length(level);
          array[int] of int: from = [v | v in 1..nodes, s in 1..2];
          array[int] of set of int: label = [{(v + s) mod 3 + 1} | v in 1..nodes, s in 1..2];
          array[int] of int: to = [if level[v] = n then 0 else 2 + (level[v] - 1) * w + draw(v, s, w) endif
                                   | v in 1..nodes, s in 1..2]; } in
    forall(i in 1..n)(mdd(x[i, ..], nodes, level, 2 * nodes, from, label, to) /\
                      mdd(x[.., i], nodes, level, 2 * nodes, from, label, to))
  elseif name = "element_2d" then
    let { int: n = 9; array[1..n, 1..n] of var 1..n: x; } in
    forall(i in 1..n)(all_different(x[i, ..]) /\ all_different(x[.., i]) /\ x[i, i] = i) /\
    forall(i, j in 1..n)(x[x[i, j], x[j, i]] = j)
  elseif name = "maximum" then
    let { int: n = 600; array[1..n] of var 1..40: x; } in
    forall(k in 1..n)(max([x[draw(k, j, n) + 1] + draw(j, k, 9) | j in 1..40]) in 30 + k mod 3..35)
  elseif name = "cumulative" then
    let { int: n = 30; array[1..n] of var 0..2000: s; array[1..n] of int: d = [draw(i, 1, 60) + 1 | i in 1..n]; } in
    forall(r in 1..3)(cumulative(s, d, [draw(i, r + 1, 7) | i in 1..n], 11)) /\
    forall(i, j in 1..n where i < j /\ draw(i, j, 6) = 0)(s[i] + d[i] <= s[j]) /\
    forall(i in 1..n)(s[i] + d[i] <= cost)
  elseif name = "disjunctive" then
    let { int: n = 12; array[1..n, 1..n] of var 0..2000: s;
          array[1..n, 1..n] of int: d = array2d(1..n, 1..n, [draw(j, m, 90) + 1 | j, m in 1..n]); } in
    forall(m in 1..n)(disjunctive(s[.., m], d[.., m])) /\
    forall(j in 1..n)(let { array[int] of int: o = arg_sort([draw(j + 9, m, 999) | m in 1..n]); } in
      forall(k in 1..n)(s[j, o[k]] + d[j, o[k]] <= if k < n then s[j, o[k + 1]] else cost endif))
  elseif name = "diffn" then
    let { int: n = 15; array[1..n] of var 0..60: x; array[1..n] of var 0..60: y; } in
    diffn(x, y, [i | i in 1..n], [i | i in 1..n]) /\ forall(i in 1..n)(max(x[i], y[i]) + i <= cost)
  elseif name = "bin_packing" then
    let { int: n = 750; array[1..n] of var 1..100: bin; array[1..100] of var 0..160: load; } in
    bin_packing_load(load, bin, [draw(i, 3, 36) + 1 | i in 1..n])
  elseif name = "lex" then
    let { int: v = 9; int: b = 96; array[1..v, 1..b] of var 0..1: x; } in
    forall(i in 1..v)(sum(x[i, ..]) = 32) /\ forall(j in 1..b)(sum(x[.., j]) = 3) /\
    forall(i, k in 1..v where i < k)(sum(j in 1..b)(x[i, j] * x[k, j]) = 8) /\
    forall(i in 2..v)(lex_lesseq(x[i, ..], x[i - 1, ..])) /\ forall(j in 2..b)(lex_lesseq(x[.., j], x[.., j - 1]))
  else
    let { int: n = 45; array[1..n] of var 1..16: x; } in
    value_precede_chain([c | c in 1..16], x) /\ forall(i in 1..n)(x[i] <= cost) /\
    forall(i, j in 1..n where i < j /\ draw(i, j, 100) < 50)(x[i] != x[j])
  endif;

solve minimize cost;

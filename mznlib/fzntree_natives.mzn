% The constraints that reach the FlatZinc whole. `first` is the number of the first node or index.

predicate fzntree_partition(array[int] of var int: succ, var int: trees, int: first);
predicate fzntree_path_partition(array[int] of var int: succ, var int: trees, int: first);
predicate fzntree_circuit(array[int] of var int: succ, int: first);
predicate fzntree_subcircuit(array[int] of var int: succ, int: first);
predicate fzntree_subgraph(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, int: first);
predicate fzntree_dag(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es, int: first);
predicate fzntree_connected(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, int: first);
predicate fzntree_unrooted_tree(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, int: first);
predicate fzntree_reachable(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, int: first, var int: root);
predicate fzntree_dreachable(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, int: first, var int: root);
predicate fzntree_tree(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es, int: first, var int: root);
predicate fzntree_dtree(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es, int: first, var int: root);
predicate fzntree_path(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es, int: first, var int: source, var int: target);
predicate fzntree_dpath(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es, int: first, var int: source, var int: target);
predicate fzntree_positions(array[int] of float: x, array[int] of float: y, int: first);
predicate fzntree_all_different(array[int] of var int: xs);
predicate fzntree_all_different_except(array[int] of var int: xs, set of int: free);
predicate fzntree_inverse(array[int] of var int: f, int: f_first, array[int] of var int: g,
    int: g_first);
predicate fzntree_global_cardinality(array[int] of var int: xs, array[int] of int: cover,
    array[int] of var int: counts);
predicate fzntree_global_cardinality_low_up(array[int] of var int: xs, array[int] of int: cover,
    array[int] of int: lows, array[int] of int: highs);
predicate fzntree_count(array[int] of var int: xs, var int: value, var int: total);
predicate fzntree_bin_packing(array[int] of var int: loads, int: first, array[int] of var int: bins,
    array[int] of int: sizes);
predicate fzntree_table(array[int] of var int: xs, array[int] of int: cells);
predicate fzntree_regular(array[int] of var int: xs, int: states, int: symbols,
    array[int] of int: moves, int: start, set of int: ends);
predicate fzntree_mdd(array[int] of var int: xs, array[int] of int: levels, array[int] of int: from,
    array[int] of set of int: labels, array[int] of int: to);
predicate fzntree_element_2d(var int: row, set of int: rows, var int: column, set of int: columns,
    array[int] of var int: xs, var int: y);
predicate fzntree_lex(array[int] of var int: xs, array[int] of var int: ys, bool: strict);
predicate fzntree_precede_chain(array[int] of int: values, array[int] of var int: xs);
predicate fzntree_cumulative(array[int] of var int: starts, array[int] of var int: durations,
    array[int] of var int: demands, var int: capacity);
predicate fzntree_disjunctive(array[int] of var int: starts, array[int] of var int: durations,
    bool: strict);
predicate fzntree_diffn(array[int] of var int: x, array[int] of var int: y,
    array[int] of var int: dx, array[int] of var int: dy, bool: strict);

function int: fzntree_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

predicate fzn_subgraph(int: N, int: E, array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es) =
  fzntree_subgraph(from, to, ns, es, 1);

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin,
    array[int] of int: weight) =
  fzntree_bin_packing(load, fzntree_first(index_set(load)), bin, weight);

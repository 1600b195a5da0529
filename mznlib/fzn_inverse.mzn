predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  fzntree_inverse(f, fzntree_first(index_set(f)), invf, fzntree_first(index_set(invf)));

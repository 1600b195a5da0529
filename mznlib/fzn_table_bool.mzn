predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) =
  if length(xs) = 0 then true
  else fzntree_table([bool2int(x) | x in xs], [bool2int(cell) | cell in tuples]) endif;

predicate fzn_lex_less_bool(array[int] of var bool: xs, array[int] of var bool: ys) =
  fzntree_lex([bool2int(x) | x in xs], [bool2int(y) | y in ys], true);

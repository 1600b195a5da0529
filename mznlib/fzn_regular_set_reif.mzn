% A larger automaton reads any word to its end, and then one more symbol that states the verdict.
% The alphabet is numbered from 1, and every value outside it is read as the symbol `stray`.
predicate fzn_regular_set_reif(array[int] of var int: xs, int: Q, set of int: S,
    array[int, int] of int: d, int: q0, set of int: F, var bool: b) =
  let {
    int: shift = 1 - min(S);
    int: stray = card(S) + 1;
    int: says_no = stray + 1;
    int: says_yes = stray + 2;
    int: rejected = Q + 1;
    int: done = Q + 2;
    array[int] of int: moves = [
      if state = done then 0
      elseif symbol > stray then done * bool2int((symbol = says_yes) = (state in F))
      elseif symbol = stray \/ state = rejected then rejected
      elseif d[state, symbol - shift] = 0 then rejected
      else d[state, symbol - shift]
      endif
      | state in 1..done, symbol in 1..says_yes];
    array[int] of var int: word = [if x in S then x + shift else stray endif | x in xs];
  } in
  fzntree_regular(word ++ [says_no + bool2int(b)], done, says_yes, moves, q0, {done});

% The older name, which the standard library still declares.
predicate fzn_regular_reif(array[int] of var int: xs, int: Q, set of int: S,
    array[int, int] of int: d, int: q0, set of int: F, var bool: b) =
  fzn_regular_set_reif(xs, Q, S, d, q0, F, b);

% Tests of graphs whose every part is known.

% The nodes within `steps` moves of `seen`. Each call doubles the move, so recursion stays shallow.
function set of int: fixed_orbit(array[int] of int: next, set of int: seen, int: steps) =
  if steps <= 0 then seen
  else fixed_orbit(array1d(index_set(next), [next[v] | v in next]),
                   seen union {next[v] | v in seen}, steps div 2)
  endif;

% `next` is a permutation, and `nodes` are one of its cycles.
test fixed_cycle(array[int] of int: next, set of int: nodes) =
  if {v | v in next} != index_set(next) then false
  elseif nodes = {} then true
  else fixed_orbit(next, {min(nodes)}, length(next)) = nodes
  endif;

function set of int: fixed_reach(array[int] of int: tails, array[int] of int: heads, set of int: seen) =
  let { set of int: more = seen union {heads[a] | a in index_set(tails) where tails[a] in seen} } in
  if more = seen then seen else fixed_reach(tails, heads, more) endif;

% There is a chosen node, and the chosen edges join the chosen nodes and touch no other.
test fixed_connected(array[int] of int: from, array[int] of int: to,
                     array[int] of bool: ns, array[int] of bool: es) =
  let {
    set of int: nodes = {v | v in index_set(ns) where ns[v]};
    array[int] of int: tails = [from[e] | e in index_set(es) where es[e]];
    array[int] of int: heads = [to[e] | e in index_set(es) where es[e]];
  } in
  if nodes = {} then false
  else forall(v in tails ++ heads)(v in nodes) /\
       fixed_reach(tails ++ heads, heads ++ tails, {min(nodes)}) = nodes
  endif;

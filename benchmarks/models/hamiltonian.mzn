% A path from the first node to the last that visits every node of an undirected graph.
include "path.mzn";

int: nodes;
array[int] of int: from;
array[int] of int: to;
array[index_set(from)] of var bool: used;

constraint path(nodes, length(from), from, to, 1, nodes, [true | n in 1..nodes], used);

solve satisfy;

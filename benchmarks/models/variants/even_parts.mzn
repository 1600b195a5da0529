% Five connected parts, of which the richest is as poor as possible.
include "connected.mzn";
include "sites.mzn";

array[SITE, 1..5] of var bool: within;

constraint forall(i in SITE)(sum(within[i, ..]) = 1);
constraint forall(p in 1..5)(
  connected(tail, head, within[.., p], [within[tail[e], p] /\ within[head[e], p] | e in EDGE]));

solve minimize max(p in 1..5)(sum(i in SITE)(prize[i] * within[i, p]));

% Four vans serve every site, and the last is home as early as possible.
include "circuit.mzn";
include "sites.mzn";

set of int: STOP = 1..n + 3;
array[STOP] of SITE: site = [if s <= n then s else 1 endif | s in STOP];
array[STOP] of var STOP: next;
array[STOP] of var 0..sum(distance) div n: driven;
var 0..sum(distance) div n: longest;

constraint circuit(next);
constraint forall(s in STOP)(
  let { var int: step = [distance[site[s], site[t]] | t in STOP][next[s]] } in
  if site[next[s]] = 1 then driven[s] + step <= longest else driven[next[s]] = driven[s] + step endif /\
  (site[s] = 1 -> driven[s] = 0));

solve minimize longest;

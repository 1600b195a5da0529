% The connected sites of most worth, within a budget.
include "connected.mzn";
include "sites.mzn";

array[SITE] of var bool: kept;

constraint connected(tail, head, kept, [kept[tail[e]] /\ kept[head[e]] | e in EDGE]);
constraint sum(i in SITE)(demand[i] * kept[i]) <= sum(demand) div 4;

solve maximize sum(i in SITE)(prize[i] * kept[i]);

% Cable layout for a wind farm: join every turbine to a substation with the least cable.
% A cable carries the power of all the turbines behind it, and only so many fit on one cable.
include "tree_partition.mzn";
include "draw_at.mzn";

int: substations;
int: turbines;
int: turbines_per_cable;
set of int: SITE = 1..substations + turbines;
set of int: TURBINE = substations + 1..substations + turbines;
array[SITE] of int: x;  % metres
array[SITE] of int: y;
int: longest_cable;

array[SITE, SITE] of int: metres =
  array2d(SITE, SITE, [round(sqrt(pow(x[i] - x[j], 2) + pow(y[i] - y[j], 2))) | i, j in SITE]);

array[SITE] of var SITE: feeds;
array[TURBINE] of var 1..turbines_per_cable: load;

constraint tree(feeds, substations);
constraint forall(s in 1..substations)(feeds[s] = s);
constraint forall(t in TURBINE, j in SITE where j = t \/ metres[t, j] > longest_cable)(feeds[t] != j);
constraint forall(t in TURBINE)(
  load[t] = 1 + sum(u in TURBINE where metres[u, t] <= longest_cable)(load[u] * (feeds[u] = t)));
constraint draw_at(x, y);

var int: cable = sum(t in TURBINE)(metres[t, feeds[t]]);
solve minimize cable;

output ["turbine \(t) -> \(feeds[t]), carrying \(load[t])\n" | t in TURBINE] ++ ["cable: \(cable) m\n"];

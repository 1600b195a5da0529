% Capacitated routes on which some pairs of customers may not share a van.
% Each customer is kept apart from the one that lies farthest away, so the rule seldom binds.
include "capacitated_routes.mzn";

array[STOP] of var 1..vans: van;

constraint forall(v in 1..vans)(van[customers + v] = v);
constraint forall(s in STOP)(next[s] in CUSTOMER -> van[next[s]] = van[s]);
constraint forall(c in CUSTOMER)(van[c] != van[arg_max(distance[c, CUSTOMER])]);

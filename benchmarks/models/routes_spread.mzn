% Capacitated routes whose lengths differ by no more than twice the longest round trip.
include "capacitated_routes.mzn";

int: longest_trip = 2 * max(distance[customers + 1, CUSTOMER]);
array[CUSTOMER] of var 0..10 * longest_trip: remaining;  % of the route, from each customer
array[STOP] of var int: ahead = remaining ++ [0 | d in DEPOT];
array[DEPOT] of var int: route = array1d(DEPOT, [distance[d, next[d]] + ahead[next[d]] | d in DEPOT]);

constraint forall(c in CUSTOMER)(remaining[c] = distance[c, next[c]] + ahead[next[c]]);
constraint max(route) - min(route) <= 2 * longest_trip;

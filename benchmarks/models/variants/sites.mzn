% The data that every variant reads. Site 1 lies in the middle.
int: n;
set of int: SITE = 1..n;
array[SITE, SITE] of int: distance;
array[SITE] of int: demand;
array[SITE] of int: prize;
array[SITE] of int: due;  % when a tour that sweeps round the middle arrives
int: m;
set of int: EDGE = 1..m;  % between near sites
array[EDGE] of SITE: tail;
array[EDGE] of SITE: head;
array[EDGE] of int: length_of = [distance[tail[e], head[e]] | e in EDGE];

% expect: solutions=3
% As in the standard decomposition, both counts of the 1 add to a total of at most 2.
include "global_cardinality.mzn";
array[1..2] of var 1..2: x;
array[1..2] of var 0..2: counts;
constraint global_cardinality(x, [1, 1], counts);

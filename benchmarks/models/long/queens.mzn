% Every placement of n queens.
include "alldifferent.mzn";

int: n = 13;
array[1..n] of var 1..n: row;
constraint alldifferent(row);
constraint alldifferent(i in 1..n)(row[i] + i) /\ alldifferent(i in 1..n)(row[i] - i);

% expect: optimum=2
% MiniZinc computes the first weight as 8300000000000.001, and both items must still fit.
float: unit = 1e12;
array[1..2] of var 0..1: taken;
constraint (8.3 * unit) * taken[1] + (62.0 * unit) * taken[2] <= 70.3 * unit;
solve maximize sum(taken);

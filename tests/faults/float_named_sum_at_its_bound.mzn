% expect: optimum=100
% MiniZinc bounds the total by 9.99999999999998, which is a hundred tenths added up in doubles.
array[1..100] of var 0..1: taken;
var float: total;
constraint total = sum(i in 1..100)(0.1 * taken[i]);
solve maximize sum(taken);

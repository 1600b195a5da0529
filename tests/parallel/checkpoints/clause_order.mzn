% MiniZinc 2.6.4 orders these clauses differently from run to run. The optimum is 10.
int: n = 12;
array[1..n] of var bool: on;
array[1..n, 1..4] of var 0..5: x;
constraint forall(i in 1..n - 1)(
  on[i] -> (forall(k in 1..4)(x[i, k] < x[i + 1, k]) /\ (on[i + 1] -> forall(k in 1..3)(x[i, k] != x[i, k + 1]))));
constraint forall(i in 1..n - 1)(
  if on[i] then forall(k in 1..4)(x[i, k] + x[i + 1, k] <= 8) else forall(k in 1..4)(x[i, k] >= 1) endif);
solve maximize sum(on);

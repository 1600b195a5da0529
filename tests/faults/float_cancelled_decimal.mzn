% expect: optimum=2
% 100000.1 - 100000.0 has only 33 significant bits in doubles, and must still be 0.1.
var 0..1: a; var 0..1: b;
constraint abs(100000.1 * a - 100000.0 * b) <= 0.1;
var int: count :: add_to_output = a + b;
solve maximize count;

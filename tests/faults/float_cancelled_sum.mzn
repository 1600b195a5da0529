% expect: optimum=3
% The sum is 2^-54 in doubles. That has one significant bit, but is only what rounding left of 0.
var 0..1: a; var 0..1: b; var 0..1: c;
constraint abs(0.1 * a + 0.2 * b - 0.3 * c) <= 0.0;
var int: count :: add_to_output = a + b + c;
solve maximize count;

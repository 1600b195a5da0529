% expect: solutions=11
% A named sum of integers has one value, so a comparison of it has one truth value.
var 0..10: n;
var float: share;
var bool: large;
constraint share = n / 10;
constraint large <-> sqrt(share) > sqrt(0.3);
constraint large <-> n > 3;
solve satisfy;

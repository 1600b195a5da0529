% expect: solutions=13
% An automaton over an enum, under an implication.
include "regular.mzn";
enum SHIFT = {day, night};
array[1..3] of var SHIFT: rota;
var bool: strict;
constraint strict -> regular(rota, 2, SHIFT, array2d(1..2, SHIFT, [1, 2, 1, 0]), 1, 1..2);
solve satisfy;

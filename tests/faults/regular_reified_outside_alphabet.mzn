% expect: solutions=12
% With the guard off, the word may hold 0, which is not in the alphabet: 9 words off, 3 on.
include "regular.mzn";
array[1..2] of var 0..2: word;
var bool: checked;
constraint checked -> regular(word, 2, 2, [| 1, 2 | 1, 0 |], 1, 1..2);
solve satisfy;

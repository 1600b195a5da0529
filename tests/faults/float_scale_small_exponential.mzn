% expect: optimum=1.8467266624e-14
% The objective's range reaches up to 1, far above its optimum.
var 0.0..40.0: time;
constraint time * time <= 1000.0;
solve minimize exp(-time);

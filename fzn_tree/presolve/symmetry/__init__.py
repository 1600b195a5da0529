"""Find the permutations of variables and values that leave a model as it is."""

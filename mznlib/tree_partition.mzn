% The definition is in the folder that other solvers are shown.
include "portable/tree_partition.mzn";

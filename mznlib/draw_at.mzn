% The definition is in the folder that other solvers are shown.
include "portable/draw_at.mzn";

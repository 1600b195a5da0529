"""Write the linear relaxation of a compiled model, at the root of the search."""

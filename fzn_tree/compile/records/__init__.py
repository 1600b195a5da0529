"""What the posters of graphs and of floats leave behind, for the relaxations and the search."""

"""A model's rows, in the few variables that feasibility jump moves."""

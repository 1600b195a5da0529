"""What connects the solver to a MiniZinc installation."""

"""Connect to a MiniZinc installation: registration, `--doctor`, and a plugin for its tests."""
